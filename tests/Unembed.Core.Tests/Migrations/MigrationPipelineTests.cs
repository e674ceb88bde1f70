using Unembed.Exports;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Core.Tests.Migrations;

/// <summary>What ends a run while its one export is being planned, rewritten and joined, all at once.</summary>
public sealed class MigrationPipelineTests : IDisposable
{
    private const int Midway = 10;

    private readonly ScratchFolder scratch = new();
    private readonly CancellationTokenSource stop = new();

    [Fact]
    public async Task Run_CancelledMidway_LeavesAPartialReportAndNoPartOfTheExport()
    {
        var report = await RunAsync(midway: stop.Cancel);

        Assert.Equal(RunState.Cancelled, report.Run.State);
        Assert.InRange(report.Totals.Changed, 1, 99);
        AssertNoContent();
    }

    [Fact]
    public async Task Run_DiskFullMidway_ThrowsThatAndLeavesNoReport()
    {
        var error = await Assert.ThrowsAsync<IOException>(() => RunAsync(midway: () => throw new IOException("Full.")));

        Assert.Equal("Full.", error.Message);
        Assert.False(File.Exists(scratch.PathOf("out/report.json")));
        AssertNoContent();
    }

    [Fact]
    public async Task Run_ExportChangedMidway_FailsItOnceAndWritesNoPartOfIt()
    {
        var report = await RunAsync(
            midway: () => File.SetLastWriteTimeUtc(scratch.PathOf("site/nodes.jsonl"), DateTime.UnixEpoch));

        Assert.Equal(1, report.Totals.Failed);
        AssertNoContent();
    }

    public void Dispose()
    {
        stop.Dispose();
        scratch.Dispose();
    }

    private void AssertNoContent()
    {
        Assert.False(Directory.Exists(scratch.PathOf("out/content")));
        Assert.Empty(Directory.GetFiles(scratch.PathOf("staging")));
    }

    private Task<MigrationReport> RunAsync(Action midway)
    {
        using (var export = File.Create(scratch.Write("site/nodes.jsonl", "")))
        {
            new SiteGenerator { ImageShare = 1, ImageBytes = 1000 }.WriteJsonLines(export, SiteSize.OfDocuments(100));
        }

        var order = new MigrationOrder { Source = "site", BaseUrl = "/files/", BatchSize = new() { Bytes = 1 } };
        var files = Folder("out/files");
        var stores = new MigrationStores(
            Folder("site"), Folder("out"), Folder("work"), new DiskFileStore(files), files, Usage: null);
        var seen = 0;
        return new Migration(order, stores, Observe).RunHereAsync(batchesAtOnce: 2, planned: null, stop.Token);

        DiskFolder Folder(string name) => new(scratch.PathOf(name), scratch.PathOf("staging"));

        void Observe(DocumentOutcome document)
        {
            if (Interlocked.Increment(ref seen) == Midway)
            {
                midway();
            }
        }
    }
}
