using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Pipeline.Migrations;

/// <summary>What the migration routes answer.</summary>
internal sealed record MigrationStatus
{
    public required string Id { get; init; }

    public required MigrationState State { get; init; }

    public required string Source { get; init; }

    public required string Policy { get; init; }

    public required string BaseUrl { get; init; }

    public required bool DryRun { get; init; }

    public required DateTimeOffset Created { get; init; }

    public DateTimeOffset? Finished { get; init; }

    /// <summary>When it was last worked on, if nothing has moved for a while.</summary>
    public DateTimeOffset? StalledSince { get; init; }

    /// <summary>Why it failed, or why it has no report.</summary>
    public string? Error { get; init; }

    /// <summary>In the answer to a start: a choice that the operator may regret.</summary>
    public string? Warning { get; init; }

    /// <summary>The size of the work, which grows while it is being planned.</summary>
    public required MigrationSize Size { get; init; }

    /// <summary>What is done so far; in the end, the report's totals.</summary>
    public required MigrationCounts Counts { get; init; }

    /// <summary>The report's path, once there is one.</summary>
    public string? Report { get; init; }

    public bool HasEnded() => State is MigrationState.Complete or MigrationState.Cancelled or MigrationState.Failed;
}

internal sealed record MigrationSize(long Exports, long Bytes, int Batches, int BatchesDone);

internal sealed record MigrationList(IReadOnlyList<MigrationStatus> Migrations);

/// <summary>The last three are those of <see cref="RunState"/>.</summary>
internal enum MigrationState
{
    Queued,
    Planning,
    Running,
    Cancelling,
    Reporting,
    Complete,
    Cancelled,
    Failed,
}
