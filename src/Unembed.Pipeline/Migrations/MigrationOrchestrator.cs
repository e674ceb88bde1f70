using Microsoft.DurableTask;
using Unembed.Migrations;

namespace Unembed.Pipeline.Migrations;

/// <summary>Plans a migration, fans out over its batches, and has the report written.</summary>
/// <remarks>
/// This code is replayed from history, so it must stay deterministic: no clock, no I/O, no settings.
/// An upgrade replays older histories against it, so the order of its calls must stay too.
/// </remarks>
internal static class MigrationOrchestrator
{
    /// <summary>One failed batch leaves the others to go on. This many mean that storage is out, and the rest would fail too.</summary>
    public const int MaxFailures = 8;

    /// <summary>Eight attempts over about three minutes, on top of the storage client's own.</summary>
    private static readonly TaskOptions Retries = TaskOptions.FromRetryPolicy(
        new RetryPolicy(maxNumberOfAttempts: 8, TimeSpan.FromSeconds(2), backoffCoefficient: 2, maxRetryInterval: TimeSpan.FromMinutes(1)));

    public static async Task<MigrationProgress> RunAsync(TaskOrchestrationContext context, MigrationProgress progress)
    {
        progress = await PlanAsync(context, progress);
        progress = await FanOutAsync(context, progress);
        if (NeedsPlanning(progress) || HasBatchesLeft(progress))
        {
            context.ContinueAsNew(progress, preserveUnprocessedEvents: false);
            return progress;
        }

        context.SetCustomStatus(progress);
        await context.CallActivityAsync(TaskNames.FinishMigration, progress, Retries);
        return progress;
    }

    private static async Task<MigrationProgress> PlanAsync(TaskOrchestrationContext context, MigrationProgress progress)
    {
        for (var calls = 0; calls < progress.ActivitiesPerGeneration && NeedsPlanning(progress); calls++)
        {
            context.SetCustomStatus(progress);
            progress = await CallAsync<PlanTotals>(context, TaskNames.PlanBatches, progress) switch
            {
                null => progress with { Failures = MaxFailures },
                { Value: null } => progress with { IsCancelled = true },
                { Value: var plan } => progress with { Plan = plan },
            };
        }

        return progress;
    }

    private static async Task<MigrationProgress> FanOutAsync(TaskOrchestrationContext context, MigrationProgress progress)
    {
        var end = progress.BatchesStarted + progress.ActivitiesPerGeneration;
        var running = new List<Task<Cancellable<MigrationCounts>?>>();
        while (true)
        {
            while (running.Count < progress.BatchesAtOnce && progress.BatchesStarted < end && HasBatchesLeft(progress))
            {
                var call = new BatchCall(progress.Id, progress.BatchesStarted) { Attempt = progress.Attempt };
                running.Add(CallAsync<MigrationCounts>(context, TaskNames.RunBatch, call));
                progress = progress with { BatchesStarted = progress.BatchesStarted + 1 };
            }

            // Nothing may be left running: a new generation would never hear of its result.
            if (running.Count == 0)
            {
                return progress;
            }

            context.SetCustomStatus(progress);
            var finished = await Task.WhenAny(running);
            running.Remove(finished);
            progress = await finished switch
            {
                null => progress with { Failures = progress.Failures + 1 },
                { Value: null } => progress with { IsCancelled = true },
                { Value: var counts } => progress with { BatchesDone = progress.BatchesDone + 1, Counts = progress.Counts + counts },
            };
        }
    }

    /// <returns>Null if every attempt failed. The activity has logged why.</returns>
    private static async Task<Cancellable<T>?> CallAsync<T>(TaskOrchestrationContext context, string activity, object input)
        where T : class
    {
        try
        {
            return await context.CallActivityAsync<Cancellable<T>>(activity, input, Retries);
        }
        catch (TaskFailedException)
        {
            return null;
        }
    }

    private static bool NeedsPlanning(MigrationProgress progress) => MayGoOn(progress) && !progress.Plan.IsWhole;

    private static bool HasBatchesLeft(MigrationProgress progress) =>
        MayGoOn(progress) && progress.Plan.IsWhole && progress.BatchesStarted < progress.Plan.Batches;

    private static bool MayGoOn(MigrationProgress progress) => !progress.IsCancelled && progress.Failures < MaxFailures;
}
