using System.Text.Json;
using Azure.Data.Tables;
using Azure.Storage.Queues;
using Unembed.Azure;
using Unembed.Cli.Migrating;
using Unembed.Folders;
using Unembed.Pipeline.Migrations;
using static Unembed.Cli.Tests.Durable.Interceptors;

namespace Unembed.Cli.Tests.Durable;

/// <summary>
/// The blobs, tables and queues that version 0.1.0 left when it was killed after two of five batches.
/// </summary>
public sealed class UpgradeTests
{
    private const string Id = "half-done";

    private static readonly string Sample = Repository.PathOf("tests/Unembed.Cli.Tests/Fixtures/half-done");
    private static readonly string Site = Path.Combine(Sample, "site");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Migration_BegunByTheFirstRelease_GoesOnOrResumesAsACleanRunWould(bool wasCancelled)
    {
        using var scratch = new ScratchFolder();
        var account = await RestoreAsync();
        var storage = new AzureMigrationStorage(account);
        if (wasCancelled)
        {
            await storage.Work(Id).TryCreateAsync("cancelled", default, default);
        }

        var isRedone = false;
        var watching = Holding(
            request => Writes(request, "/journals/0") || Writes(request, "/journals/1"),
            () => isRedone = true,
            Task.CompletedTask);
        await using var service = await InProcessService.StartAsync(account.Through(watching), new MigrationSettings());
        if (wasCancelled)
        {
            Assert.Equal(MigrationState.Cancelled, (await EndAsync()).State);
            await service.Migrations.ResumeAsync(Id, default);
        }

        Assert.Equal(MigrationState.Complete, (await EndAsync()).State);
        using (var output = OutputFolder.Open(scratch.PathOf("upgraded"), Site, isDryRun: false))
        {
            await new Transfer().DownloadAsync(storage.Output(Id), storage.Files, output, default);
        }

        await UnembedProcess.RunAsync("migrate", Site, "--out", scratch.PathOf("clean"));
        Assert.Equal(
            MigrationOutput.Fingerprint(scratch.PathOf("clean")),
            MigrationOutput.Fingerprint(scratch.PathOf("upgraded")));
        Assert.False(isRedone);

        Task<MigrationStatus> EndAsync() => Wait.UntilAsync(
            () => service.Migrations.StatusAsync(Id, default),
            status => status.Report is not null || status.State == MigrationState.Failed);
    }

    private static async Task<StorageAccount> RestoreAsync()
    {
        var account = await AzuriteFixture.NewAccountAsync();
        var connection = account.Settings.ConnectionString;
        var saved = JsonSerializer.Deserialize<Saved>(
            await File.ReadAllTextAsync(Path.Combine(Sample, "account.json")), JsonSerializerOptions.Web)!;
        await RestoreBlobsAsync(account, saved.Versions);
        foreach (var (name, rows) in saved.Tables)
        {
            var table = new TableClient(connection, name);
            await table.CreateIfNotExistsAsync();
            await Task.WhenAll(rows.Select(row => table.AddEntityAsync(EntityOf(row))));
        }

        foreach (var (name, messages) in saved.Queues)
        {
            var queue = new QueueClient(connection, name);
            await queue.CreateAsync();
            await Task.WhenAll(messages.Select(message => queue.SendMessageAsync(message)));
        }

        return account;
    }

    /// <summary>The plan names each export's ETag, and an upload gives it a new one.</summary>
    private static async Task RestoreBlobsAsync(StorageAccount account, Dictionary<string, string> versions)
    {
        var exports = new BlobFolder(account, account.Exports, MigrationIds.UploadPrefix(Id));
        await CopyAsync("site", exports);
        await CopyAsync(StorageNames.Files, new BlobFolder(account, account.Files, ""));
        await CopyAsync(StorageNames.Migrations, new BlobFolder(account, account.Migrations, ""));

        var page = account.Migrations.GetBlobClient($"_work/{Id}/plan/0.json");
        var plan = await exports.ListAllAsync(default).AggregateAsync(
            $"{(await page.DownloadContentAsync()).Value.Content}",
            (text, export) => text.Replace(versions[export.Name], export.Version, StringComparison.Ordinal));
        await page.UploadAsync(new BinaryData(plan), overwrite: true);

        static Task CopyAsync(string folder, BlobFolder to) => Task.WhenAll(
            MigrationOutput.NamesIn(Path.Combine(Sample, folder))
                .Select(
                    name => to.TryCreateAsync(name, File.ReadAllBytes(Path.Combine(Sample, folder, name)), default)));
    }

    private static TableEntity EntityOf(Dictionary<string, JsonElement> row) => new(
        row.Where(cell => !cell.Key.Contains('@', StringComparison.Ordinal)).ToDictionary(
            cell => cell.Key,
            object (cell) => (cell.Value.ValueKind, $"{row.GetValueOrDefault($"{cell.Key}@odata.type")}") switch
            {
                (_, "Edm.DateTime") => cell.Value.GetDateTimeOffset(),
                (_, "Edm.Int64") => cell.Value.Deserialize<long>(JsonSerializerOptions.Web),
                (JsonValueKind.Number, _) => cell.Value.GetInt32(),
                (JsonValueKind.String, _) => cell.Value.GetString()!,
                _ => cell.Value.GetBoolean(),
            }));

    private sealed record Saved(
        Dictionary<string, string> Versions,
        Dictionary<string, Dictionary<string, JsonElement>[]> Tables,
        Dictionary<string, string[]> Queues);
}
