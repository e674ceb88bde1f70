using System.Diagnostics;
using Unembed.Azure;
using Unembed.Cli.Migrating;
using Unembed.Cli.Serve;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;
using Unembed.Testing;

namespace Unembed.Scale;

/// <summary>How an orchestration's time on Azurite grows with its input, and how much of it is the orchestration's own.</summary>
internal static class ServiceScale
{
    private static readonly MigrationSettings Defaults = new();

    private delegate Task<MigrationCounts> Migrate(StorageAccount account, InProcessService service, string id);

    public static async Task RunAsync(Func<SiteSize, Site> generate, int runs)
    {
        Console.WriteLine($"The service on Azurite: from the start of a migration to its report, median of {runs}");
        var small = generate(SiteSize.OfDocuments(1000));
        var large = generate(SiteSize.OfDocuments(10_000));
        var tenth = await MedianAsync(small, "orchestrated", OrchestrateAsync);
        var orchestrated = await MedianAsync(large, "orchestrated", OrchestrateAsync);
        var bare = await MedianAsync(large, "the batches alone", RunBareAsync);
        Console.WriteLine(
            $"  ten times the documents: {orchestrated / tenth:F1} times the time; the orchestration: {orchestrated / bare:F2} times the batches");

        async Task<TimeSpan> MedianAsync(Site site, string how, Migrate migrate)
        {
            var times = new List<TimeSpan>();
            while (times.Count < runs)
            {
                times.Add(await MeasureAsync(site, migrate));
            }

            var median = times.Order().ElementAt(runs / 2);
            Console.WriteLine($"  {site}, {how}: {median.TotalSeconds:F1} s");
            return median;
        }
    }

    /// <summary>Each run has an Azurite of its own, since one slows as it fills, and follows a small run that warms both sides up.</summary>
    private static async Task<TimeSpan> MeasureAsync(Site site, Migrate migrate)
    {
        await using var azurite = await Azurite.StartAsync(new AzuriteOptions { Port = 0 }, TextWriter.Null, CancellationToken.None);
        var account = AzuriteFixture.Open(azurite.ConnectionStringOf());
        await using var service = await InProcessService.StartAsync(account, Defaults);
        using var scratch = new ScratchFolder();
        await UploadAsync(MixedSite.Write(scratch, seed: 2), account, "warm-up");
        await migrate(account, service, "warm-up");

        await UploadAsync(site.Folder, account, "site");
        var clock = Stopwatch.StartNew();
        var counts = await migrate(account, service, "site");
        clock.Stop();

        site.Check(counts.Changed, counts.Images);
        return clock.Elapsed;
    }

    private static async Task UploadAsync(string folder, StorageAccount account, string id)
    {
        var input = DiskFolder.Reading(folder);
        var exports = await input.ListAllAsync(CancellationToken.None).ToListAsync();
        await new Transfer().UploadAsync(input, exports, new BlobUploads(account, $"{id}/"), CancellationToken.None);
    }

    private static async Task<MigrationCounts> OrchestrateAsync(StorageAccount account, InProcessService service, string id)
    {
        var request = new MigrationRequest { Id = id, Source = id, BaseUrl = "/files/" };
        var status = await service.Migrations.StartAsync(request, default, CancellationToken.None);
        while (!status.HasEnded())
        {
            await Task.Delay(250);
            status = await service.Migrations.StatusAsync(id, CancellationToken.None);
        }

        return status.Counts;
    }

    /// <summary>The same plan, batches and report on the same storage, as many at a time, from a plain loop.</summary>
    private static async Task<MigrationCounts> RunBareAsync(StorageAccount account, InProcessService service, string id)
    {
        var storage = new AzureMigrationStorage(account);
        var stores = new MigrationStores(
            storage.Exports($"{id}/"), storage.Output(id), storage.Work(id), new AzureFileStore(account), storage.Files, new AzureUsageStore(account));
        var migration = new Migration(new MigrationOrder { Source = id, BaseUrl = "/files/" }, stores);
        return MigrationCounts.Of((await migration.RunHereAsync(Defaults.ActivitiesAtOnce, null, CancellationToken.None)).Totals);
    }
}
