using System.Text;
using System.Text.Unicode;
using Unembed.Containers.Sql.Patches;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>The cells of the latest row, and what the dump's state says of them.</summary>
internal sealed class SqlRow(DumpState state)
{
    /// <summary>MySQL's keys hold 3,072 bytes, and PostgreSQL's fewer. Hex takes twice that.</summary>
    private const int MaxKeyBytes = 6144;

    private const int MaxGuessedIds = 6;

    private readonly List<SqlCell> cells = [];
    private (RowTarget? Target, SqlTable? Definition, SqlColumn[] Columns) resolved = (null, null, []);

    private SqlColumn[] Columns => resolved.Columns;

    public SqlRow Parse(ReadOnlySpan<byte> row)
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

        var (target, definition) = (state.Target!, state.Definition);
        if ((target, definition, cells.Count) != (resolved.Target, resolved.Definition, Columns.Length))
        {
            resolved = (target, definition, target.ColumnsOf(cells.Count, definition));
        }

        return this;
    }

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

    public RecordContent Search(ReadOnlySpan<byte> row, PartFilter filter, long number, long line)
    {
        var (parts, labels) = (new List<Part>(), new Labels());
        foreach (var (index, cell) in cells.Index())
        {
            var raw = row[cell.Range];
            if (raw.Length <= Labels.MaxBytes && cell.Kind is CellKind.Text or CellKind.Number)
            {
                labels.Add([Columns[index].Name], cell.Escaping.ToName(raw));
            }

            if (!cell.IsString || !filter(raw, cell.Escaping))
            {
                continue;
            }

            if (state.Session.Syntax.Dialect == SqlDialect.Unknown && cell.AsBytea is null && raw.Contains((byte)'\\'))
            {
                return RecordContent.Failed(SqlFindings.UnknownDialect(line));
            }

            var kind = cell.IsBinary || Columns[index].Is(ColumnTraits.Binary) ? ValueKind.Bytes : ValueKind.Unknown;
            var escaping = IsNarrowed(index) ? Latin1Escaping.Instance : EscapingOf(index);
            parts.Add(new Part([Columns[index].Name], cell.Range, escaping) { Kind = kind });
        }

        if (parts.Count == 0)
        {
            return default;
        }

        var reason = ReasonToStay(row, line);
        return new RecordContent(reason is null ? new Contents(parts, labels) : null, reason)
        {
            IsLeftOnPurpose = true,
            Path = state.Target!.Table.Parts,
            Name = NameOf(row, number),
            Encoding = state.Session.IsUtf8 && Utf8.IsValid(row) ? Encoding.UTF8 : Encoding.ASCII,
        };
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

    /// <summary>
    /// A column that its new value would not fit in. A tiny image is shorter than its URL and attributes.
    /// </summary>
    public SqlColumn? FindOverflow(ReadOnlyMemory<byte> row, IReadOnlyList<Edit> edits) => Columns
        .Where((column, index) => column.Capacity > 0
            && EditsOf(index, edits).Sum(edit => edit.Growth) > 0
            && SizeIn(column, After(row, index, edits)) > column.Capacity)
        .FirstOrDefault();

    public RowChange ToChange(ReadOnlyMemory<byte> row, IReadOnlyList<Edit> edits, long line)
    {
        var (values, changes) = (new SqlValue[cells.Count], new List<CellChange>());
        foreach (var (index, cell) in cells.Index())
        {
            var raw = row.Span[cell.Range];
            var isChanged = EditsOf(index, edits).Any();
            values[index] = isChanged || raw.Length <= MaxKeyBytes
                ? new SqlValue(cell.Kind, Decode(raw, EscapingOf(index)))
                : SqlValue.Unknown;
            if (isChanged)
            {
                changes.Add(new CellChange(index, After(row, index, edits)));
            }
        }

        return new RowChange(state.Session, state.Target!, line, values, [.. changes]);
    }

    private static byte[] Decode(ReadOnlySpan<byte> raw, Escaping escaping)
    {
        using var text = new RentedBytes(escaping.MaxDecodedLength(raw));
        return text.Memory.Span[..escaping.Decode(raw, text.Memory.Span)].ToArray();
    }

    private static bool MayBeId(string column) =>
        column.EndsWith("id", StringComparison.OrdinalIgnoreCase) || column is "langcode" or "delta" or "name";

    private Finding? ReasonToStay(ReadOnlySpan<byte> row, long line)
    {
        var (table, dialect) = (state.Target!.Table, state.Session.Syntax.Dialect);
        var mayBePlainText = Columns[0].Name == "column 1" && row.IndexOf("'plain_text'"u8) >= 0;
        var isSearchIndex = dialect == SqlDialect.Sqlite
            && table.Table.EndsWith("_content", StringComparison.Ordinal)
            && Columns is [{ Name: "id" or "docid" }, { Name: ['c', '0', ..] }, ..];
        return table is { Database: "mysql", Table: "proc" or "event" } ? SqlFindings.NotRows(line)
            : isSearchIndex ? SqlFindings.SearchIndex(line)
            : mayBePlainText ? SqlFindings.MayBePlainText(line)
            : null;
    }

    /// <summary>A <c>varchar</c> counts characters. MySQL's <c>tinytext</c> and <c>text</c> count bytes.</summary>
    private int SizeIn(SqlColumn column, byte[] value)
    {
        var mayCountBytes = column.Is(ColumnTraits.Binary)
            || (state.Session.Syntax.Dialect == SqlDialect.MySql && column.Capacity is byte.MaxValue or ushort.MaxValue);
        return mayCountBytes || !state.Session.IsUtf8 ? value.Length : Encoding.UTF8.GetCharCount(value);
    }

    private byte[] After(ReadOnlyMemory<byte> row, int index, IReadOnlyList<Edit> edits) =>
        Decode(Splice.ToArray(row[cells[index].Range], [.. EditsOf(index, edits)]), EscapingOf(index));

    private IEnumerable<Edit> EditsOf(int index, IReadOnlyList<Edit> edits)
    {
        var (start, end) = (cells[index].Range.Start.Value, cells[index].Range.End.Value);
        return edits
            .Where(edit => edit.Start >= start && edit.End <= end && start < end)
            .Select(edit => edit.MovedBy(-start));
    }

    private Escaping EscapingOf(int index) =>
        (Columns[index].Is(ColumnTraits.Binary) ? cells[index].AsBytea : null) ?? cells[index].Escaping;

    /// <summary>Whether the dump has in Latin-1 what the database stores in UTF-8.</summary>
    private bool IsNarrowed(int index) =>
        state.Session.Charset == "latin1"
        && Columns[index].Is(ColumnTraits.Utf8)
        && cells[index] is { IsBinary: false } cell
        && cell.Escaping == MySqlEscaping.SingleQuoted;

    /// <summary>
    /// Where the key comes later or never, likely ids stand in, and the row's number keeps the name unique.
    /// </summary>
    private string NameOf(ReadOnlySpan<byte> row, long number)
    {
        var key = (resolved.Definition?.Key ?? []).Select(name => SqlTable.IndexOf(Columns, name)).ToList();
        var ids = key.Count > 0 ? key : Enumerable.Range(0, cells.Count).Where(index => MayBeId(Columns[index].Name));
        var parts = new List<string> { state.Target!.Table.ToString() };
        foreach (var index in key.Count > 0 ? ids : ids.Take(MaxGuessedIds))
        {
            var cell = cells.ElementAtOrDefault(index);
            if (cell.Kind != CellKind.Expression && row[cell.Range].Length <= Labels.MaxBytes)
            {
                var value = (cell.Kind == CellKind.Hex ? Escaping.None : cell.Escaping).ToName(row[cell.Range]);
                parts.Add($"{Columns[index].Name} {(value == "" ? "''" : value)}");
            }
        }

        var isUnique = key.Count > 0 && parts.Count > key.Count;
        return string.Join(", ", isUnique ? parts : [.. parts, $"row {number}"]);
    }
}
