using DurableTask.AzureStorage;
using DurableTask.Core;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;
using TaskOrchestrationContext = Microsoft.DurableTask.TaskOrchestrationContext;

namespace Unembed.Cli.Durable;

/// <summary>Runs the orchestrators and activities on the engine that Durable Functions is built on.</summary>
internal sealed partial class DurableWorker(
    AzureStorageOrchestrationService engine,
    MigrationActivities activities,
    IMigrationScheduler scheduler,
    ILogger<DurableWorker> log) : BackgroundService
{
    private static readonly TimeSpan TryEvery = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var shims = DurableTaskShimFactory.Default;
        using var worker = new TaskHubWorker(engine) { ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails };
        worker.AddTaskOrchestrations(
            Orchestration<MigrationProgress>(TaskNames.Migrate, MigrationOrchestrator.RunAsync),
            Orchestration<WatchCall>(TaskNames.WatchMigration, WatchOrchestrator.RunAsync));
        worker.AddTaskActivities(
            Activity<MigrationProgress, Cancellable<PlanTotals>>(TaskNames.PlanBatches, activities.PlanBatchesAsync),
            Activity<BatchCall, Cancellable<MigrationCounts>>(TaskNames.RunBatch, activities.RunBatchAsync),
            Activity<MigrationProgress, Cancellable<MigrationCounts>>(
                TaskNames.FinishMigration, activities.FinishMigrationAsync),
            Activity<WatchCall, bool>(
                TaskNames.CheckMigration, (call, stop) => activities.CheckMigrationAsync(call, scheduler, stop)));

        await StartOnceStorageAnswersAsync(worker, stoppingToken);
        await Task.Delay(Timeout.Infinite, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await worker.StopAsync(isForced: true);

        ObjectCreator<TaskOrchestration> Orchestration<T>(
            string name, Func<TaskOrchestrationContext, T, Task<T>> run) =>
            new Creator<TaskOrchestration>(
                name,
                () => shims.CreateOrchestration<T, T>(name, async (context, input) => await run(context, input!)));

        ObjectCreator<TaskActivity> Activity<TIn, TOut>(string name, Func<TIn, CancellationToken, Task<TOut>> run) =>
            new Creator<TaskActivity>(name, () => shims.CreateActivity<TIn, TOut>(name, async (_, input) => await run(input!, stoppingToken)));
    }

    /// <summary>The routes answer 503 meanwhile, so storage that is down at the start need not keep the service from starting.</summary>
    private async Task StartOnceStorageAnswersAsync(TaskHubWorker worker, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                await engine.CreateIfNotExistsAsync().WaitAsync(stopping);
                await worker.StartAsync();
                return;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                LogWaiting(error.GetBaseException().GetType().Name);
                await Task.Delay(TryEvery, stopping);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Migrations wait for storage ({ExceptionType})")]
    private partial void LogWaiting(string exceptionType);

    private sealed class Creator<T> : ObjectCreator<T>
    {
        private readonly Func<T> create;

        public Creator(string name, Func<T> create) => (Name, Version, this.create) = (name, "", create);

        public override T Create() => create();
    }
}
