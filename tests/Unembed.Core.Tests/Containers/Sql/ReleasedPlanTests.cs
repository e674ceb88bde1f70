using System.Globalization;
using System.Text.RegularExpressions;
using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Core.Tests.Containers.Sql;

/// <summary>The plan, slices and changed rows that the second release left after three batches of seven.</summary>
public sealed class ReleasedPlanTests
{
    private static readonly string Sample = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/half-done-dumps");

    [Fact]
    public async Task Migration_OfDumpsWithPatches_EndsAsACleanRunWould()
    {
        using var scratch = new ScratchFolder();
        foreach (var name in MigrationOutput.NamesIn(Sample))
        {
            scratch.Write(name, await File.ReadAllBytesAsync(Path.Combine(Sample, name)));
        }

        // The plan knows each export by the time when it was written.
        var plan = await File.ReadAllTextAsync(scratch.PathOf("work/plan/0.json"));
        foreach (Match export in Regex.Matches(plan, """name":"([a-z.]+)","length":\d+,"version":"(\d+)"""))
        {
            var ticks = long.Parse(export.Groups[2].Value, CultureInfo.InvariantCulture);
            File.SetLastWriteTimeUtc(scratch.PathOf($"in/{export.Groups[1]}"), new DateTime(ticks, DateTimeKind.Utc));
        }

        var redone = await RunAsync("out", "work");
        var all = await RunAsync("clean", "new-work");

        Assert.Equal((4, 9), (redone, all));
        Assert.Equal(
            MigrationOutput.Fingerprint(scratch.PathOf("clean")), MigrationOutput.Fingerprint(scratch.PathOf("out")));

        async Task<int> RunAsync(string output, string work)
        {
            var rows = 0;
            var files = Folder($"{output}/files");
            var size = new BatchSize { Bytes = 500 };
            var order = new MigrationOrder { Source = "in", BaseUrl = "/files/", Patch = true, BatchSize = size };
            var stores = new MigrationStores(
                Folder("in"), Folder(output), Folder(work), new DiskFileStore(files), files, null);
            await new Migration(order, stores, _ => Interlocked.Increment(ref rows)).RunHereAsync(2, null, default);
            return rows;
        }

        DiskFolder Folder(string path) => new(scratch.PathOf(path), scratch.PathOf("staging"));
    }
}
