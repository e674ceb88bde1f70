using System.Runtime.CompilerServices;
using Unembed.Exports;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>Divides the exports into numbered batches, a page at a time, and finds a batch again by its number.</summary>
/// <remarks>
/// A page is written once and holds the place where the next begins. So an orchestration needs to remember numbers only, and a
/// step that runs twice sees the same batches even if the listing has changed meanwhile.
/// </remarks>
internal sealed class MigrationPlan(IFolder exports, IFolder work, BatchSize size, Format? format = null)
{
    private const int BatchesPerPage = 16;

    /// <summary>Whether a work folder holds the start of a plan.</summary>
    public static Task<bool> IsBegunAsync(IFolder work, CancellationToken cancellation) =>
        work.HasAsync(PageName(0), cancellation);

    /// <summary>Adds a page to the plan made so far. Begin with an empty <see cref="PlanTotals"/>.</summary>
    public async Task<PlanTotals> ExtendAsync(PlanTotals totals, CancellationToken cancellation)
    {
        var number = totals.Batches / BatchesPerPage;
        var page = await work.TryReadJsonAsync<Page>(PageName(number), cancellation);
        if (page is null)
        {
            var start = number == 0
                ? new Cursor([], null, false, null)
                : (await ReadPageAsync(number - 1, cancellation)).Next;
            var planned = await PlanPageAsync(totals.Batches, start, cancellation);
            page = await work.SettleAsync(PageName(number), planned, cancellation);
        }

        return new PlanTotals(
            totals.Batches + page.Batches.Count,
            totals.Exports + page.Batches.Sum(batch => batch.Items.Count(item => item.IsFirst())),
            totals.Bytes + page.Batches.Sum(batch => batch.CountBytes()),
            page.Next.IsAtEnd());
    }

    public async Task<Batch> GetAsync(int number, CancellationToken cancellation) =>
        (await ReadPageAsync(number / BatchesPerPage, cancellation)).Batches[number % BatchesPerPage];

    public IAsyncEnumerable<Batch> ReadAsync(PlanTotals totals, CancellationToken cancellation) =>
        ReadAsync(0, totals, cancellation);

    /// <summary>The batches that were added after the plan had this many.</summary>
    public async IAsyncEnumerable<Batch> ReadAsync(
        int known, PlanTotals totals, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var number = known / BatchesPerPage; number * BatchesPerPage < totals.Batches; number++)
        {
            foreach (var batch in (await ReadPageAsync(number, cancellation)).Batches)
            {
                yield return batch;
            }
        }
    }

    private async Task<Page> PlanPageAsync(int firstNumber, Cursor start, CancellationToken cancellation)
    {
        var (batches, items, bytes) = (new List<Batch>(), new List<BatchItem>(), 0L);
        await foreach (var (item, next) in ItemsAsync(start, cancellation))
        {
            items.Add(item);
            bytes += item.Slice.Length;

            // A slice closes its batch, so that the batch's number can name its output.
            if (bytes >= size.Bytes || items.Count >= size.Exports || !item.IsWhole())
            {
                batches.Add(new Batch(firstNumber + batches.Count, items));
                (items, bytes) = ([], 0);
                if (batches.Count == BatchesPerPage)
                {
                    return new Page(batches, next());
                }
            }
        }

        return new Page(items.Count == 0 ? batches : [.. batches, new Batch(firstNumber + batches.Count, items)], Cursor.End);
    }

    /// <summary>Everything after a cursor, each item with a way to get the cursor that follows it.</summary>
    private async IAsyncEnumerable<(BatchItem Item, Func<Cursor> Next)> ItemsAsync(Cursor at, [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (!at.IsAtEnd())
        {
            var listed = at;
            foreach (var (index, export) in listed.Waiting.Index())
            {
                await foreach (var slice in SlicesAsync(export, index == 0 ? listed.After : null, cancellation))
                {
                    var item = new BatchItem(export, slice);
                    yield return (item, () => item.IsLast()
                        ? listed with { Waiting = [.. listed.Waiting.Skip(index + 1)], After = null }
                        : listed with { Waiting = [.. listed.Waiting.Skip(index)], After = slice });
                }
            }

            var page = at.IsListed ? new FolderPage([], null) : await exports.ListAsync(at.Marker, cancellation);
            at = new Cursor(page.Entries, page.Next, page.Next is null, null);
        }
    }

    private async IAsyncEnumerable<ExportSlice> SlicesAsync(FolderEntry export, ExportSlice? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        if (export.Length <= size.Bytes || !ExportCutter.MayCut(export.Name, FormatOf(export)))
        {
            yield return ExportSlice.Whole(export.Name, export.Length);
            yield break;
        }

        var offset = after is null ? 0 : after.Offset + after.Length;
        await using var slices = CutAsync(export, offset, after, cancellation).GetAsyncEnumerator(cancellation);
        while (offset < export.Length)
        {
            // If the export cannot be read, its rest becomes one slice, whose batch meets the same fault and reports it.
            var slice = await TryMoveAsync(slices) ? slices.Current : ExportSlice.Whole(export.Name, export.Length - offset) with { Offset = offset };
            offset += slice.Length;
            yield return slice;
        }
    }

    private async IAsyncEnumerable<ExportSlice> CutAsync(
        FolderEntry export, long offset, ExportSlice? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var input = await exports.OpenAsync(export, offset, export.Length - offset, cancellation);
        await foreach (var slice in ExportCutter.CutAsync(export.Name, FormatOf(export), export.Length, after, input, size.Bytes, cancellation))
        {
            yield return slice;
        }
    }

    private static async Task<bool> TryMoveAsync(IAsyncEnumerator<ExportSlice> slices)
    {
        try
        {
            return await slices.MoveNextAsync();
        }
        catch (UnreadableEntryException)
        {
            return false;
        }
    }

    private Format? FormatOf(FolderEntry export) => format ?? Formats.Of(export.Name);

    private Task<Page> ReadPageAsync(int number, CancellationToken cancellation) => work.ReadJsonAsync<Page>(PageName(number), cancellation);

    private static string PageName(int number) => $"plan/{number}.json";

    private sealed record Page(IReadOnlyList<Batch> Batches, Cursor Next);

    /// <param name="Waiting">Exports that are listed but not yet planned.</param>
    /// <param name="Marker">Where the listing goes on.</param>
    /// <param name="IsListed">Whether the listing has ended.</param>
    /// <param name="After">The last planned slice of the first waiting export.</param>
    private sealed record Cursor(IReadOnlyList<FolderEntry> Waiting, string? Marker, bool IsListed, ExportSlice? After)
    {
        public static Cursor End { get; } = new([], null, true, null);

        public bool IsAtEnd() => IsListed && Waiting.Count == 0;
    }
}

/// <summary>The size of a plan, as far as it has been made.</summary>
internal sealed record PlanTotals(int Batches = 0, long Exports = 0, long Bytes = 0, bool IsWhole = false);
