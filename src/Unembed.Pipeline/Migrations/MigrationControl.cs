using Microsoft.Extensions.Logging;
using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Pipeline.Migrations;

/// <summary>Starts, cancels, replaces and deletes attempts. Each change may be repeated, cut short or raced.</summary>
internal sealed partial class MigrationControl(
    MigrationStatusReader statuses, MigrationSettings settings, TimeProvider clock, ILogger<MigrationControl> log)
{
    /// <summary>After this many stalls with nothing gained, one more attempt writes the report of a failure.</summary>
    public const int MaxStalls = 5;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// Starts the latest attempt and its watch, unless they have been started or are no longer needed.
    /// </summary>
    public async Task ScheduleAsync(Standing standing, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        if (standing.LastMoved is null)
        {
            return;
        }

        var (id, attempt) = (standing.Migration.Id, standing.Attempt);
        var watch = new WatchCall(id, attempt, settings.CheckEvery);
        await scheduler.StartAsync(TaskNames.WatchMigration, attempt.WatchOf(id), watch, cancellation);
        if (standing.Orchestration is null)
        {
            var input = new MigrationProgress(id, settings.BatchesAtOnce, settings.ActivitiesPerGeneration)
            {
                Attempt = attempt,
                Plan = attempt.Plan,
                Failures = attempt.Stalls < MaxStalls ? 0 : MigrationOrchestrator.MaxFailures,
            };
            await scheduler.StartAsync(TaskNames.Migrate, attempt.InstanceOf(id), input, cancellation);
        }
    }

    public async Task CancelAsync(Standing standing, CancellationToken cancellation)
    {
        // The beat gives the workers their time to answer, however long they have been silent.
        if (!await standing.Signs.IsCancelledAsync(cancellation))
        {
            await standing.Signs.BeatAsync(clock.GetUtcNow(), cancellation);
            await standing.Signs.CancelAsync(cancellation);
        }
    }

    /// <summary>Adds an attempt to a migration that has failed or been cancelled.</summary>
    public async Task ResumeAsync(Standing standing, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        var (migration, attempt) = (standing.Migration, standing.Attempt);
        var hasPlan = await MigrationPlan.IsBegunAsync(migration.Storage.Work(migration.Id), cancellation);
        if (!hasPlan)
        {
            // Scratch data expires, the oldest first. Journals that have outlived their plan may not fit a new one.
            await migration.Storage.DeleteWorkAsync(migration.Id, cancellation);
        }

        var next = After(standing) with
        {
            Resumes = attempt.Resumes + 1,
            Stalls = 0,
            Plan = hasPlan ? standing.Plan : new(),
            StaleReport = standing.Report?.Run.Finished ?? attempt.StaleReport,
        };
        await migration.AddAsync(next, cancellation);
        await EndAsync(migration, attempt, scheduler, cancellation);
    }

    /// <summary>Replaces an attempt that has stalled.</summary>
    /// <remarks>
    /// The check came through the same queue as the steps. So if nothing had moved for a while when it was sent, nor
    /// has since, the steps are lost, and not merely waiting behind another migration's.
    /// </remarks>
    /// <returns>Whether the attempt still needs watching.</returns>
    public async Task<bool> CheckAsync(
        StoredMigration migration, WatchCall call, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        var standing = await statuses.ReadAsync(migration, scheduler, cancellation);
        if (standing.Attempt.Number == call.Attempt.Number)
        {
            var hasStalled = call.Sent - standing.LastMoved > settings.StallTime;
            if (!hasStalled)
            {
                return standing.LastMoved is not null;
            }

            await AddAttemptAfterStallAsync(standing, cancellation);
        }

        await EndAsync(migration, call.Attempt, scheduler, cancellation);
        var latest = await statuses.ReadAsync(migration, scheduler, cancellation);
        await ScheduleAsync(latest, scheduler, cancellation);
        return false;
    }

    /// <summary>Deletes a migration that has ended. Of its exports, only an upload made for it alone goes too.</summary>
    public async Task DeleteAsync(Standing standing, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        var (migration, id) = (standing.Migration, standing.Migration.Id);
        await migration.BeginDeletionAsync(cancellation);
        await standing.Signs.CloseAsync(cancellation);
        var instances = Enumerable.Range(0, standing.Attempt.Number + 1)
            .Select(number => standing.Attempt with { Number = number })
            .SelectMany(attempt => new[] { attempt.InstanceOf(id), attempt.WatchOf(id) });
        await Task.WhenAll(instances.Select(instance => PurgeAsync(instance, scheduler, cancellation)));

        if (migration.Order.Source == MigrationIds.UploadPrefix(id) && !await IsSharedAsync(migration, cancellation))
        {
            await migration.Storage.DeleteExportsAsync(migration.Order.Source, cancellation);
        }

        await migration.Storage.DeleteAsync(id, cancellation);
        LogDeleted(id);
    }

    /// <summary>Whether another migration reads any of the same exports.</summary>
    private static async Task<bool> IsSharedAsync(StoredMigration migration, CancellationToken cancellation)
    {
        var (orders, source) = (migration.Storage.Orders, migration.Order.Source);
        await foreach (var entry in orders.ListAllAsync(cancellation))
        {
            var other = await orders.TryReadJsonAsync<MigrationOrder>(entry.Name, cancellation);
            if (other is not null && other.Id != migration.Id && Overlap(source, other.Source))
            {
                return true;
            }
        }

        return false;

        static bool Overlap(string one, string other) =>
            one.StartsWith(other, StringComparison.Ordinal) || other.StartsWith(one, StringComparison.Ordinal);
    }

    private static async Task EndAsync(
        StoredMigration migration, Attempt attempt, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        await migration.SignsOf(attempt).CloseAsync(cancellation);
        await TerminateAsync(attempt.InstanceOf(migration.Id), scheduler, cancellation);
    }

    private static async Task TerminateAsync(
        string instance, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        if (await scheduler.FindAsync(instance, cancellation) is { HasEnded: false })
        {
            await scheduler.TerminateAsync(instance, cancellation);
        }
    }

    /// <summary>
    /// If no worker ends the instance in time its history stays, under a name that is never used again.
    /// </summary>
    private async Task PurgeAsync(string instance, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        await TerminateAsync(instance, scheduler, cancellation);
        for (var waited = TimeSpan.Zero; waited < settings.BeatEvery; waited += LookEvery)
        {
            var orchestration = await scheduler.FindAsync(instance, cancellation);
            if (orchestration is not { HasEnded: false })
            {
                await (orchestration is null ? Task.CompletedTask : scheduler.PurgeAsync(instance, cancellation));
                return;
            }

            await Task.Delay(LookEvery, cancellation);
        }
    }

    private async Task AddAttemptAfterStallAsync(Standing standing, CancellationToken cancellation)
    {
        var (attempt, done) = (standing.Attempt, standing.Status.Size.BatchesDone);
        if (attempt.Stalls >= MaxStalls)
        {
            LogGivenUp(standing.Migration.Id);
            return;
        }

        var hasGained = done > attempt.BatchesDone || standing.Plan != attempt.Plan;
        var next = After(standing) with
        {
            Stalls = hasGained ? 0 : attempt.Stalls + 1,
            BatchesDone = Math.Max(done, attempt.BatchesDone),
        };
        await standing.Migration.AddAsync(next, cancellation);
        LogStalled(standing.Migration.Id, next.Number);
    }

    private Attempt After(Standing standing) => standing.Attempt with
    {
        Number = standing.Attempt.Number + 1,
        Started = clock.GetUtcNow(),
        Plan = standing.Plan,
    };

    [LoggerMessage(LogLevel.Warning, "Migration {MigrationId} has stalled, and goes on as attempt {Attempt}")]
    private partial void LogStalled(string migrationId, int attempt);

    // infra/alerts.bicep looks for these words.
    [LoggerMessage(LogLevel.Error, "Migration {MigrationId} is Failed: it stalled at every attempt, and has no report")]
    private partial void LogGivenUp(string migrationId);

    [LoggerMessage(LogLevel.Information, "Migration {MigrationId} is deleted")]
    private partial void LogDeleted(string migrationId);
}
