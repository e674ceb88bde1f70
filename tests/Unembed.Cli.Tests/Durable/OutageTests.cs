using Unembed.Pipeline.Migrations;
using static Unembed.Cli.Tests.Durable.Interceptors;

namespace Unembed.Cli.Tests.Durable;

public sealed class OutageTests
{
    private static readonly MigrationSettings Settings = new()
    {
        BatchSize = new() { Bytes = 200_000 },
        RecoveryTime = TimeSpan.FromSeconds(6),
    };

    [Fact]
    public async Task Storage_OutWhileABatchEnds_LosesItsMessageAndStillFinishesAsACleanRunWould()
    {
        using var site = await UploadedSite.CreateAsync();
        using var link = new StorageProxy();
        var (reached, isOut) = (new TaskCompletionSource(), new TaskCompletionSource());
        var holding = Holding(request => Reads(request, "/old.jsonl.gz"), () => reached.TrySetResult(), isOut.Task);
        await using var service = await InProcessService.StartAsync(link.To(site.Account).Through(holding), Settings);
        await UploadedSite.StartAsync(service.Migrations);
        await reached.Task.WaitAsync(AzuriteFixture.Patience);

        link.IsOut = true;
        isOut.SetResult();
        await Wait.UntilAsync(() => link.Refused.Any(PutsAStepBack));
        link.IsOut = false;
        await UploadedSite.WaitAsync(service.Migrations);

        await site.AssertSameAsACleanRunAsync();
        Assert.NotEqual(0, (await site.LatestAttemptAsync()).Number);
    }

    /// <summary>The engine hides a message for two seconds the first time that it gives up on it.</summary>
    private static bool PutsAStepBack(string request) =>
        request.StartsWith("PUT", StringComparison.Ordinal)
        && request.Contains("-workitems/", StringComparison.Ordinal)
        && request.Contains("visibilitytimeout=2", StringComparison.Ordinal);
}
