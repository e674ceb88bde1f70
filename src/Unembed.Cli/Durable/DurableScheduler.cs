using System.Text.Json;
using DurableTask.AzureStorage;
using DurableTask.Core;
using DurableTask.Core.Exceptions;
using DurableTask.Core.History;
using Unembed.Azure;
using Unembed.Pipeline.Migrations;
using EngineStatus = DurableTask.Core.OrchestrationStatus;
using OrchestrationStatus = Unembed.Pipeline.Migrations.OrchestrationStatus;

namespace Unembed.Cli.Durable;

/// <summary>Controls orchestrations through the Durable Task Framework.</summary>
internal sealed class DurableScheduler(AzureStorageOrchestrationService engine, StorageAccount storage) : IMigrationScheduler
{
    public Task StartAsync(string name, string instance, object input, CancellationToken cancellation) =>
        CallAsync(() => TryStartAsync(name, instance, input), cancellation);

    public async Task<OrchestrationStatus?> FindAsync(string instance, CancellationToken cancellation) =>
        await CallAsync(() => engine.GetOrchestrationStateAsync(instance, allExecutions: false), cancellation)
            is [{ } state, ..]
            ? new OrchestrationStatus(
                state.OrchestrationStatus is EngineStatus.Completed or EngineStatus.Failed or EngineStatus.Terminated,
                string.IsNullOrEmpty(state.Status) ? null : JsonSerializer.Deserialize<MigrationProgress>(state.Status))
            : null;

    public Task TerminateAsync(string instance, CancellationToken cancellation) => CallAsync(
        async () =>
        {
            await engine.ForceTerminateTaskOrchestrationAsync(instance, reason: "");
            return true;
        },
        cancellation);

    public Task PurgeAsync(string instance, CancellationToken cancellation) =>
        CallAsync(() => engine.PurgeInstanceHistoryAsync(instance), cancellation);

    private async Task<bool> TryStartAsync(string name, string id, object input)
    {
        // The framework's own client would write the input with another serializer than the one the orchestrator reads it with.
        var instance = new OrchestrationInstance { InstanceId = id, ExecutionId = Guid.NewGuid().ToString("N") };
        var started = new ExecutionStartedEvent(-1, JsonSerializer.Serialize(input))
        {
            Name = name,
            Version = "",
            OrchestrationInstance = instance,
        };
        try
        {
            await engine.CreateTaskOrchestrationAsync(new TaskMessage { OrchestrationInstance = instance, Event = started }, Enum.GetValues<EngineStatus>());
            return true;
        }
        catch (OrchestrationAlreadyExistsException)
        {
            return false;
        }
    }

    private async Task<T> CallAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await StorageFaults.GuardAsync(deadline => call().WaitAsync(deadline), storage.Settings.Timeout, cancellation);
        }
        catch (Exception error)
            when (error is not StorageUnavailableException && error.InnerException is { } cause && StorageFaults.Translate(cause) is { } fault)
        {
            // The engine wraps the storage client's faults in a type of its own.
            throw fault;
        }
    }
}
