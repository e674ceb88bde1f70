using DurableTask.Core.Exceptions;
using Grpc.Core;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using Unembed.Azure;
using Unembed.Pipeline.Migrations;

namespace Unembed.Functions;

/// <summary>Controls orchestrations through the Functions host, which holds the Durable Task engine.</summary>
/// <param name="client">From a binding.</param>
/// <param name="timeout">How long a call may take. Left to itself, the engine retries storage for minutes.</param>
internal sealed class DurableClientScheduler(DurableTaskClient client, TimeSpan timeout) : IMigrationScheduler
{
    public async Task StartAsync(string name, string instance, object input, CancellationToken cancellation)
    {
        // By default an instance that has ended would be replaced, and run again.
        var once =
            new StartOrchestrationOptions(instance).WithDedupeStatuses(Enum.GetValues<OrchestrationRuntimeStatus>());
        try
        {
            await CallAsync(
                stop => client.ScheduleNewOrchestrationInstanceAsync(name, input, once, stop), cancellation);
        }
        catch (OrchestrationAlreadyExistsException)
        {
            // Another request for the same id came first.
        }
    }

    public async Task<OrchestrationStatus?> FindAsync(string instance, CancellationToken cancellation)
    {
        var found = await CallAsync(stop => client.GetInstanceAsync(instance, true, stop), cancellation);
        return found is null ? null : new(found.IsCompleted, found.ReadCustomStatusAs<MigrationProgress>());
    }

    public Task TerminateAsync(string instance, CancellationToken cancellation) => CallAsync(
        async stop =>
        {
            try
            {
                await client.TerminateInstanceAsync(instance, output: null, stop);
                return true;
            }
            catch (RpcException error) when (error.StatusCode is StatusCode.FailedPrecondition or StatusCode.NotFound)
            {
                // It has ended meanwhile.
                return false;
            }
        },
        cancellation);

    public Task PurgeAsync(string instance, CancellationToken cancellation) =>
        CallAsync(stop => client.PurgeInstanceAsync(instance, stop), cancellation);

    private async Task<T> CallAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await StorageFaults.GuardAsync(call, timeout, cancellation);
        }
        catch (RpcException error)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new StorageUnavailableException(
                $"Durable Functions failed ({error.StatusCode}: {error.Status.Detail}). "
                + "Either it cannot use storage, or the Functions host is too old for it. The host's log says more.",
                error);
        }
    }
}
