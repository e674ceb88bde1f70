using Unembed.Cli.Migrating;
using Unembed.Pipeline.Migrations;

namespace Unembed.Cli.Tests.Durable;

public sealed class SlowLinkTests
{
    private const int MiB = 1024 * 1024;

    [Fact]
    public async Task Upload_CutShortAndRepeated_SendsOnlyWhatIsMissing()
    {
        using var scratch = new ScratchFolder();
        var (site, random) = (Directory.CreateDirectory(scratch.PathOf("site")).FullName, new Random(1));
        int[] sizes = [0, MiB / 2, MiB, (8 * MiB) + 1];
        foreach (var size in sizes)
        {
            await File.WriteAllBytesAsync(Path.Combine(site, $"{size}.bin"), random.GetItems<byte>("abcdef"u8, size));
        }

        var account = await AzuriteFixture.NewAccountAsync();
        await using var service = await InProcessService.StartAsync(account, new MigrationSettings());
        using var link = new StorageProxy { BytesPerSecond = 4 * MiB, FailsAfter = 9 * MiB };
        var remote = new RemoteMigration("slow", service.Migrations, link.To(account));

        var error = await Assert.ThrowsAsync<CommandException>(MigrateAsync);
        Assert.Contains("--id slow", error.Message);

        // What had arrived must not be taken for the new content.
        await File.WriteAllBytesAsync(Path.Combine(site, $"{MiB / 2}.bin"), new byte[MiB / 2]);
        link.FailsAfter = long.MaxValue;
        var before = link.BytesSent;
        await MigrateAsync();

        Assert.InRange(link.BytesSent - before, MiB / 2, 7 * MiB);
        Assert.Equal(MigrationOutput.Fingerprint(site), MigrationOutput.Fingerprint(scratch.PathOf("out/content")));

        async Task MigrateAsync()
        {
            using var output = OutputFolder.Open(scratch.PathOf("out"), site, isDryRun: false);
            await remote.RunAsync(site, new(), default, output, default);
        }
    }
}
