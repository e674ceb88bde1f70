using System.Buffers;
using System.Text;

namespace Unembed.Containers.Sql.Patches;

/// <summary>For SQLite, which cannot hash: a cell is compared with the whole value.</summary>
internal sealed class SqliteScript(Stream output) : PatchScript(output)
{
    private static readonly SearchValues<byte> Special = SearchValues.Create("'\0\n\r\u001A"u8);

    protected override char NameQuote => '"';

    /// <summary>
    /// Shells drop or stop at these, so a string has a marker for each, which <c>replace</c> turns back.
    /// </summary>
    private static ReadOnlySpan<byte> Controls => "\0\n\r\u001A"u8;

    protected override void Adopt(SqlSession? before, SqlSession session) =>
        Write(before is null ? "BEGIN IMMEDIATE;\n" : "");

    protected override void WriteValue(SqlColumn column, SqlValue value)
    {
        switch (value.Kind)
        {
            case CellKind.Number:
                Write(Encoding.ASCII.GetString(value.Bytes));
                break;
            case CellKind.Hex:
                Write("X'");
                WriteHex(value.Bytes);
                Write("'");
                break;
            default:
                WriteText(value.Bytes);
                break;
        }
    }

    protected override void WriteGuard(SqlColumn column, SqlValue value)
    {
        Write($"{Quote(column.Name)} COLLATE BINARY = ");
        WriteValue(column, value);
    }

    protected override void BeginSpared(ReadOnlySpan<byte> text)
    {
        Write("SELECT 'spared: ' || ");
        WriteText(text);
    }

    protected override void End() => Write("COMMIT;\n");

    /// <summary>The start of markers that the text does not hold.</summary>
    private static string FreePrefix(ReadOnlySpan<byte> text)
    {
        var prefix = "{~";
        while (text.IndexOf(Encoding.ASCII.GetBytes(prefix)) >= 0)
        {
            prefix += prefix[1..];
        }

        return prefix;
    }

    private void WriteText(ReadOnlySpan<byte> text)
    {
        var (prefix, controls) = (FreePrefix(text), new List<int>());
        foreach (var control in Controls)
        {
            if (text.Contains(control))
            {
                controls.Add(control);
                Write("replace(");
            }
        }

        WriteString(text, Special, special => special == '\'' ? "''" : Marker(special));
        controls.ForEach(control => Write($", '{Marker(control)}', char({control}))"));

        string Marker(int control) => $"{prefix}{control}}}";
    }
}
