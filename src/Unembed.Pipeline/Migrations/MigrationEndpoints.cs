using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Pipeline.Http;
using Unembed.Reports;

namespace Unembed.Pipeline.Migrations;

/// <summary>The migration routes. The scheduler comes with each call, as a Functions binding gives it.</summary>
internal sealed class MigrationEndpoints(
    MigrationOrders orders,
    IMigrationStorage storage,
    MigrationStatusReader statuses,
    MigrationControl control,
    RequestOptions options)
{
    private const int ReadsAtOnce = 16;

    /// <summary>Well within the time that Azure and clients give a request.</summary>
    private static readonly TimeSpan LongestDeletion = TimeSpan.FromMinutes(1);

    private static readonly ReportFormat[] ReportFormats =
    [
        new("json", "application/json", OutputNames.Report),
        new("html", "text/html", OutputNames.ReportPage),
        new("csv", "text/csv", OutputNames.Findings),
    ];

    public async Task<IResult> StartAsync(HttpRequest request, IMigrationScheduler scheduler)
    {
        var migration = await orders.PlaceAsync(request);
        var status = await ScheduleAsync(migration, scheduler, request.HttpContext.RequestAborted);
        return Accepted(request, status with { Warning = options.WarningAbout(status.BaseUrl, request) });
    }

    public async Task<IResult> ListAsync(HttpRequest request, IMigrationScheduler scheduler)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var all = new ConcurrentBag<MigrationStatus>();
        await Parallel.ForEachAsync(
            orders.ListIdsAsync(cancellation),
            new ParallelOptions { MaxDegreeOfParallelism = ReadsAtOnce, CancellationToken = cancellation },
            async (id, stop) =>
            {
                // One can be deleted while the list is made.
                if (await StoredMigration.FindAsync(id, storage, stop) is { } migration)
                {
                    all.Add((await statuses.ReadAsync(migration, scheduler, stop)).Status);
                }
            });
        return Results.Json(new MigrationList([.. all.OrderByDescending(status => status.Created)]), StoredJson.Compact);
    }

    public async Task<IResult> StatusAsync(HttpRequest request, string id, IMigrationScheduler scheduler) =>
        Results.Json((await ReadAsync(request, id, scheduler)).Status, StoredJson.Compact);

    /// <param name="request">The request, whose <c>format</c> parameter or <c>Accept</c> header chooses JSON, HTML or CSV.</param>
    /// <param name="id">The migration.</param>
    /// <param name="bound">The storage to read the report from, where a binding gives it.</param>
    public async Task<IResult> ReportAsync(HttpRequest request, string id, IMigrationStorage? bound = null)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var format = FormatFor(request);
        var migration = await orders.FindAsync(id, cancellation);
        var attempt = await migration.ReadLatestAttemptAsync(cancellation);
        var hasReport = await migration.TryReadReportAsync(attempt, cancellation) is not null;
        var report = (hasReport ? await (bound ?? storage).Output(id).TryOpenAsync(format.File, cancellation) : null)
            ?? throw Conflict($"The migration '{id}' has no report yet. Its status says when it has ended.");

        var headers = request.HttpContext.Response.Headers;
        headers.ContentSecurityPolicy = $"{ReportPage.ContentSecurityPolicy}; sandbox";
        headers.CacheControl = "no-store";
        return Results.Stream(report, $"{format.MediaType}; charset=utf-8", format.File == OutputNames.Findings ? format.File : null);
    }

    public async Task<IResult> CancelAsync(HttpRequest request, string id, IMigrationScheduler scheduler)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var standing = await ReadAsync(request, id, scheduler);
        if (standing.Status.State is MigrationState.Complete or MigrationState.Failed)
        {
            throw Conflict($"The migration '{id}' has ended already.");
        }

        await control.CancelAsync(standing, cancellation);
        return Accepted(request, await ScheduleAsync(standing.Migration, scheduler, cancellation));
    }

    /// <summary>One that is under way is left to go on, so the request is safe to send again.</summary>
    public async Task<IResult> ResumeAsync(HttpRequest request, string id, IMigrationScheduler scheduler)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var standing = await ReadAsync(request, id, scheduler);
        if (await FindObstacleToResumingAsync(standing, cancellation) is { } obstacle)
        {
            throw Conflict($"The migration '{id}' {obstacle}");
        }

        if (standing.Status.HasEnded())
        {
            await control.ResumeAsync(standing, scheduler, cancellation);
        }

        return Accepted(request, await ScheduleAsync(standing.Migration, scheduler, cancellation));
    }

    /// <summary>Answers 204 once all is gone, or 202 if there is more than one request has time for.</summary>
    public async Task<IResult> DeleteAsync(HttpRequest request, string id, IMigrationScheduler scheduler)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var standing = await ReadAsync(request, id, scheduler);
        if (!standing.Status.HasEnded())
        {
            throw Conflict($"The migration '{id}' has not ended. Cancel it, and delete it once it has.");
        }

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(LongestDeletion);
        try
        {
            await control.DeleteAsync(standing, scheduler, deadline.Token);
            return Results.NoContent();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return Accepted(request, (await ReadAsync(request, id, scheduler)).Status);
        }
    }

    private static ProblemException Conflict(string detail) => new(StatusCodes.Status409Conflict, detail);

    private static IResult Accepted(HttpRequest request, MigrationStatus status)
    {
        request.HttpContext.Response.Headers.Location = $"{request.Origin()}{Routes.StartMigration.Path}/{status.Id}";
        return Results.Json(status, StoredJson.Compact, statusCode: StatusCodes.Status202Accepted);
    }

    private static ReportFormat FormatFor(HttpRequest request) => request.Parameter("format") is { } name
        ? ReportFormats.FirstOrDefault(format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw ProblemException.BadRequest("The parameter format must be json, html or csv.")
        : request.GetTypedHeaders().Accept
            .OrderByDescending(accepted => accepted.Quality ?? 1)
            .SelectMany(accepted => ReportFormats.Where(format => accepted.MediaType.Equals(format.MediaType, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(ReportFormats[0]);

    private async Task<string?> FindObstacleToResumingAsync(Standing standing, CancellationToken cancellation)
    {
        var source = standing.Status.Source;
        return standing switch
        {
            { IsBeingDeleted: true } => "is partly deleted. Delete it again.",
            { Status.State: MigrationState.Complete } => "is complete, so there is nothing to resume.",
            { Status.State: MigrationState.Cancelling } => "is being cancelled. Resume it once it has ended.",
            _ when standing.Status.HasEnded() && await CouldReplaceAnUndoAsync(standing.Migration, cancellation) =>
                "has written an undo file, and its scratch data has expired. Starting over could replace that file. "
                + "Migrate again under a new id.",
            _ when await storage.Exports(source).ListAllAsync(cancellation).AnyAsync(cancellation) => null,
            _ => $"has lost its exports: no blob's name begins with '{source}'. Migrate again under a new id.",
        };
    }

    /// <summary>
    /// A plan holds each export to one version. Without one, a newer dump of the same name would be read.
    /// </summary>
    private async Task<bool> CouldReplaceAnUndoAsync(StoredMigration migration, CancellationToken cancellation)
    {
        if (!migration.Order.Patch || await MigrationPlan.IsBegunAsync(storage.Work(migration.Id), cancellation))
        {
            return false;
        }

        return await storage.Output(migration.Id).ListAllAsync(cancellation)
            .AnyAsync(entry => entry.Name.StartsWith(OutputNames.Undo, StringComparison.Ordinal), cancellation);
    }

    /// <summary>Sees to it that it runs. The request that stored it may have failed before starting it.</summary>
    private async Task<MigrationStatus> ScheduleAsync(
        StoredMigration migration, IMigrationScheduler scheduler, CancellationToken cancellation)
    {
        var standing = await statuses.ReadAsync(migration, scheduler, cancellation);
        await control.ScheduleAsync(standing, scheduler, cancellation);
        return standing.Status;
    }

    private async Task<Standing> ReadAsync(HttpRequest request, string id, IMigrationScheduler scheduler)
    {
        var cancellation = request.HttpContext.RequestAborted;
        return await statuses.ReadAsync(await orders.FindAsync(id, cancellation), scheduler, cancellation);
    }

    private sealed record ReportFormat(string Name, string MediaType, string File);
}
