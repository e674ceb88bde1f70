using Unembed.Containers.Sql.Patches;
using Unembed.Containers.Sql.Schema;
using Unembed.Containers.Streams;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>What a dump is read with.</summary>
/// <param name="Fields">Can name the cache tables that are to be searched after all.</param>
/// <param name="Schema">
/// Its tables, if it has been surveyed. Without them, each table is taken to be as its own statement says.
/// </param>
/// <param name="Changes">Hears of each row that changes, where there is to be a patch.</param>
internal sealed record DumpReading(FieldPatterns Fields, DumpSchema? Schema, DumpChanges? Changes);

/// <summary>Gives the rows of a dump as records, whose fields are the table's columns.</summary>
internal sealed class SqlReader : DumpFramer
{
    private readonly DumpReading reading;
    private readonly RowCells row;
    private readonly RowSearch search;
    private readonly SkippedTables skipped;

    public SqlReader(ExportWindow window, DumpState state, bool isLastSlice, DumpReading reading)
        : base(window, state, isLastSlice)
    {
        this.reading = reading;
        row = new RowCells(state);
        search = new RowSearch(state, row);
        skipped = new SkippedTables(state, reading.Fields);
    }

    public override int Skip(PartFilter? filter, long end) =>
        skipped.HasOpen || skipped.IsInOne ? 0 : base.Skip(filter, end);

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter)
    {
        row.Parse(record).Match(reading.Schema?.Find(State.Target!.Table, Start.Line) ?? State.Definition);
        var content = search.Run(record, filter, Rows, Start.Line);
        return HasGuessed && content.Contents is not null && !row.QuotesAllWanted(record, filter)
            ? RecordContent.Failed(SqlFindings.MayBeQuoted(row.MeasurePayloads(record), Start.Line))
            : content;
    }

    public override ValueTask NoteEditsAsync(
        ReadOnlyMemory<byte> record, IReadOnlyList<Edit> edits, CancellationToken cancellation) =>
        reading.Changes?.AddAsync(DumpedRow.Of(State, row, record, edits, Start.Line), cancellation) ?? default;

    /// <summary>Only a row with hex has to be divided into cells to tell.</summary>
    protected override bool IsWanted(ReadOnlySpan<byte> text, bool mayHaveHex, PartFilter filter)
    {
        var mayBeBytea = State.Place == DumpPlace.InCopy || State.Session.Syntax.Dialect == SqlDialect.Postgres;
        mayHaveHex |= mayBeBytea && text.IndexOf(@"\x"u8) >= 0;
        return filter(text, Escaping.None) || (mayHaveHex && row.Parse(text).HasWanted(text, filter));
    }

    protected override async ValueTask<RecordFrame?> ReadRowAsync(CancellationToken cancellation)
    {
        if (skipped.HasLeftOpen)
        {
            return ReportSkippedTable();
        }

        var frame = await base.ReadRowAsync(cancellation);
        if (frame is not { Finding: null, Length: var length } || !skipped.IsInOne)
        {
            return frame;
        }

        var text = Window.Unread[..length];
        skipped.AddRow(Start.Line, row.Parse(text.Span).MeasurePayloads(text.Span));
        Window.PassSearched(length);
        return null;
    }

    protected override RecordFrame? ReadEnd() => ReportSkippedTable() ?? base.ReadEnd();

    private RecordFrame? ReportSkippedTable()
    {
        if (skipped.Close() is not { } closed)
        {
            return null;
        }

        Start = Window.Position with { Line = closed.Line };
        Table = closed.Name;
        var finding = SqlFindings.CacheTable(closed.Name.Table, closed.Bytes, closed.Line);
        return RecordFrame.Left(finding) with { IsDocument = false };
    }
}
