using Unembed.Containers.Sql.Patches;
using Unembed.Containers.Streams;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Reads each row of a dump's <c>INSERT</c> and <c>COPY</c> statements as a record.</summary>
/// <remarks>
/// After a statement that cannot be read, <see cref="Recovery"/> says where to go on. A slice that ends before the
/// damage shows sees a statement that never ends, and so comes to the same result. Nothing is cut after a guess.
/// </remarks>
/// <param name="window">The text.</param>
/// <param name="state">What the dump has said before it.</param>
/// <param name="isLastSlice">Whether the dump ends with the text.</param>
internal sealed class SqlReader(ExportWindow window, DumpState state, bool isLastSlice) : RecordReader(window)
{
    /// <summary>How far a row is read before it can no longer be taken back.</summary>
    private const int Horizon = 1024 * 1024;

    /// <summary>Without this bound, a script whose statements never end would take quadratic time.</summary>
    private const int MaxWastedBytes = 64 * 1024 * 1024;

    private readonly RowScanner scanner = new();
    private readonly LineScanner line = new(window.NewLine);
    private readonly SqlRow row = new(state);
    private readonly Recovery recovery = new(window);
    private FieldPatterns? fields;
    private DumpChanges? changes;
    private LeftTable? left;
    private string? table;
    private bool isAfterRow;

    public override string Place => table is null ? $"line {Start.Line}" : $"{table}, line {Start.Line}";

    public override bool CanCutHere => isAfterRow && state.CanSave && !recovery.HasGuessed;

    private bool IsInLeftTable => state.IsInCache && fields is not null && !fields.Names(state.Target!.Table.Table);

    /// <param name="fields">Can name the cache tables that are to be searched after all.</param>
    /// <param name="changes">Hears of all that a patch needs.</param>
    public void Prepare(FieldPatterns fields, DumpChanges? changes)
    {
        (this.fields, this.changes) = (fields, changes);
        changes?.Dialect = state.Session.Syntax.Dialect;
    }

    public override string SaveState() => state.Save();

    public override int Skip(PartFilter? filter, long end)
    {
        var isAmongRows = state is { Place: DumpPlace.AfterRow or DumpPlace.InCopy, Target: not null };
        if (!isAmongRows || left is not null || IsInLeftTable)
        {
            return 0;
        }

        var text = Window.Unread.Span[..(int)Math.Clamp(end - Window.Position.Offset, 0, Window.Unread.Length)];
        var (length, rows) = (0, 0);
        for (int next; (next = MeasureUnwanted(text[length..], filter)) > 0; rows++)
        {
            length += next;
        }

        Window.PassSearched(length);
        Rows += rows;
        return rows;
    }

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        if (Window.Position.Offset == 0)
        {
            Window.Pass(Window.Unread.Length - Window.Unread.Span.WithoutByteOrderMark().Length);
        }

        RecordFrame? frame = null;
        while (frame is null && await Window.HoldAsync(1, cancellation))
        {
            (Start, table, isAfterRow) = (Window.Position, null, false);
            var isAtRow = state.Place is DumpPlace.BeforeRow or DumpPlace.InCopy;
            frame = ReasonToStop() is { } reason ? await RefuseRestAsync(reason, cancellation)
                : !isAtRow ? await ReadPassageAsync(cancellation)
                : left is not null && left.Name != state.Target?.Table ? CloseLeftTable()
                : await ReadRowAsync(cancellation);
        }

