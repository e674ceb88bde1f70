using Unembed.Containers.Sql.Schema;
using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Frames each row of a dump's <c>INSERT</c> and <c>COPY</c> statements, and looks into none.</summary>
/// <remarks>
/// After a statement that cannot be read, <see cref="Recovery"/> says where to go on. A slice that ends before the
/// damage shows sees a statement that never ends, and so comes to the same result. Nothing is cut after a guess.
/// </remarks>
/// <param name="window">The text.</param>
/// <param name="state">What the dump has said before it.</param>
/// <param name="isLastSlice">Whether the dump ends with the text.</param>
internal class DumpFramer(ExportWindow window, DumpState state, bool isLastSlice) : RecordReader(window)
{
    /// <summary>How far a row is read before it can no longer be taken back.</summary>
    private const int Horizon = 1024 * 1024;

    /// <summary>Without this bound, a script whose statements never end would take quadratic time.</summary>
    private const int MaxWastedBytes = 64 * 1024 * 1024;

    private readonly RowScanner scanner = new();
    private readonly LineScanner line = new(window.NewLine);
    private readonly Recovery recovery = new(window);
    private DumpEnding? ending = isLastSlice ? new(state) : null;
    private bool isAfterRow;

    /// <summary>Gets what the statements say of tables.</summary>
    public SchemaBuilder? Schema { get; init; }

    public override string Place => Table is null ? $"line {Start.Line}" : $"{Table}, line {Start.Line}";

    public override bool CanCutHere => isAfterRow && state.CanSave && !recovery.HasGuessed;

    protected DumpState State => state;

    /// <summary>The table of the current record, if that is a row.</summary>
    protected TableName? Table { get; set; }

    /// <inheritdoc cref="Recovery.HasGuessed"/>
    protected bool HasGuessed => recovery.HasGuessed;

    private bool IsAtRow => state.Place is DumpPlace.BeforeRow or DumpPlace.InCopy;

    public override string SaveState() => state.Save();

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter) => default;

    public override int Skip(PartFilter? filter, long end)
    {
        if (state is not { Place: DumpPlace.AfterRow or DumpPlace.InCopy, Target: not null })
        {
            return 0;
        }

        var text = Window.Unread.Span[..(int)Math.Clamp(end - Window.Position.Offset, 0, Window.Unread.Length)];
        var length = 0;
        var rows = 0;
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
            await Window.HoldAsync(FileHead.Bytes, cancellation);
            Window.Pass(Window.Unread.Length - Window.Unread.Span.WithoutByteOrderMark().Length);
            Window.Pass(DumpOpening.Of(Window.Unread.Span).PreambleLength);
        }

        RecordFrame? frame = null;
        while (frame is null && await Window.HoldAsync(1, cancellation))
        {
            Start = Window.Position;
            Table = null;
            isAfterRow = false;
            frame = await ReadNextAsync(cancellation);
        }

        return frame ?? ReadEnd();
    }

    /// <summary>Whether a row that could be passed unsearched must not be.</summary>
    /// <param name="text">The row.</param>
    /// <param name="mayHaveHex">False where it is sure to have no cell in hex.</param>
    /// <param name="filter">What is wanted.</param>
    protected virtual bool IsWanted(ReadOnlySpan<byte> text, bool mayHaveHex, PartFilter filter) => true;

    /// <returns><see langword="null"/> where there proved to be no row.</returns>
    protected virtual async ValueTask<RecordFrame?> ReadRowAsync(CancellationToken cancellation)
    {
        var isCopy = state.Place == DumpPlace.InCopy;
        if (isCopy && await TryPassCopyTextAsync(cancellation))
        {
            return null;
        }

        Rows++;
        Table = state.Target!.Table;
        return isCopy ? await FrameLineAsync(cancellation) : await FrameInsertedRowAsync(cancellation);
    }

    /// <summary>What is left to say once all is read. It is called until it gives nothing.</summary>
    protected virtual RecordFrame? ReadEnd()
    {
        var fault = ending?.Fault(isAfterRow, Window.Position.Line);
        ending = null;
        if (fault is null)
        {
            return null;
        }

        Start = Window.Position;
        return RecordFrame.Failed(fault) with { IsDocument = false };
    }

    private async ValueTask<RecordFrame?> ReadNextAsync(CancellationToken cancellation)
    {
        if (ReasonToStop() is { } reason)
        {
            ending = null;
            await Window.PassRestAsync(cancellation);
            return RecordFrame.Failed(reason);
        }

        return IsAtRow ? await ReadRowAsync(cancellation) : await ReadPassageAsync(cancellation);
    }

    private Finding? ReasonToStop()
    {
        if (state.Session.HidesBackslashes)
        {
            return SqlFindings.UnsafeCharset(state.Session.Charset, Start.Line);
        }

        return state.Wasted > MaxWastedBytes ? SqlFindings.GivenUp(Start.Line) : null;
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
        var isUnwanted = isWhole
            && (filter is null || !IsWanted(text.Slice(start, length), !isCopy && scanner.MayHaveHex, filter));
        return isUnwanted ? start + length : 0;
    }

    private async ValueTask<RecordFrame?> ReadPassageAsync(CancellationToken cancellation)
    {
        Passage? passage;
        while ((passage = TakePassage()) is null)
        {
            await Window.ReadMoreAsync(cancellation);
        }

        var (length, definitions, isMalformed) = passage.Value;
        if (isMalformed)
        {
            state.Wasted += length;
            return await RecoverAsync(cancellation);
        }

        definitions?.ForEach(definition => Schema?.Add(definition, Start.Line));
        var text = Window.Unread.Span[..length];
        var bytes = PayloadCensus.Of(text) + PayloadCensus.OfHex(text);
        ending?.Note(text, isData: IsAtRow || bytes > 0 || definitions is { Count: > 0 });
        Window.Pass(length);
        return bytes == 0
            ? null
            : RecordFrame.Left(SqlFindings.NotRows(Start.Line) with { Bytes = bytes }) with { IsDocument = false };

        Passage? TakePassage() => Window.Unread.Length < Statements.MaxBytes
            ? state.Take(Window.Unread.Span, Window.IsAtEnd)
            : state.Take(Window.Unread.Span[..Statements.MaxBytes], isAll: false)
                ?? new Passage(Statements.MaxBytes, IsMalformed: true);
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
            state.Place = DumpPlace.AfterRow;
            isAfterRow = true;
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
}
