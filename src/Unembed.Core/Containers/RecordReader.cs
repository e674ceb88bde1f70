using Unembed.Containers.Streams;
using Unembed.Layers;

namespace Unembed.Containers;

/// <summary>Divides an export into records, passing whatever lies between them.</summary>
/// <remarks>
/// Where rows begin and end must depend on the text alone: not on read sizes, slices or the record limit.
/// </remarks>
internal abstract class RecordReader(ExportWindow window)
{
    /// <summary>How many rows of a table have been read.</summary>
    public long Rows { get; set; }

    /// <summary>
    /// Where the current record is, such as <c>line 7</c>. Empty for a record that is the whole export.
    /// </summary>
    public abstract string Place { get; }

    /// <summary>Where the current record begins.</summary>
    public ExportPosition Start { get; protected set; }

    protected ExportWindow Window => window;

    /// <summary>Whether a slice may end after the current record.</summary>
    public virtual bool CanCutHere => true;

    /// <summary>
    /// What a reader needs to know, besides the layout, to begin after the current record. Keep it short.
    /// </summary>
    public virtual string? SaveState() => null;

    /// <summary>
    /// Passes in one go the records that come next, are in the window and are not wanted, and counts them.
    /// </summary>
    /// <param name="filter">What is wanted; <see langword="null"/> for nothing.</param>
    /// <param name="end">The offset in the export that it may not go beyond.</param>
    public virtual int Skip(PartFilter? filter, long end) => 0;

    /// <summary>
    /// Finds the next record, which the caller must pass before it calls again; <see langword="null"/> at the end.
    /// </summary>
    public abstract ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation);

    /// <summary>Checks the current record, and finds the values that the filter wants.</summary>
    /// <exception cref="LimitExceededException">It is too complex.</exception>
    public abstract RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter);

    /// <summary>Sees the current record's edits before they are made.</summary>
    public virtual ValueTask NoteEditsAsync(
        ReadOnlyMemory<byte> record, IReadOnlyList<Edit> edits, CancellationToken cancellation) => default;

    /// <summary>
    /// Feeds a scanner until it is done or has seen <paramref name="count"/> bytes. Nothing is passed.
    /// </summary>
    protected async ValueTask LookAheadAsync(RecordScanner scanner, int count, CancellationToken cancellation)
    {
        while (!scanner.IsDone && scanner.Length < count)
        {
            var seen = (int)scanner.Length;
            await window.HoldAsync(seen + 1, cancellation);
            scanner.Feed(window.Unread.Span[seen..Math.Min(count, window.Unread.Length)]);
        }
    }

    /// <summary>
    /// Feeds a scanner until it is done. A record within the limit is held; a larger one is passed as it goes by.
    /// </summary>
    protected async ValueTask<RecordFrame> FrameAsync(RecordScanner scanner, CancellationToken cancellation)
    {
        await LookAheadAsync(scanner, window.Limit + 1, cancellation);
        if (scanner.IsDone && scanner.Length <= window.Limit)
        {
            return new RecordFrame((int)scanner.Length);
        }

        await PassAsync(scanner, cancellation);
        return RecordFrame.Failed(ExportFindings.TooLarge(window, Start.Line));
    }

    /// <summary>Passes what a scanner has seen, and what more it takes until it is done.</summary>
    protected async ValueTask PassAsync(RecordScanner scanner, CancellationToken cancellation)
    {
        window.Pass((int)scanner.Length);
        while (!scanner.IsDone)
        {
            await window.HoldAsync(1, cancellation);
            window.Pass(scanner.Feed(window.Unread.Span));
        }
    }
}

/// <param name="Length">How many unread bytes of the window are the record.</param>
/// <param name="IsDocument">
/// False for what counts only if something is found in it: a blank line, a header, a part of an envelope.
/// </param>
/// <param name="Finding">Why the record is not searched. Such a record has been passed already.</param>
/// <param name="HasFailed">False where it was left on purpose.</param>
internal readonly record struct RecordFrame(
    int Length, bool IsDocument = true, Finding? Finding = null, bool HasFailed = false)
{
    public static RecordFrame Failed(Finding fault) => new(0, Finding: fault, HasFailed: true);

    public static RecordFrame Left(Finding reason) => new(0, Finding: reason);
}
