using Unembed.Cli.Migrating;

namespace Unembed.Cli.Tests.Durable;

public sealed class CrashTests
{
    private static Dictionary<string, string?> Settings => new()
    {
        ["Unembed__Migrations__BatchBytes"] = $"{UploadedSite.Batches.Bytes}",
        ["Unembed__Migrations__BatchExports"] = $"{UploadedSite.Batches.Exports}",
        ["Unembed__Migrations__BatchesAtOnce"] = "2",
        ["Unembed__Migrations__RecoveryTime"] = "00:00:06",
    };

    [Fact]
    public async Task Service_KilledMidwayAndRestarted_FinishesAsACleanRunWould()
    {
        using var site = await UploadedSite.CreateAsync();
        await using var service = await ServiceProcess.StartAsync(site.Account, Settings);
        using (var before = new MigrationClient(service.Url, null))
        {
            await UploadedSite.StartAsync(before);
            await service.Process.WaitForErrorAsync("batch 3 had");
            await service.Process.KillAsync();
            Assert.DoesNotContain("is Complete", service.Process.Error);
        }

        await service.RestartAsync();
        using var after = new MigrationClient(service.Url, null);
        var fault = await Record.ExceptionAsync(() => UploadedSite.WaitAsync(after));
        Assert.True(fault is null, $"{fault?.Message}\n{service.Process.Error}");

        await site.AssertSameAsACleanRunAsync();
    }
}
