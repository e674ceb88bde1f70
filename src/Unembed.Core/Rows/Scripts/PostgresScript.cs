using System.Buffers;
using System.Security.Cryptography;

namespace Unembed.Rows.Scripts;

/// <summary>
/// For psql, and PostgreSQL 11 or later. Each value is a string of no type, which the server reads as its column's.
/// </summary>
internal sealed class PostgresScript(Stream output) : UpdateScript(output)
{
    private const string SparedCells = "pg_temp.unembed_spared";

    private static readonly SearchValues<byte> Special = SearchValues.Create("'\\\0\n\r\u001A"u8);

    protected override char NameQuote => '"';

    private string Charset => Settings.Charset == "" ? "utf8" : Settings.Charset;

    protected override void Adopt(ScriptSettings? before, ScriptSettings next)
    {
        var connects = before?.Database != next.Database;
        if (before is null)
        {
            // Left to itself, psql goes on after an error, and exits with 0.
            Write($"\\set ON_ERROR_STOP on\n");
        }
        else if (connects)
        {
            End();
        }

        if (connects && next.Database != "")
        {
            Write($"\\connect -reuse-previous=on \"dbname='{next.Database}'\"\n");
        }

        if (connects || before?.Charset != next.Charset)
        {
            Write($"SET client_encoding = '{Charset}';\n");
        }

        if (connects)
        {
            Write($"SET bytea_output = 'hex';\nSET xmloption = content;\n");
            Write($"CREATE TEMPORARY TABLE {SparedCells} (spared text);\n");
        }
    }

    protected override CellSql[] Spell(RowChange row) => Array.ConvertAll(row.Cells, cell =>
    {
        var name = NameOf(row.Table, cell.Column.Name);
        return new CellSql(
            Literal(cell.Column, cell.To), Holds(name, cell.Column, cell.From), Holds(name, cell.Column, cell.To));
    });

    protected override SqlText Literal(SqlColumn column, SqlValue value)
    {
        if (IsBytea(column, value))
        {
            return $@"E'\\x{SqlText.Hex(value.Bytes)}'";
        }

        return Text(value.Bytes);
    }

    protected override SqlText Spared(byte[] text) => $"INSERT INTO {SparedCells} SELECT {Text(text)}";

    /// <summary>
    /// An heir can have a row with the same key. A partitioned table has no rows but its partitions'.
    /// </summary>
    protected override SqlText Target(SqlTable table) => $"{(table.IsPartitioned ? "" : "ONLY ")}{NameOf(table)}";

    protected override void End() => Write($"SELECT spared FROM {SparedCells};\nDROP TABLE {SparedCells};\n");

    private static bool IsBytea(SqlColumn column, SqlValue value) =>
        value.Kind == CellKind.Hex || column.Is(ColumnTraits.Binary);

    /// <summary>The hash of bytes as the server prints them.</summary>
    private static string Sha256OfHex(ReadOnlySpan<byte> bytes)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(@"\x"u8);
        Span<byte> digits = stackalloc byte[8192];
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, digits.Length / 2);
            Convert.TryToHexStringLower(bytes[..count], digits, out var written);
            hash.AppendData(digits[..written]);
            bytes = bytes[count..];
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static SqlText Text(ReadOnlySpan<byte> text)
    {
        var quoted = SqlText.Quoted(text, Special, special => special switch
        {
            '\'' => "''",
            '\\' => @"\\",
            '\n' => @"\n",
            '\r' => @"\r",
            _ => $@"\x{(int)special:x2}",
        });
        return $"{(text.ContainsAny("\\\0\n\r\u001A"u8) ? "E" : "")}{quoted}";
    }

    /// <remarks>
    /// <c>concat</c> gives any type as a dump has it. What the server makes of a new value only the server knows, so
    /// there it is given the value to compare with. The <c>CASE</c> lends that value the column's type.
    /// </remarks>
    private SqlText Holds(SqlText name, SqlColumn column, SqlValue value)
    {
        if (value.IsNew && column.Is(ColumnTraits.Padded))
        {
            return $"{name} COLLATE \"C\" = {Literal(column, value)}";
        }

        if (value.IsNew && column.Is(ColumnTraits.Respelled))
        {
            SqlText typed = $"CASE WHEN false THEN {name} ELSE {Literal(column, value)} END";
            return $"concat({name}) COLLATE \"C\" = concat({typed})";
        }

        var hash = IsBytea(column, value) ? Sha256OfHex(value.Bytes) : Sha256(value.Bytes);
        return $"encode(sha256(convert_to(concat({name}), '{Charset}')), 'hex') = '{hash}'";
    }
}
