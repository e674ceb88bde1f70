using Unembed.Migrations;

namespace Unembed.Pipeline.Migrations;

/// <summary>The orchestration's whole state: its input, its live status and its result. It holds one name and counters.</summary>
/// <param name="Id">The migration.</param>
/// <param name="BatchesAtOnce">The width of the fan-out.</param>
/// <param name="ActivitiesPerGeneration">After this many, the orchestration starts afresh from its counters, which bounds its history.</param>
internal sealed record MigrationProgress(string Id, int BatchesAtOnce, int ActivitiesPerGeneration)
{
    public int FormatVersion { get; init; } = StoredJson.FormatVersion;

    public Attempt Attempt { get; init; } = new();

    public PlanTotals Plan { get; init; } = new();

    /// <summary>Also the number of the next batch to start.</summary>
    public int BatchesStarted { get; init; }

    public int BatchesDone { get; init; }

    /// <summary>Activities that failed at every attempt.</summary>
    public int Failures { get; init; }

    public bool IsCancelled { get; init; }

    public MigrationCounts Counts { get; init; } = new();
}

/// <summary>Names one batch for an activity, which finds its content in the plan.</summary>
internal sealed record BatchCall(string Id, int Number)
{
    public Attempt Attempt { get; init; } = new();
}

/// <summary>The result of an activity that gives up when its migration is cancelled or its attempt is over.</summary>
/// <param name="Value">Null if it gave up.</param>
internal sealed record Cancellable<T>(T? Value)
    where T : class;
