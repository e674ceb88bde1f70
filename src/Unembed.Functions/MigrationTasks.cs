using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using Unembed.Azure;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;

namespace Unembed.Functions;

/// <summary>The orchestrators and their activities.</summary>
internal sealed class MigrationTasks(MigrationActivities activities, StorageAccount storage)
{
    [Function(TaskNames.Migrate)]
    public static Task<MigrationProgress> Migrate([OrchestrationTrigger] TaskOrchestrationContext context) =>
        MigrationOrchestrator.RunAsync(context, context.GetInput<MigrationProgress>()!);

    [Function(TaskNames.PlanBatches)]
    public Task<Cancellable<PlanTotals>> PlanBatches([ActivityTrigger] MigrationProgress progress, CancellationToken cancellation) =>
        activities.PlanBatchesAsync(progress, cancellation);

    [Function(TaskNames.RunBatch)]
    public Task<Cancellable<MigrationCounts>> RunBatch([ActivityTrigger] BatchCall call, CancellationToken cancellation) =>
        activities.RunBatchAsync(call, cancellation);

    [Function(TaskNames.FinishMigration)]
    public Task<Cancellable<MigrationCounts>> FinishMigration(
        [ActivityTrigger] MigrationProgress progress, CancellationToken cancellation) =>
        activities.FinishMigrationAsync(progress, cancellation);

    [Function(TaskNames.WatchMigration)]
    public static Task<WatchCall> WatchMigration([OrchestrationTrigger] TaskOrchestrationContext context) =>
        WatchOrchestrator.RunAsync(context, context.GetInput<WatchCall>()!);

    [Function(TaskNames.CheckMigration)]
    public Task<bool> CheckMigration(
        [ActivityTrigger] WatchCall call, [DurableClient] DurableTaskClient client, CancellationToken cancellation) =>
        activities.CheckMigrationAsync(
            call, new DurableClientScheduler(client, storage.Settings.Timeout), cancellation);
}
