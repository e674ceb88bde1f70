using Microsoft.DurableTask;

namespace Unembed.Pipeline.Migrations;

/// <summary>Has an attempt checked on a durable timer, for as long as it lasts.</summary>
/// <remarks>
/// The engine can lose an activity. If storage fails both the delivery of its result and the return of its message to
/// the queue, the worker keeps the message on its list of running ones, and drops every redelivery until it restarts.
/// An orchestration can neither end nor start afresh while an activity is open, so a time-out inside the migration's
/// own would not help: only a new attempt does. A check can be lost in the same way, so none is waited for.
/// </remarks>
internal static class WatchOrchestrator
{
    private const int ChecksPerGeneration = 20;

    public static async Task<WatchCall> RunAsync(TaskOrchestrationContext context, WatchCall call)
    {
        var open = new List<Task<bool>>();
        for (var checks = 0; ; checks++)
        {
            await context.CreateTimer(call.Every, CancellationToken.None);
            foreach (var answered in open.FindAll(check => check.IsCompleted))
            {
                open.Remove(answered);
                if (!await answered)
                {
                    return call;
                }
            }

            if (checks >= ChecksPerGeneration && open.Count == 0)
            {
                context.ContinueAsNew(call, preserveUnprocessedEvents: false);
                return call;
            }

            open.Add(NeedsWatchingAsync(context, call with { Sent = context.CurrentUtcDateTime }));
        }
    }

    private static async Task<bool> NeedsWatchingAsync(TaskOrchestrationContext context, WatchCall call)
    {
        try
        {
            return await context.CallActivityAsync<bool>(TaskNames.CheckMigration, call);
        }
        catch (TaskFailedException)
        {
            return true;
        }
    }
}

/// <param name="Id">The migration.</param>
/// <param name="Attempt">The attempt to watch.</param>
/// <param name="Every">The time between checks.</param>
internal sealed record WatchCall(string Id, Attempt Attempt, TimeSpan Every)
{
    /// <summary>When this check joined the queue.</summary>
    public DateTimeOffset Sent { get; init; }
}
