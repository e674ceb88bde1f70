using System.Buffers;
using System.Text;

namespace Unembed.Rows.Scripts;

/// <summary>For SQLite, which cannot hash: a cell is compared with the whole value.</summary>
internal sealed class SqliteScript(Stream output) : UpdateScript(output)
{
    private static readonly SearchValues<byte> Special = SearchValues.Create("'\0\n\r\u001A"u8);

    protected override char NameQuote => '"';

    /// <summary>
    /// Shells drop or stop at these, so a string has a marker for each, which <c>replace</c> turns back.
    /// </summary>
    private static ReadOnlySpan<byte> Controls => "\0\n\r\u001A"u8;

    protected override CellSql[] Spell(RowChange row) => Array.ConvertAll(row.Cells, cell =>
    {
        var value = Literal(cell.Column, cell.To);
        SqlText holds = $"{NameOf(row.Table, cell.Column.Name)} COLLATE BINARY = ";
        return new CellSql(value, $"{holds}{Literal(cell.Column, cell.From)}", $"{holds}{value}");
    });

    protected override SqlText Literal(SqlColumn column, SqlValue value) => value.Kind switch
    {
        CellKind.Number => new SqlText(value.Bytes),
        CellKind.Hex => $"X'{SqlText.Hex(value.Bytes)}'",
        _ => Text(value.Bytes),
    };

    protected override SqlText Spared(byte[] text) => $"SELECT 'spared: ' || {Text(text)}";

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

    private static SqlText Text(ReadOnlySpan<byte> text)
    {
        var prefix = FreePrefix(text);
        var sql = SqlText.Quoted(text, Special, special => special == '\'' ? "''" : Marker(special));
        foreach (var control in Controls)
        {
            if (text.Contains(control))
            {
                sql = $"replace({sql}, '{Marker(control)}', char({control}))";
            }
        }

        return sql;

        string Marker(int control) => $"{prefix}{control}}}";
    }
}
