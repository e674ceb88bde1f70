using Unembed.Containers.Sql.Patches;
using Unembed.Containers.Streams;
using Unembed.Exports;
using Unembed.Files;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>Rewrites the exports of a batch. The local command and the durable activity both run this.</summary>
/// <remarks>
/// The journal is written last, and marks the batch as done. Everything before it is named after its content or its place in the
/// plan, so a batch may be interrupted, repeated or run twice at once. A fault of storage is thrown, for the caller to retry; a
/// fault in an export is a finding.
/// </remarks>
/// <param name="order">The migration.</param>
/// <param name="stores">Its folders and stores.</param>
/// <param name="observe">Hears of each record that changed or has a finding, from any thread.</param>
internal sealed class BatchRunner(MigrationOrder order, MigrationStores stores, Action<DocumentOutcome>? observe = null)
{
    /// <summary>Enough to hide the latency of storage behind work on other exports.</summary>
    public const int ExportsAtOnce = 8;

    private const int UsageRecordsAtOnce = 200;

    private readonly ExportRewriter rewriter = order.CreateRewriter(order.DryRun ? DiscardingFileStore.Instance : stores.Files);

    private readonly DumpSchemas schemas = new(order, stores);

    public async Task<MigrationCounts> RunAsync(Batch batch, CancellationToken cancellation)
    {
        await using var done = await stores.Work.TryOpenAsync(batch.JournalName(), cancellation);
        if (done is not null)
        {
            return await Journal.ReadAsync(done, cancellation).AggregateAsync(new MigrationCounts(), (sum, entry) => sum + entry.Count(), cancellation);
        }

        var journals = batch.Items.Select(_ => new Journal()).ToList();
        try
        {
            var parallel = new ParallelOptions
            {
                MaxDegreeOfParallelism = stores.ExportsAtOnce,
                CancellationToken = cancellation,
            };
            await Parallel.ForAsync(0, journals.Count, parallel, (index, token) => RunItemAsync(batch, batch.Items[index], journals[index], token));
            await stores.Work.WriteAsync(batch.JournalName(), output => JoinAsync(journals, output, cancellation), cancellation);
            return journals.Aggregate(new MigrationCounts(), (sum, journal) => sum + journal.Counts);
        }
        finally
        {
            journals.ForEach(journal => journal.Dispose());
        }
    }

    private async ValueTask RunItemAsync(Batch batch, BatchItem item, Journal journal, CancellationToken cancellation)
    {
        try
        {
            await FitInMemoryAsync(batch, item, journal, cancellation);
        }
        catch (UnreadableEntryException error)
        {
            journal.Clear();
            journal.Add(new(Unread: ExportFailures.Unreadable(item.Export.Name, error)));
        }
    }

    /// <summary>
    /// Where memory runs out, it tries again and lets the largest records go by, each with a finding.
    /// </summary>
    private async Task FitInMemoryAsync(Batch batch, BatchItem item, Journal journal, CancellationToken cancellation)
    {
        for (var slice = item.Slice; ; slice = slice with { Affordable = slice.Affordable / 2 })
        {
            try
            {
                await RewriteOrCopyAsync(batch, item, slice, journal, cancellation);
                return;
            }
            catch (OutOfMemoryException) when (WindowBuffer.IsLarge(slice.Affordable))
            {
                journal.Clear();
            }
        }
    }

    private async Task RewriteOrCopyAsync(
        Batch batch, BatchItem item, ExportSlice slice, Journal journal, CancellationToken cancellation)
    {
        var (name, length) = (item.Export.Name, item.Slice.Length);
        try
        {
            await RecordAsync(changes => TransferAsync(
                batch,
                item,
                (input, output) =>
                    RewriteAsync(item with { Slice = slice }, input, output, journal, changes, cancellation),
                cancellation));
        }
        catch (Exception error) when (!IsFaultOfTheSurroundings(error))
        {
            await RecordAsync(_ => TransferAsync(batch, item, (input, output) => input.CopyToAsync(output, cancellation), cancellation));
            journal.Clear();
            journal.Add(new(error is DamagedExportException damage ? ExportFailures.Of(name, damage.Finding) : ExportFailures.Unexpected(name, error)));
            journal.Add(new(Export: new ExportOutcome(name, Searched: true, Documents: 1, length, length)));
        }

        Task RecordAsync(Func<DumpChanges?, Task> work) =>
            order.MayPatch(name) ? DumpPatches.RecordAsync(stores.Work, batch, item, work, cancellation) : work(null);
    }

    private async Task TransferAsync(Batch batch, BatchItem item, Func<Stream, Stream, Task> transfer, CancellationToken cancellation)
    {
        await using var input = await stores.Exports.OpenAsync(item.Export, item.Slice.Offset, item.Slice.Length, cancellation);
        await (order.DryRun ? transfer(input, Stream.Null)
            : item.IsWhole() ? stores.Output.WriteAsync(OutputNames.Content + item.Export.Name, output => transfer(input, output), cancellation)
            : stores.Work.WriteAsync(batch.PartName(), output => transfer(input, output), cancellation));
    }

    private async Task RewriteAsync(
        BatchItem item,
        Stream input,
        Stream output,
        Journal journal,
        DumpChanges? changes,
        CancellationToken cancellation)
    {
        var usage = new List<UsageRecord>();
        var dump = new DumpContext(token => schemas.OfAsync(item.Export, token), changes);
        var totals = await rewriter.RewriteAsync(item.Slice, input, output, RecordAsync, dump, cancellation);
        await SaveUsageAsync();
        journal.Add(new(Export: totals));

        async ValueTask RecordAsync(DocumentOutcome document)
        {
            journal.Add(new(document));
            observe?.Invoke(document);
            usage.AddRange(document.Usage());
            if (usage.Count >= UsageRecordsAtOnce)
            {
                await SaveUsageAsync();
            }
        }

        async Task SaveUsageAsync()
        {
            if (usage.Count > 0 && !order.DryRun && stores.Usage is not null)
            {
                await stores.Usage.SaveAsync(usage, cancellation);
            }

            usage = [];
        }
    }

    private static async Task JoinAsync(List<Journal> journals, Stream output, CancellationToken cancellation)
    {
        foreach (var journal in journals)
        {
            await journal.CopyToAsync(output, cancellation);
        }
    }

    private static bool IsFaultOfTheSurroundings(Exception error) =>
        error is StorageUnavailableException or IOException or UnauthorizedAccessException
            or UnreadableEntryException or OperationCanceledException or OutOfMemoryException;
}
