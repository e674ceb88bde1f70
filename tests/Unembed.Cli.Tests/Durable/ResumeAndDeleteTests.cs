using System.Collections.Concurrent;
using Azure.Data.Tables;
using Unembed.Azure;
using Unembed.Cli.Migrating;
using Unembed.Folders;
using Unembed.Pipeline.Migrations;
using static Unembed.Cli.Tests.Durable.Interceptors;

namespace Unembed.Cli.Tests.Durable;

public sealed class ResumeAndDeleteTests
{
    private const string Id = UploadedSite.Id;

    private static readonly MigrationSettings Settings = new() { BatchSize = UploadedSite.Batches };

    [Fact]
    public async Task Resume_AfterACancel_DoesOnlyTheBatchesLeftAndFinishesAsACleanRunWould()
    {
        using var site = await UploadedSite.CreateAsync();
        var (mended, written) = (new TaskCompletionSource(), new ConcurrentQueue<string>());
        var storage = new StorageInterceptor(async message =>
        {
            if (Reads(message.Request, "/old.jsonl.gz"))
            {
                await mended.Task.WaitAsync(message.CancellationToken);
            }
            else if (Writes(message.Request, $"/{Id}/content/") || Writes(message.Request, "/journals/"))
            {
                written.Enqueue(Uri.UnescapeDataString(message.Request.Uri.Path).Split($"/{Id}/")[1]);
            }

            return null;
        });
        await using var service = await InProcessService.StartAsync(site.Account.Through(storage), Settings);
        var client = service.Migrations;
        await UploadedSite.StartAsync(client);
        await UploadedSite.WaitAsync(client, until: status => status.Size.BatchesDone == status.Size.Batches - 1);
        var refusal = await Assert.ThrowsAsync<CommandException>(() => client.DeleteAsync(Id, default));
        Assert.Contains("has not ended", refusal.Message);
        await client.CancelAsync(Id, default);
        Assert.Equal(MigrationState.Cancelled, (await UploadedSite.WaitAsync(client)).State);

        written.Clear();
        var resumed = await Task.WhenAll(client.ResumeAsync(Id, default), client.ResumeAsync(Id, default));
        await Assert.ThrowsAsync<CommandException>(() => client.CopyReportAsync(Id, "json", Stream.Null, default));
        mended.SetResult();
        var ended = await UploadedSite.WaitAsync(client);

        await site.AssertSameAsACleanRunAsync();
        Assert.All(resumed, status => Assert.False(status.HasEnded()));
        Assert.Equal(MixedSite.Documents, ended.Counts.Documents);
        Assert.Single(written.Distinct(), name => name.StartsWith("journals/", StringComparison.Ordinal));
        Assert.InRange(written.Distinct().Count(name => name.Contains("/pages/", StringComparison.Ordinal)), 0, 2);
    }

    [Fact]
    public async Task Delete_AfterTheEnd_LeavesOnlyFilesAndFreesTheId()
    {
        using var scratch = new ScratchFolder();
        var account = await AzuriteFixture.NewAccountAsync();
        await using var service = await InProcessService.StartAsync(account, Settings);
        await MigrateAsync("kept", Calls.Img(TestImages.Png()));
        await MigrateAsync("kept-not", "<p>First</p>");

        await service.Migrations.DeleteAsync("kept-not", default);

        Assert.Equal("kept", Assert.Single((await service.Migrations.ListAsync(default)).Migrations).Id);
        var blobs = new[] { account.Exports, account.Migrations }.ToAsyncEnumerable()
            .SelectMany(container => new BlobFolder(account, container, "").ListAllAsync(default));
        var instances =
            new TableClient(account.Settings.ConnectionString, "UnembedServeInstances").QueryAsync<TableEntity>();
        var left =
            await blobs.Select(blob => blob.Name).Concat(instances.Select(row => row.PartitionKey)).ToListAsync();
        Assert.DoesNotContain(left, name => name.Contains("kept-not", StringComparison.Ordinal));
        Assert.Contains("uploads/kept/page.html", left);
        Assert.Contains("kept/content/page.html", left);

        Assert.Equal("<p>Second</p>", await MigrateAsync("kept-not", "<p>Second</p>"));
        await service.Migrations.StartAsync(new() { Id = "sharer", Source = "uploads/kept/", DryRun = true }, default, default);
        await service.Migrations.DeleteAsync("kept", default);
        Assert.Single(await new BlobFolder(account, account.Exports, "uploads/kept/").ListAllAsync(default).ToListAsync());
        Assert.Single(await new AzureMigrationStorage(account).Files.ListAllAsync(default).ToListAsync());
        Assert.Single(await account.UsageTable.QueryAsync<TableEntity>().ToListAsync());

        async Task<string> MigrateAsync(string id, string html)
        {
            var input = scratch.Write("site/page.html", html);
            using var output = OutputFolder.Open(scratch.PathOf("out"), input, isDryRun: false);
            await new RemoteMigration(id, service.Migrations, account).RunAsync(input, new(), default, output, default);
            return await File.ReadAllTextAsync(scratch.PathOf("out/content/page.html"));
        }
    }
}
