using System.Text;
using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>Every value is a string, which the server reads as its column's type.</summary>
internal sealed class PostgresForms(ScriptFile file) : ScriptForms(file)
{
    private const string SparedCells = "pg_temp.unembed_spared";

    public override (string Before, string After) Spared => ($"INSERT INTO {SparedCells} SELECT ", "");

    private string Charset => Settings.Charset == "" ? "utf8" : Settings.Charset;

    public override IEnumerable<string> Opening(RowSettings? before)
    {
        var lines = new List<string>();
        var connects = before?.Database != Settings.Database;
        if (before is null && !IsFirstVersion)
        {
            lines.Add(@"\set ON_ERROR_STOP on");
        }

        if (before is not null && connects)
        {
            lines.AddRange(Closing());
        }

        if (connects && Settings.Database != "")
        {
            lines.Add($"\\connect -reuse-previous=on \"dbname='{Settings.Database}'\"");
        }

        if (connects || before?.Charset != Settings.Charset)
        {
            lines.Add($"SET client_encoding = '{Charset}';");
        }

        if (connects)
        {
            lines.Add("SET bytea_output = 'hex';");
            lines.AddRange(IsFirstVersion ? [] : ["SET xmloption = content;"]);
            lines.Add($"CREATE TEMPORARY TABLE {SparedCells} (spared text);");
        }

        return lines;
    }

    public override IEnumerable<string> Closing() =>
        [$"SELECT spared FROM {SparedCells};", $"DROP TABLE {SparedCells};"];

    public override string Before(DumpTable table) => IsFirstVersion || table.IsPartitioned ? "" : "ONLY ";

    public override bool Finds(Literal written, DumpColumn column, Literal dumped) =>
        written.IsSameAs(AsText(column, dumped));

    public override CellForms Of(ChangedCell cell, bool isAlone)
    {
        var (before, after) = Direct(cell);
        var from = AsText(cell.Column, before);
        var to = AsText(cell.Column, after);
        return new CellForms(
            line => line.ExpectValue(to, WrongValue),
            Holds(cell.Column, from, isDue: true),
            Holds(cell.Column, to, isDue: false));
    }

    /// <summary>The scripts have the server give a <c>bytea</c> as hex, whatever the dump has.</summary>
    private static Literal AsText(DumpColumn column, Literal value)
    {
        if (value.Kind != LiteralKind.Hex && !column.IsBinary)
        {
            return value with { Kind = LiteralKind.Text };
        }

        var bytes = value.Kind == LiteralKind.Hex ? value.Bytes : SqlStrings.Bytea(value.Bytes);
        var text = new byte[2 + (2 * bytes.Length)];
        @"\x"u8.CopyTo(text);
        Convert.TryToHexStringLower(bytes, text.AsSpan(2), out _);
        return new Literal(LiteralKind.Text, text);
    }

    /// <summary>By its hash, or by the value itself where the server may pad or respell it.</summary>
    private Action<ScriptLine> Holds(DumpColumn column, Literal value, bool isDue)
    {
        var hash = HashOf(value.Bytes);
        return line =>
        {
            if (line.Take("concat("))
            {
                ExpectName(line, column);
                line.Expect(") COLLATE \"C\" = concat(CASE WHEN false THEN ");
                ExpectName(line, column);
                line.Expect(" ELSE ");
                line.ExpectValue(value, WrongGuard(isDue));
                line.Expect(" END)");
            }
            else if (line.Is("\""))
            {
                ExpectName(line, column);
                line.Expect(" COLLATE \"C\" = ");
                line.ExpectValue(value, WrongGuard(isDue));
            }
            else
            {
                line.Expect("encode(sha256(convert_to(concat(");
                ExpectName(line, column);
                line.Expect(Encoding.UTF8.GetBytes($"), '{Charset}')), 'hex') = "));
                line.ExpectValue(hash, WrongGuard(isDue));
            }
        };
    }
}
