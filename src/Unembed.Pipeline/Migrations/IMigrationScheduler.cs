namespace Unembed.Pipeline.Migrations;

/// <summary>A host's way to the Durable Task engine.</summary>
internal interface IMigrationScheduler
{
    /// <summary>Starts an orchestration. If that instance exists, in any state, does nothing.</summary>
    Task StartAsync(string name, string instance, object input, CancellationToken cancellation);

    /// <summary>Null if the engine knows no such instance.</summary>
    Task<OrchestrationStatus?> FindAsync(string instance, CancellationToken cancellation);

    /// <summary>Asks the engine to end an instance. Its activities are not told.</summary>
    Task TerminateAsync(string instance, CancellationToken cancellation);

    /// <summary>Deletes the history of an instance that has ended.</summary>
    Task PurgeAsync(string instance, CancellationToken cancellation);
}

/// <param name="HasEnded">Whether the instance has completed, failed or been terminated.</param>
/// <param name="Progress">Its custom status; null until it first runs.</param>
internal sealed record OrchestrationStatus(bool HasEnded, MigrationProgress? Progress);
