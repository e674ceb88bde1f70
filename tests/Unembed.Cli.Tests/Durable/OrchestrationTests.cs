using System.Text.Json.Nodes;
using DurableTask.AzureStorage;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;
using Unembed.Reports;
using static Unembed.Cli.Tests.Durable.Interceptors;

namespace Unembed.Cli.Tests.Durable;

/// <summary>Migrations on the real engine and Azurite, disturbed in the ways that a cloud disturbs them.</summary>
public sealed class OrchestrationTests
{
    private static readonly MigrationSettings Settings = new() { BatchSize = UploadedSite.Batches };

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public async Task TwoWorkers_OnOneTaskHub_ShareOneRunWithAShortHistory()
    {
        using var site = await UploadedSite.CreateAsync();
        var settings = Settings with { ActivitiesPerGeneration = 10 };

        // Neither worker can read an export until the other has asked for one too. Planning reads the large ones.
        TaskCompletionSource[] arrived = [new(), new()];
        StorageInterceptor Meeting(int me) => Holding(request => Reads(request, "/site/pages"), () => arrived[me].TrySetResult(), arrived[1 - me].Task);
        await using var first = await InProcessService.StartAsync(site.Account.Through(Meeting(0)), settings with { ActivitiesAtOnce = 2 });
        await using var second = await InProcessService.StartAsync(site.Account.Through(Meeting(1)), settings with { ActivitiesAtOnce = 2 });

        await Task.WhenAll(UploadedSite.StartAsync(first.Migrations), UploadedSite.StartAsync(second.Migrations));
        var ended = await UploadedSite.WaitAsync(second.Migrations);

        await site.AssertSameAsACleanRunAsync();
        var instance = (await site.LatestAttemptAsync()).InstanceOf(UploadedSite.Id);
        var history = await first.Get<AzureStorageOrchestrationService>().GetOrchestrationHistoryAsync(instance, null);
        Assert.InRange(ended.Size.Batches, 17, 100);
        Assert.InRange(JsonNode.Parse(history)!.AsArray().Count(entry => (string?)entry!["Name"] == TaskNames.RunBatch), 1, 10);
        Assert.DoesNotContain("nodes.jsonl", history);
    }

    [Fact]
    public async Task Activities_EachDeliveredTwiceAtOnce_FinishAsACleanRunWould()
    {
        using var site = await UploadedSite.CreateAsync();
        await using var service = await InProcessService.StartAsync(site.Account, Settings);
        var order = new MigrationOrder { Id = UploadedSite.Id, Source = "site/", BaseUrl = "/files/", BatchSize = UploadedSite.Batches };
        await site.Storage.Orders.SettleAsync(MigrationIds.OrderName(UploadedSite.Id), order, Stop);
        var (activities, progress) = (service.Get<MigrationActivities>(), new MigrationProgress(UploadedSite.Id, 1, 1));

        while (!progress.Plan.IsWhole)
        {
            progress = progress with { Plan = (await TwiceAsync(() => activities.PlanBatchesAsync(progress, Stop))).Value! };
        }

        await Parallel.ForAsync(
            0, progress.Plan.Batches, Stop, async (number, stop) => await TwiceAsync(() => activities.RunBatchAsync(new(UploadedSite.Id, number), stop)));
        await activities.FinishMigrationAsync(progress, Stop);
        await activities.FinishMigrationAsync(progress, Stop);

        await site.AssertSameAsACleanRunAsync();
        Assert.Empty(await site.Storage.Work(UploadedSite.Id).ListAllAsync(Stop).ToListAsync(Stop));

        static async Task<T> TwiceAsync<T>(Func<Task<T>> activity) => Assert.Single((await Task.WhenAll(activity(), activity())).Distinct());
    }

    [Fact]
    public async Task Storage_FailingInEveryWay_OnlyDelaysACleanRun()
    {
        using var site = await UploadedSite.CreateAsync();
        var faults = new StorageFaultScript(seed: 1);
        await using var service = await InProcessService.StartAsync(site.Account.Through(new StorageInterceptor(faults.AnswerAsync)), Settings);

        await UploadedSite.StartAsync(service.Migrations);
        await UploadedSite.WaitAsync(service.Migrations);

        await site.AssertSameAsACleanRunAsync();
        Assert.Equal(Enum.GetValues<StorageFault>(), faults.Injected);
    }

    [Fact]
    public async Task Export_ReplacedUnderTheRun_IsReported()
    {
        using var site = await UploadedSite.CreateAsync();
        var (reached, replaced) = (new TaskCompletionSource(), new TaskCompletionSource());
        var holding = Holding(request => Reads(request, "/old.jsonl.gz"), () => reached.TrySetResult(), replaced.Task);
        await using var service = await InProcessService.StartAsync(site.Account.Through(holding), Settings);

        await UploadedSite.StartAsync(service.Migrations);
        await reached.Task.WaitAsync(AzuriteFixture.Patience, Stop);
        await site.Account.Exports.GetBlobClient("site/old.jsonl.gz").UploadAsync(new BinaryData("{}"), overwrite: true, Stop);
        replaced.SetResult();
        await UploadedSite.WaitAsync(service.Migrations);

        var changed = (await site.DownloadAsync()).Findings.Single(group => group.Code == "export-changed");
        Assert.Equal("old.jsonl.gz", Assert.Single(changed.Examples).Document);
    }

    [Fact]
    public async Task Cancel_WhileABatchHangs_LeavesAPartialReport()
    {
        using var site = await UploadedSite.CreateAsync();
        var holding = Holding(request => Reads(request, "/old.jsonl.gz"), () => { }, new TaskCompletionSource().Task);
        await using var service = await InProcessService.StartAsync(site.Account.Through(holding), Settings);

        await UploadedSite.StartAsync(service.Migrations);
        var live = await UploadedSite.WaitAsync(service.Migrations, until: status => status.Counts.Documents > 0);
        var cancelling = await service.Migrations.CancelAsync(UploadedSite.Id, Stop);
        var ended = await UploadedSite.WaitAsync(service.Migrations);

        var report = await site.DownloadAsync();
        Assert.Equal((MigrationState.Running, MigrationState.Cancelled, RunState.Cancelled), (live.State, ended.State, report.Run.State));
        Assert.InRange(cancelling.State, MigrationState.Cancelling, MigrationState.Cancelled);
        Assert.InRange(report.Totals.Documents, live.Counts.Documents, MixedSite.Documents - MixedSite.Rows);
    }
}
