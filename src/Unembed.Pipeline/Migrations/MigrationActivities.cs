using System.Diagnostics;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Logging;
using Unembed.Exports;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Pipeline.Migrations;

/// <summary>The steps of a <see cref="Migration"/> as activities. Each is delivered at least once, and throws to be retried.</summary>
internal sealed partial class MigrationActivities(
    PatientStores stores,
    MigrationControl control,
    MigrationSettings settings,
    MemoryBudget memory,
    IMemoryCache open,
    TimeProvider clock,
    ILogger<MigrationActivities> log)
{
    private const string FailureCause =
        "A step failed each time it was tried, most likely for lack of storage. The service's log gives the cause.";

    private IMigrationStorage Storage => stores.Migrations;

    public Task<Cancellable<PlanTotals>> PlanBatchesAsync(MigrationProgress progress, CancellationToken cancellation) =>
        RunAsync(
            new Step(TaskNames.PlanBatches, progress.Id, progress.Attempt),
            (migration, _, stop) => migration.Plan.ExtendAsync(progress.Plan, stop),
            cancellation);

    public Task<Cancellable<MigrationCounts>> RunBatchAsync(BatchCall call, CancellationToken cancellation) => RunAsync(
        new Step(TaskNames.RunBatch, call.Id, call.Attempt),
        async (migration, _, stop) =>
        {
            var batch = await migration.Plan.GetAsync(call.Number, stop);
            if (call.Attempt.Number > 0 && await Storage.Work(call.Id).HasAsync(batch.JournalName(), stop))
            {
                // An earlier attempt did it, and counted it in the telemetry. This only reads its journal.
                return await migration.RunAsync(batch, stop);
            }

            using var room = await memory.ReserveAsync(batch, migration.Order.Limits, stop);
            var counts = await migration.RunAsync(batch, stop);
            Telemetry.Count(counts.Documents, counts.Images, counts.BytesBefore - counts.BytesAfter, counts.Findings);
            LogBatch(call.Id, call.Number, counts.Documents, counts.Images, counts.Failed);
            return counts;
        },
        cancellation);

    public Task<Cancellable<MigrationCounts>> FinishMigrationAsync(
        MigrationProgress progress, CancellationToken cancellation) => RunAsync(
        new Step(TaskNames.FinishMigration, progress.Id, progress.Attempt, HeedsCancel: false),
        async (migration, signs, stop) =>
        {
            var state = progress.Failures > 0 ? RunState.Failed
                : progress.IsCancelled ? RunState.Cancelled
                : RunState.Complete;
            var cause = state == RunState.Failed ? FailureCause : null;
            var report = await migration.FinishAsync(progress.Plan, state, cause, stop);
            var (outcome, totals) = (report.Run.State, report.Totals);
            var level = outcome == RunState.Failed ? LogLevel.Error : LogLevel.Information;
            LogFinished(level, progress.Id, outcome, totals.Documents, totals.Images, totals.Failed);

            // The work of a partial run stays, to be resumed.
            if (outcome == RunState.Complete)
            {
                await Storage.DeleteWorkAsync(progress.Id, stop);
            }

            await signs.CloseAsync(stop);
            return MigrationCounts.Of(totals);
        },
        cancellation);

    /// <returns>Whether the attempt still needs watching.</returns>
    public async Task<bool> CheckMigrationAsync(
        WatchCall call, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        var migration = await FindAsync(call.Id, call.Attempt, cancellation);
        return migration is not null && await control.CheckAsync(migration, call, scheduler, cancellation);
    }

    private async Task<Cancellable<T>> RunAsync<T>(
        Step step, Func<Migration, AttemptSigns, CancellationToken, Task<T>> work, CancellationToken cancellation)
        where T : class
    {
        using var span = Telemetry.Source.StartActivity(step.Activity)?.SetTag("unembed.migration.id", step.Id);
        try
        {
            if (await FindAsync(step.Id, step.Attempt, cancellation) is not { } stored)
            {
                return new(null);
            }

            var (migration, signs) = (Open(step.Id, stored.Order), stored.SignsOf(step.Attempt));
            var supervisor = new StepSupervisor(signs, step.HeedsCancel, settings.BeatEvery, clock);
            return await supervisor.RunAsync(stop => work(migration, signs, stop), cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            // Only our own messages are known not to quote content.
            var cause = error is StorageUnavailableException or IOException ? error.Message : error.StackTrace;
            span?.SetStatus(ActivityStatusCode.Error);
            LogFailed(step.Activity, step.Id, error.GetType().Name, cause);
            throw;
        }
    }

    /// <summary>Null for a step that comes after its migration was deleted, even if the id is in use again.</summary>
    private async Task<StoredMigration?> FindAsync(string id, Attempt attempt, CancellationToken cancellation)
    {
        var migration = await StoredMigration.FindAsync(id, Storage, cancellation);
        return migration?.Order.Token == attempt.Token ? migration : null;
    }

    /// <summary>The batches on one worker share a <see cref="Migration"/>, and with it the knowledge of which files are stored.</summary>
    private Migration Open(string id, MigrationOrder order) => open.GetOrCreate((id, order.Created), entry =>
    {
        entry.SlidingExpiration = TimeSpan.FromMinutes(5);
        var (exports, output, work) = (Storage.Exports(order.Source), Storage.Output(id), Storage.Work(id));
        var own = new MigrationStores(exports, output, work, stores.Files, Storage.Files, stores.Usage);
        return new Migration(order, own, document => LogDocument(id, document));
    })!;

    private void LogDocument(string id, DocumentOutcome document)
    {
        var level = document.Status == DocumentStatus.Failed ? LogLevel.Warning : LogLevel.Debug;
        if (log.IsEnabled(level))
        {
            var codes = string.Join(',', document.Fields.SelectMany(field => field.Findings).Select(finding => finding.Code).Distinct());
            var name = Printable.Line(document.Document);
            LogDocument(level, id, name, document.Status, codes);
        }
    }

    [LoggerMessage("Migration {MigrationId}: document {DocumentId} is {Status} [{FindingCodes}]")]
    private partial void LogDocument(LogLevel level, string migrationId, string documentId, DocumentStatus status, string findingCodes);

    [LoggerMessage(LogLevel.Information, "Migration {MigrationId}: batch {Batch} had {Documents} documents, {Images} images, {Failed} failed")]
    private partial void LogBatch(string migrationId, int batch, long documents, long images, long failed);

    // infra/alerts.bicep looks for these words.
    [LoggerMessage("Migration {MigrationId} is {State}: {Documents} documents, {Images} images, {Failed} failed")]
    private partial void LogFinished(
        LogLevel level, string migrationId, RunState state, long documents, long images, long failed);

    [LoggerMessage(LogLevel.Warning, "{Activity} of migration {MigrationId} failed with {ExceptionType}: {Cause}")]
    private partial void LogFailed(string activity, string migrationId, string exceptionType, string? cause);

    private sealed record Step(string Activity, string Id, Attempt Attempt, bool HeedsCancel = true);
}
