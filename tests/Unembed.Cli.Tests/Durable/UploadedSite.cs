using System.Text.Json;
using Azure.Data.Tables;
using Unembed.Azure;
using Unembed.Cli.Migrating;
using Unembed.Files;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;
using Unembed.Reports;

namespace Unembed.Cli.Tests.Durable;

/// <summary>A site in the exports container of an account of its own, and the migration of it that a test disturbs.</summary>
internal sealed class UploadedSite : IDisposable
{
    public const string Id = "disturbed";

    /// <summary>Cuts the site into some twenty batches, on more than one page of the plan.</summary>
    public static readonly BatchSize Batches = new() { Bytes = 24_000, Exports = 3 };

    private readonly ScratchFolder scratch = new();

    private UploadedSite(StorageAccount account) => Account = account;

    public StorageAccount Account { get; }

    public AzureMigrationStorage Storage => new(Account);

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public static async Task<UploadedSite> CreateAsync()
    {
        var site = new UploadedSite(await AzuriteFixture.NewAccountAsync());
        var input = DiskFolder.Reading(MixedSite.Write(site.scratch));
        var exports = await input.ListAllAsync(Stop).ToListAsync(Stop);
        await new Transfer().UploadAsync(input, exports, new BlobUploads(site.Account, "site/"), Stop);
        return site;
    }

    public static Task<MigrationStatus> StartAsync(MigrationClient service) =>
        service.StartAsync(new MigrationRequest { Id = Id, Source = "site", BaseUrl = "/files/" }, default, Stop);

    public static Task<MigrationStatus> WaitAsync(MigrationClient service, Func<MigrationStatus, bool>? until = null) =>
        Wait.UntilAsync(() => service.StatusAsync(Id, Stop), status => status.HasEnded() || until?.Invoke(status) == true);

    public async Task<Attempt> LatestAttemptAsync() =>
        await (await StoredMigration.FindAsync(Id, Storage, Stop))!.ReadLatestAttemptAsync(Stop);

    public async Task<MigrationReport> DownloadAsync()
    {
        using var output = OutputFolder.Open(scratch.PathOf("downloaded"), scratch.PathOf("site"), isDryRun: false);
        return await new Transfer().DownloadAsync(Storage.Output(Id), Storage.Files, output, Stop);
    }

    /// <summary>Holds content, files, lists, report, blobs and tables against an undisturbed local run.</summary>
    public async Task AssertSameAsACleanRunAsync()
    {
        var clean = scratch.PathOf("clean");
        var (output, files, work) = (Folder(clean), Folder(Path.Combine(clean, "files")), Folder(scratch.PathOf("work")));
        var stores = new MigrationStores(Folder(scratch.PathOf("site")), output, work, new DiskFileStore(files), files, null);
        await new Migration(new MigrationOrder { Source = "site", BaseUrl = "/files/" }, stores).RunHereAsync(1, null, Stop);

        Assert.Equal(RunState.Complete, (await DownloadAsync()).Run.State);
        Assert.Equal(MigrationOutput.Fingerprint(clean), MigrationOutput.Fingerprint(scratch.PathOf("downloaded")));

        var names = MigrationOutput.NamesIn(Path.Combine(clean, "files"));
        Assert.Equal(names, await Storage.Files.ListAllAsync(Stop).Select(blob => blob.Name).ToArrayAsync(Stop));
        Assert.Equal(names, await RowsAsync(Account.FileTable, row => $"{row["filename"]}"));
        Assert.Equal(
            File.ReadLines(Path.Combine(clean, "usage.jsonl"))
                .Select(line => JsonSerializer.Deserialize<UsageRecord>(line, StoredJson.Compact)!)
                .Select(use => $"{use.Uuid} {use.Document} {use.Field} {use.Count}")
                .Order(StringComparer.Ordinal),
            await RowsAsync(Account.UsageTable, row => $"{row.PartitionKey} {row["document"]} {row["field"]} {row["count"]}"));

        DiskFolder Folder(string path) => new(path, scratch.PathOf("staging"));
    }

    public void Dispose() => scratch.Dispose();

    private static ValueTask<string[]> RowsAsync(TableClient table, Func<TableEntity, string> describe) =>
        table.QueryAsync<TableEntity>(cancellationToken: Stop).Select(describe).Order(StringComparer.Ordinal).ToArrayAsync(Stop);
}
