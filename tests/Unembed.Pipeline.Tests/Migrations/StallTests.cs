using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Unembed.Azure;
using Unembed.Pipeline.Migrations;
using static Unembed.Testing.Calls;

namespace Unembed.Pipeline.Tests.Migrations;

/// <summary>A migration on an engine that delivers nothing, with a clock that the test sets.</summary>
public sealed class StallTests : IAsyncLifetime
{
    private const string Id = "stuck";
    private const string Url = $"api/migrations/{Id}";

    private LocalService service = null!;
    private JsonNode started = null!;

    private MigrationActivities Activities => service.Services.GetRequiredService<MigrationActivities>();

    public async ValueTask InitializeAsync()
    {
        service = await LocalService.StartAsync("Unembed:Migrations:RecoveryTime=00:00:02");
        await service.Storage.Exports.UploadBlobAsync("site/a.html", new BinaryData(Img(TestImages.Png())));
        var order = JsonOf(new { id = Id, source = "site" });
        started = await service.Client.PostAsync("api/migrations", order).ReadAsync(HttpStatusCode.Accepted);
        service.Clock.Now = DateTimeOffset.UtcNow;
    }

    public ValueTask DisposeAsync() => service.DisposeAsync();

    [Fact]
    public async Task Status_WithNoWorker_SaysSoAndCancelStillEndsIt()
    {
        Assert.Contains("Unembed__BaseUrl", started.Text("warning"));
        Pass();
        Assert.Equal(started.Text("created"), (await StatusAsync()).Text("stalledSince"));

        Assert.Equal("cancelling", (await PostAsync("cancel")).Text("state"));
        await service.Client.PostAsync($"{Url}/resume", null).RefusedAsync(HttpStatusCode.Conflict, "being cancelled");
        Pass();
        Assert.Equal("cancelled", (await StatusAsync()).Text("state"));

        var resumed = await PostAsync("resume");
        Assert.Equal(("queued", null), (resumed.Text("state"), resumed["stalledSince"]));
    }

    [Fact]
    public async Task Resume_WithAnUndoFileButNoPlan_IsRefused()
    {
        var order = JsonOf(new { id = "patched", source = "site", patch = true });
        await service.Client.PostAsync("api/migrations", order).ReadAsync(HttpStatusCode.Accepted);
        await service.Client.PostAsync("api/migrations/patched/cancel", null).ReadAsync(HttpStatusCode.Accepted);
        await service.Storage.Migrations.UploadBlobAsync("patched/undo/site.sql", new BinaryData("-- The only copy"));
        Pass();

        await service.Client.PostAsync("api/migrations/patched/resume", null)
            .RefusedAsync(HttpStatusCode.Conflict, "has written an undo file");
    }

    [Fact]
    public async Task Check_ThatWaitedInTheQueueAsTheStepsDo_ReplacesNothing()
    {
        var (attempt, sent) = (await LatestAsync(), started["created"]!.GetValue<DateTimeOffset>());
        Pass();

        Assert.True(await CheckAsync(attempt, sent));
        Assert.Equal(attempt, await LatestAsync());
    }

    [Fact]
    public async Task Check_StalledAgainAndAgain_EndsInAFailureThatCanBeResumed()
    {
        for (var stalls = 0; stalls < MigrationControl.MaxStalls; stalls++)
        {
            Pass();
            Assert.False(await CheckAsync(await LatestAsync(), service.Clock.Now));
        }

        var failing = await LatestAsync();
        Assert.Equal(MigrationControl.MaxStalls, failing.Stalls);
        await Activities.FinishMigrationAsync(Progress(failing) with { Failures = 1 }, default);
        Assert.Equal("failed", (await StatusAsync()).Text("state"));

        await PostAsync("resume");
        var progress = await PlanAsync(await LatestAsync());
        await Activities.RunBatchAsync(new(Id, 0) { Attempt = progress.Attempt }, default);
        await Activities.FinishMigrationAsync(progress, default);
        var ended = await StatusAsync();
        Assert.Equal(("complete", 1), (ended.Text("state"), (int)ended["counts"]!["images"]!));
    }

    [Fact]
    public async Task Steps_DeliveredAfterTheirAttemptWasReplacedOrDeleted_DoNothing()
    {
        var replaced = await PlanAsync(await LatestAsync());
        Pass();
        await CheckAsync(replaced.Attempt, service.Clock.Now);
        Assert.Null((await Activities.FinishMigrationAsync(replaced with { IsCancelled = true }, default)).Value);

        var deleted = Progress(await LatestAsync());
        await PostAsync("cancel");
        Pass();
        Assert.Equal(HttpStatusCode.NoContent, (await service.Client.DeleteAsync(Url)).StatusCode);
        Assert.Null((await Activities.PlanBatchesAsync(deleted, default)).Value);

        var again = JsonOf(new { id = Id, source = "site" });
        await service.Client.PostAsync("api/migrations", again).ReadAsync(HttpStatusCode.Accepted);
        Assert.Null((await Activities.FinishMigrationAsync(deleted, default)).Value);
        Assert.Equal("queued", (await StatusAsync()).Text("state"));
    }

    [Fact]
    public async Task Migration_PartlyDeleted_IsNeitherAResultNorResumed()
    {
        await Activities.FinishMigrationAsync(Progress(await LatestAsync()), default);

        await (await FindAsync()).BeginDeletionAsync(default);

        var status = await StatusAsync();
        Assert.Equal(("failed", null), (status.Text("state"), status["report"]));
        await service.Client.PostAsync($"{Url}/resume", null).RefusedAsync(HttpStatusCode.Conflict, "partly deleted");
    }

    private static MigrationProgress Progress(Attempt attempt) => new(Id, 1, 1) { Attempt = attempt };

    private void Pass() => service.Clock.Now += TimeSpan.FromHours(1);

    private Task<JsonNode> StatusAsync() => service.Client.GetAsync(Url).ReadAsync();

    private Task<JsonNode> PostAsync(string action) =>
        service.Client.PostAsync($"{Url}/{action}", null).ReadAsync(HttpStatusCode.Accepted);

    private async Task<StoredMigration> FindAsync() =>
        (await StoredMigration.FindAsync(Id, new AzureMigrationStorage(service.Storage), default))!;

    private async Task<Attempt> LatestAsync() => await (await FindAsync()).ReadLatestAttemptAsync(default);

    private async Task<MigrationProgress> PlanAsync(Attempt attempt) =>
        Progress(attempt) with { Plan = (await Activities.PlanBatchesAsync(Progress(attempt), default)).Value! };

    private Task<bool> CheckAsync(Attempt attempt, DateTimeOffset sent) => Activities.CheckMigrationAsync(
        new(Id, attempt, TimeSpan.Zero) { Sent = sent },
        service.Services.GetRequiredService<IMigrationScheduler>(),
        default);
}
