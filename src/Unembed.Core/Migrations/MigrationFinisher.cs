using Unembed.Exports;
using Unembed.Folders;
using Unembed.Reports;

namespace Unembed.Migrations;

/// <summary>The fan-in. It reads the journals in the plan's order, so the report does not depend on which batch ran when, or how often.</summary>
internal sealed class MigrationFinisher(
    MigrationOrder order, MigrationStores stores, Func<IAsyncEnumerable<Batch>> plan, RunState state, string? error)
{
    private readonly HashSet<string> failedExports = [];
    private readonly HashSet<string> dumps = [];
    private readonly DumpPatches patches = new(order, stores);
    private readonly DryRunPreviews? previews = order.DryRun && state == RunState.Complete ? new(order, stores) : null;

    /// <param name="batches">The plan's batches, which may come only as each is done.</param>
    /// <param name="cancellation">Stops the step, which then leaves no report.</param>
    public async Task<MigrationReport> FinishAsync(IAsyncEnumerable<Batch> batches, CancellationToken cancellation)
    {
        // A partial report is replaced, since its migration may have been resumed.
        var earlier = await stores.Output.TryReadJsonAsync<MigrationReport>(OutputNames.Report, cancellation);
        if (earlier is { Run.State: RunState.Complete })
        {
            return earlier;
        }

        var report = await WriteListsAsync(batches, cancellation);
        var files = previews is null ? stores.StoredFiles : await previews.ExtractAsync(report.LargestFiles, cancellation);
        await stores.Output.WriteAsync(OutputNames.ReportPage, page => ReportPage.WriteAsync(report, page, files.TryOpenAsync, cancellation), cancellation);
        await stores.Output.WriteAsync(OutputNames.Report, json => report.WriteToAsync(json, cancellation), cancellation);
        return report;
    }

    private async Task<MigrationReport> WriteListsAsync(IAsyncEnumerable<Batch> batches, CancellationToken cancellation)
    {
        MigrationReport? report = null;
        await WriteRecordsAsync(OutputNames.FileRecords, files =>
            WriteRecordsAsync(OutputNames.UsageRecords, usage =>
                stores.Output.WriteAsync(
                    OutputNames.Findings,
                    async findings => report = await TotalAsync(batches, new(files, usage, findings), cancellation),
                    cancellation)));
        return report!;

        // Records of files that were never stored could be imported by mistake.
        Task WriteRecordsAsync(string name, Func<Stream, Task> write) =>
            order.DryRun ? write(Stream.Null) : stores.Output.WriteAsync(name, write, cancellation);
    }

    private async Task<MigrationReport> TotalAsync(
        IAsyncEnumerable<Batch> batches, ReportBuilder report, CancellationToken cancellation)
    {
        await using var parts = new PartJoiner(stores, isEager: state == RunState.Complete, cancellation);
        await foreach (var batch in batches)
        {
            var isDone = await AddJournalAsync(report, batch, cancellation);
            await AddPatchesAsync(report, batch, isDone, cancellation);
            var last = batch.Items[^1];
            if (!last.IsWhole() && !order.DryRun)
            {
                await parts.AddAsync(batch, hasOutput: isDone && !failedExports.Contains(last.Export.Name));
            }
        }

        if (state == RunState.Complete)
        {
            await AddChangedExportsAsync(report, cancellation);
        }

        var finished = await report.FinishAsync(DescribeRun(), cancellation);
        return finished with { Totals = finished.Totals with { PatchGain = patches.PartialGain } };
    }

    /// <returns>Whether the batch was done.</returns>
    private async Task<bool> AddJournalAsync(ReportBuilder report, Batch batch, CancellationToken cancellation)
    {
        // A complete run lacks a journal only when a twin of this step has finished and cleared up. Failing keeps the twin's report.
        await using var journal = state == RunState.Complete
            ? await stores.Work.OpenAsync(batch.JournalName(), cancellation)
            : await stores.Work.TryOpenAsync(batch.JournalName(), cancellation);
        if (journal is null)
        {
            foreach (var item in state == RunState.Failed ? batch.Items : [])
            {
                await AddFailureAsync(report, ExportFailures.NotMigrated(item.Export.Name), cancellation);
            }

            return false;
        }

        await foreach (var entry in Journal.ReadAsync(journal, cancellation))
        {
            switch (entry)
            {
                case { Document: { } document }:
                    previews?.Note(document, batch);
                    await report.AddAsync(document, cancellation);
                    break;
                case { Export: { } export }:
                    report.Add(export);
                    if (export.IsDump || order.NamedFormat(export.Export) is { IsSql: true })
                    {
                        dumps.Add(export.Export);
                    }

                    break;
                case { Unread: { } failure }:
                    await AddFailureAsync(report, failure, cancellation);
                    break;
            }
        }

        return true;
    }

    private async Task AddPatchesAsync(ReportBuilder report, Batch batch, bool isDone, CancellationToken cancellation)
    {
        foreach (var item in batch.Items)
        {
            var hasOutput = isDone && dumps.Contains(item.Export.Name) && !failedExports.Contains(item.Export.Name);
            foreach (var lack in await patches.AddAsync(batch, item, hasOutput, cancellation))
            {
                await report.AddAsync(lack, cancellation);
            }
        }
    }

    private async Task AddChangedExportsAsync(ReportBuilder report, CancellationToken cancellation)
    {
        var planned = plan().SelectMany(batch => batch.Items.Where(item => item.IsFirst()).Select(item => item.Export));
        await foreach (var name in ListingChanges.BetweenAsync(planned, stores.Exports.ListAllAsync(cancellation), cancellation))
        {
            await AddFailureAsync(report, ExportFailures.Changed(name), cancellation);
        }
    }

    /// <summary>An export fails once, however many of its slices did.</summary>
    private ValueTask AddFailureAsync(ReportBuilder report, DocumentOutcome failure, CancellationToken cancellation) =>
        failedExports.Add(failure.Export) ? report.AddAsync(failure, cancellation) : default;

    private MigrationRun DescribeRun() => new()
    {
        Id = order.Id,
        Source = order.Source,
        Policy = order.Policy?.Name,
        BaseUrl = order.BaseUrl,
        Fields = order.Fields,
        Types = order.Selection.Types ?? [],
        Format = order.Format,
        DryRun = order.DryRun,
        Patch = order.Patch,
        Started = order.Created,
        Finished = DateTimeOffset.UtcNow,
        State = state,
        Error = error,
    };
}