        return frame ?? CloseLeftTable() ?? CloseRows();
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter)
    {
        var content = row.Parse(record).Search(record, filter, Rows, Start.Line);
        return recovery.HasGuessed && content.Contents is not null && !row.QuotesAllWanted(record, filter)
            ? RecordContent.Failed(SqlFindings.MayBeQuoted(row.MeasurePayloads(record), Start.Line))
            : content;
    }

    public override async ValueTask<Finding?> ReviewAsync(
        ReadOnlyMemory<byte> record, IReadOnlyList<Edit> edits, CancellationToken cancellation)
    {
        if (row.FindOverflow(record, edits) is { } column)
        {
            return SqlFindings.TooLong(column, Start.Line);
        }

        await (changes?.AddAsync(row.ToChange(record, edits, Start.Line), cancellation) ?? default);
        return null;
    }

    /// <summary>The length up to the end of the next row, if that is whole and not wanted; otherwise 0.</summary>
    private int MeasureUnwanted(ReadOnlySpan<byte> text, PartFilter? filter)
    {
        var isCopy = state.Place == DumpPlace.InCopy;
        var start = isCopy ? 0 : state.DistanceToRow(text);
        if (start < 0 || text.StartsWith(@"\."u8))
        {
            return 0;
        }

        var length = isCopy
            ? text.IndexOf(Window.NewLine) + 1
            : scanner.Start(state.Session.Syntax).Feed(text[start..]);
        var isWhole = length > 0 && length <= Window.Limit && (isCopy || scanner.IsWhole);
        return isWhole && (filter is null || !IsWanted(text.Slice(start, length), filter)) ? start + length : 0;
    }

    /// <summary>Only a row with hex has to be divided into cells to tell.</summary>
    private bool IsWanted(ReadOnlySpan<byte> text, PartFilter filter)
    {
        var isCopy = state.Place == DumpPlace.InCopy;
        var mayBeBytea = isCopy || state.Session.Syntax.Dialect == SqlDialect.Postgres;
        var mayHaveHex = (!isCopy && scanner.MayHaveHex) || (mayBeBytea && text.IndexOf(@"\x"u8) >= 0);
        return filter(text, Escaping.None) || (mayHaveHex && row.Parse(text).HasWanted(text, filter));
    }

    private async ValueTask<RecordFrame?> ReadPassageAsync(CancellationToken cancellation)
    {
        Passage? passage;
        while ((passage = TakePassage()) is null)
        {
            await Window.ReadMoreAsync(cancellation);
        }

        var (length, definition, isMalformed) = passage.Value;
        if (isMalformed)
        {
            state.Wasted += length;
            return await RecoverAsync(cancellation);
        }

        if (definition is not null)
        {
            changes?.Add(definition);
        }

        var bytes = PayloadCensus.Of(Window.Unread.Span[..length]) + PayloadCensus.OfHex(Window.Unread.Span[..length]);
        Window.Pass(length);
        return bytes == 0
            ? null
            : RecordFrame.Left(SqlFindings.NotRows(Start.Line) with { Bytes = bytes }) with { IsDocument = false };

        Passage? TakePassage() => Window.Unread.Length < Statements.MaxBytes
            ? state.Take(Window.Unread.Span, Window.IsAtEnd)
            : state.Take(Window.Unread.Span[..Statements.MaxBytes], isAll: false)
                ?? new Passage(Statements.MaxBytes, IsMalformed: true);
    }

    private async ValueTask<RecordFrame?> ReadRowAsync(CancellationToken cancellation)
    {
        var isCopy = state.Place == DumpPlace.InCopy;
        if (isCopy && await TryPassCopyTextAsync(cancellation))
        {
            return null;
        }

        (Rows, table) = (Rows + 1, state.Target!.Table.ToString());
        var frame = isCopy ? await FrameLineAsync(cancellation) : await FrameInsertedRowAsync(cancellation);
        if (frame.Finding is not null || !IsInLeftTable)
        {
            return frame;
        }

        var text = Window.Unread[..frame.Length];
        left ??= new LeftTable(state.Target.Table, Start);
        left.Bytes += row.Parse(text.Span).MeasurePayloads(text.Span);
        Window.PassSearched(frame.Length);
        return null;
    }

    /// <summary>Passes the line that ends a <c>COPY</c>, or a row in another format than text.</summary>
    private async ValueTask<bool> TryPassCopyTextAsync(CancellationToken cancellation)
    {
        await Window.HoldAsync(3, cancellation);
        var isEnd =
            Window.Unread.Span is [(byte)'\\', (byte)'.'] or [(byte)'\\', (byte)'.', (byte)'\r' or (byte)'\n', ..];
        if (!isEnd && state.Target is not null)
        {
            return false;
        }

        state.Place = isEnd ? DumpPlace.BetweenStatements : DumpPlace.InCopy;
        await PassAsync(line.Start(), cancellation);
        return true;
    }

    private async ValueTask<RecordFrame> FrameLineAsync(CancellationToken cancellation)
    {
        var frame = await FrameAsync(line.Start(), cancellation);
        isAfterRow = Window.Position.Line > Start.Line || Window.Unread.Span[..frame.Length].EndsWith(Window.NewLine);
        Window.Pass(isAfterRow ? 0 : frame.Length);
        return isAfterRow ? frame : RecordFrame.Failed(SqlFindings.Malformed(Start.Line, Start.Line));
    }

    private async ValueTask<RecordFrame> FrameInsertedRowAsync(CancellationToken cancellation)
    {
        await LookAheadAsync(scanner.Start(state.Session.Syntax), Horizon, cancellation);
        var frame = scanner is { IsDone: true, IsWhole: false } ? default : await FrameAsync(scanner, cancellation);
        if (scanner.IsWhole)
        {
            (state.Place, isAfterRow) = (DumpPlace.AfterRow, true);
            return frame;
        }

        // A \' in a later statement is not the cause, and a slice might not reach it.
        var held = frame == default ? (int)scanner.Length : 0;
        var fault = Start.Line + Window.Unread.Span[..held].Count(Window.NewLine);
        state.Wasted += Math.Min(scanner.Length, Horizon);
        Window.Pass(frame.Length);
        var failure = await RecoverAsync(cancellation);
        var isAmbiguous = scanner.IsAmbiguous && (fault < Window.Position.Line || Window.Unread.IsEmpty);
        return isAmbiguous ? RecordFrame.Failed(SqlFindings.UnknownDialect(Start.Line)) : failure;
    }

    /// <summary>Passes the rest of a statement that cannot be read.</summary>
    private async ValueTask<RecordFrame> RecoverAsync(CancellationToken cancellation)
    {
        var lastLine = await recovery.PassAsync(state, Start, cancellation);
        state.Place = DumpPlace.BetweenStatements;
        return RecordFrame.Failed(SqlFindings.Malformed(Start.Line, lastLine));
    }

    private Finding? ReasonToStop() =>
        state.Session.HidesBackslashes ? SqlFindings.UnsafeCharset(state.Session.Charset, Start.Line)
        : state.Wasted > MaxWastedBytes ? SqlFindings.GivenUp(Start.Line)
        : null;

    private async ValueTask<RecordFrame> RefuseRestAsync(Finding reason, CancellationToken cancellation)
    {
        await Window.PassRestAsync(cancellation);
        return RecordFrame.Failed(reason);
    }

    /// <summary>
    /// A typed statement may lack its semicolon, but not one from a program, which sets a character set.
    /// </summary>
    private RecordFrame? CloseRows()
    {
        var isUnfinished = (state.Place == DumpPlace.InCopy && isAfterRow)
            || (state.Place == DumpPlace.AfterRow && state.Session.Charset != "");
        if (!isLastSlice || !isUnfinished)
        {
            return null;
        }

        (Start, state.Place, isAfterRow) = (Window.Position, DumpPlace.BetweenStatements, false);
        return RecordFrame.Failed(SqlFindings.CutShort(Start.Line)) with { IsDocument = false };
    }

    private RecordFrame? CloseLeftTable()
    {
        (var closed, left) = (left, null);
        if (closed is not { Bytes: > 0 })
        {
            return null;
        }

        (Start, table) = (Window.Position with { Line = closed.Start.Line }, closed.Name.ToString());
        var finding = SqlFindings.CacheTable(closed.Name.Table, closed.Bytes, Start.Line);
        return RecordFrame.Left(finding) with { IsDocument = false };
    }

    /// <summary>A cache whose rows are going by, and the base64 in them so far.</summary>
    private sealed record LeftTable(TableName Name, ExportPosition Start)
    {
        public long Bytes { get; set; }
    }
}
