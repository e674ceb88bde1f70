using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>The cells of the latest row of a dump: their columns, and their values.</summary>
internal sealed class RowCells(DumpState state)
{
    private readonly List<SqlCell> cells = [];
    private RowTarget? target;
    private SqlTable? definition;

    public IReadOnlyList<SqlCell> Cells => cells;

    /// <summary>One for each cell, once <see cref="Match"/> has been called.</summary>
    public SqlColumn[] Columns { get; private set; } = [];

    public static byte[] Decode(ReadOnlySpan<byte> raw, Escaping escaping)
    {
        using var text = new RentedBytes(escaping.MaxDecodedLength(raw));
        return text.Memory.Span[..escaping.Decode(raw, text.Memory.Span)].ToArray();
    }

    public RowCells Parse(ReadOnlySpan<byte> row)
    {
        cells.Clear();
        if (state.Place == DumpPlace.InCopy)
        {
            CellParser.ParseCopy(row, cells);
        }
        else
        {
            CellParser.ParseInsert(row, state.Session.Syntax, cells);
        }

        return this;
    }

    /// <summary>Finds the column of each cell.</summary>
    public void Match(SqlTable? table)
    {
        if (state.Target != target || table != definition || cells.Count != Columns.Length)
        {
            target = state.Target!;
            definition = table;
            Columns = target.ColumnsOf(cells.Count, table);
        }
    }

    /// <summary>How the database reads a cell.</summary>
    public Escaping EscapingOf(int index) =>
        (Columns[index].Is(ColumnTraits.Binary) ? cells[index].AsBytea : null) ?? cells[index].Escaping;

    public bool HasWanted(ReadOnlySpan<byte> row, PartFilter filter)
    {
        foreach (var cell in cells)
        {
            if (cell.IsString && filter(row[cell.Range], cell.Escaping))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether each cell that the filter wants is a literal in single quotes.</summary>
    public bool QuotesAllWanted(ReadOnlySpan<byte> row, PartFilter filter)
    {
        foreach (var cell in cells)
        {
            var isQuoted = state.Place != DumpPlace.InCopy && row[cell.Range.End..].StartsWith((byte)'\'');
            if (cell.IsString && !isQuoted && filter(row[cell.Range], cell.Escaping))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The length of the base64 in the row, in hex cells too.</summary>
    public long MeasurePayloads(ReadOnlySpan<byte> row)
    {
        var bytes = PayloadCensus.Of(row);
        foreach (var cell in cells)
        {
            var isHidden = cell.Kind == CellKind.Hex && ValueFilter.MayEmbed(row[cell.Range], cell.Escaping);
            bytes += isHidden ? PayloadCensus.Of(Decode(row[cell.Range], cell.Escaping)) : 0;
        }

        return bytes;
    }
}
