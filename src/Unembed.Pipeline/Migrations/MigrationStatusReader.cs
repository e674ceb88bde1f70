using Unembed.Migrations;
using Unembed.Pipeline.Http;
using Unembed.Reports;

namespace Unembed.Pipeline.Migrations;

/// <summary>
/// Tells how a migration stands: from its report, which outlives the history, and else from the engine.
/// </summary>
internal sealed class MigrationStatusReader(MigrationSettings settings, TimeProvider clock)
{
    private const string NoReport = "It ended before it could write a report. The service's log gives the cause.";
    private const string NoWorker = "No worker has answered, so it has no report yet.";
    private const string PartlyDeleted = "It is partly deleted. Delete it again.";

    public async Task<Standing> ReadAsync(
        StoredMigration migration, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        // In this order, an orchestration that has ended and has no report will never have one.
        var attempt = await migration.ReadLatestAttemptAsync(cancellation);
        var orchestration = await scheduler.FindAsync(attempt.InstanceOf(migration.Id), cancellation);
        var report = await migration.TryReadReportAsync(attempt, cancellation);
        var status = Describe(migration, attempt, orchestration?.Progress);
        var standing = new Standing(migration, attempt, orchestration, status) { Report = report };

        if (await migration.IsBeingDeletedAsync(cancellation))
        {
            return standing with { Status = Failed(status, PartlyDeleted), IsBeingDeleted = true };
        }

        if (report is not null)
        {
            return standing with { Status = Ended(status, report) };
        }

        if (orchestration is not { HasEnded: true })
        {
            return await UnderWayAsync(standing, cancellation);
        }

        // It has not failed if another attempt has just taken its place.
        var isReplaced = (await migration.ReadLatestAttemptAsync(cancellation)).Number > attempt.Number;
        return isReplaced
            ? await ReadAsync(migration, scheduler, cancellation)
            : standing with { Status = Failed(status, NoReport) };
    }

    private static MigrationStatus Describe(StoredMigration migration, Attempt attempt, MigrationProgress? progress)
    {
        var (order, plan) = (migration.Order, progress?.Plan ?? attempt.Plan);
        return new MigrationStatus
        {
            Id = migration.Id,
            State = StateOf(progress),
            Source = order.Source,
            Policy = order.Policy?.Name ?? "none",
            BaseUrl = order.BaseUrl,
            DryRun = order.DryRun,
            Created = order.Created,
            Size = new MigrationSize(plan.Exports, plan.Bytes, plan.Batches, progress?.BatchesDone ?? 0),
            Counts = progress?.Counts ?? new(),
        };
    }

    private static MigrationState StateOf(MigrationProgress? progress) => progress switch
    {
        null => MigrationState.Queued,
        { Plan.IsWhole: false } => MigrationState.Planning,
        _ when progress.BatchesDone + progress.Failures < progress.Plan.Batches => MigrationState.Running,
        _ => MigrationState.Reporting,
    };

    private static MigrationStatus Failed(MigrationStatus status, string error) =>
        status with { State = MigrationState.Failed, Error = error };

    private static MigrationStatus Ended(MigrationStatus status, MigrationReport report) => status with
    {
        State = Enum.Parse<MigrationState>(report.Run.State.ToString()),
        Finished = report.Run.Finished,
        Error = report.Run.Error,
        Counts = MigrationCounts.Of(report.Totals),
        Report = Routes.GetMigrationReport.Path.Replace("{id}", status.Id, StringComparison.Ordinal),
    };

    private async Task<Standing> UnderWayAsync(Standing standing, CancellationToken cancellation)
    {
        // In this order, since a request to cancel gives a sign of life first.
        var isCancelled = await standing.Signs.IsCancelledAsync(cancellation);
        var beat = await standing.Signs.ReadLastBeatAsync(cancellation);
        var started = standing.Attempt.Started ?? standing.Migration.Order.Created;
        var moved = beat > started ? beat.Value : started;
        var silence = clock.GetUtcNow() - moved;

        var status = standing.Status with
        {
            State = isCancelled ? MigrationState.Cancelling : standing.Status.State,
            StalledSince = silence > settings.StallTime ? moved : null,
        };
        if (isCancelled && silence > settings.CancelTime)
        {
            status = standing.Status with { State = MigrationState.Cancelled, Error = NoWorker };
        }

        return standing with { Status = status, LastMoved = moved };
    }
}

/// <summary>A migration's status, and what it was worked out from.</summary>
internal sealed record Standing(
    StoredMigration Migration, Attempt Attempt, OrchestrationStatus? Orchestration, MigrationStatus Status)
{
    public MigrationReport? Report { get; init; }

    public bool IsBeingDeleted { get; init; }

    /// <summary>The last sign of life; null once the attempt has nothing left to do, not even a report.</summary>
    public DateTimeOffset? LastMoved { get; init; }

    public AttemptSigns Signs => Migration.SignsOf(Attempt);

    public PlanTotals Plan => Orchestration?.Progress?.Plan ?? Attempt.Plan;
}
