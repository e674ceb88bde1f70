using Unembed.Azure;
using Unembed.Cli.Migrating;
using Unembed.Pipeline.Migrations;

namespace Unembed.Cli.Tests.Durable;

public sealed class RemoteMigrationTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Run_InputOtherThanWhatTheIdMigrates_NeverPassesForDone()
    {
        var account = await AzuriteFixture.NewAccountAsync();
        var addingAFile = new StorageInterceptor(message =>
        {
            if (message.Request.Uri.Path.EndsWith("a.html", StringComparison.Ordinal) && !File.Exists(scratch.PathOf("site/late.html")))
            {
                scratch.Write("site/late.html", "<p>Late</p>");
            }

            return Task.FromResult<HttpResponseMessage?>(null);
        });
        await using var service = await InProcessService.StartAsync(account.Through(addingAFile), new MigrationSettings());
        scratch.Write("site/a.html", "<p>Old</p>");

        Assert.Contains("'late.html' was added", await RefusalAsync("first"));
        Assert.Contains("at 'late.html'", await RefusalAsync("first"));

        File.Delete(scratch.PathOf("site/late.html"));
        scratch.Write("site/a.html", "<p>New</p>");
        Assert.Contains("at 'a.html'", await RefusalAsync("first"));

        await new AzureMigrationStorage(account).Exports("uploads/second/").TryCreateAsync("stray.html", "<p>"u8.ToArray(), Stop);
        Assert.Contains("left 'stray.html'", await RefusalAsync("second"));

        async Task<string> RefusalAsync(string id)
        {
            using var output = OutputFolder.Open(scratch.PathOf("out"), scratch.PathOf("site"), isDryRun: false);
            var remote = new RemoteMigration(id, service.Migrations, account);
            return (await Assert.ThrowsAsync<CommandException>(() => remote.RunAsync(scratch.PathOf("site"), new(), default, output, Stop))).Message;
        }
    }

    [Fact]
    public async Task Run_UploadedToAnotherAccount_BlamesTheStorageOption()
    {
        await using var service = await InProcessService.StartAsync(await AzuriteFixture.NewAccountAsync(), new MigrationSettings());
        var remote = new RemoteMigration("astray", service.Migrations, await AzuriteFixture.NewAccountAsync());
        var input = scratch.Write("a.html", "<p>A</p>");
        using var output = OutputFolder.Open(scratch.PathOf("out"), input, isDryRun: false);

        var error = await Assert.ThrowsAsync<CommandException>(() => remote.RunAsync(input, new(), default, output, Stop));

        Assert.Contains("--storage", error.Message);
    }

    [Theory]
    [InlineData("site.sql")]
    [InlineData("backup")]
    public async Task Run_WithPatch_BringsBackWhatALocalRunWrites(string export)
    {
        var account = await AzuriteFixture.NewAccountAsync();
        await using var service = await InProcessService.StartAsync(account, new MigrationSettings { BatchSize = new() { Bytes = 12_000 } });
        var dump = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/dumps/site.postgres.sql");
        var input = scratch.Write(export, File.ReadAllBytes(dump));
        using var local = OutputFolder.Open(scratch.PathOf("local"), input, isDryRun: false);
        using var output = OutputFolder.Open(scratch.PathOf("out"), input, isDryRun: false);
        await LocalMigration.RunAsync(new() { Source = input, BaseUrl = "/files/", Patch = true }, local, Stop);

        var remote = new RemoteMigration("patch", service.Migrations, account);
        await remote.RunAsync(input, new() { BaseUrl = "/files/", Patch = true }, default, output, Stop);

        foreach (var name in new[] { "content", "patches", "undo" }.Select(folder => $"{folder}/{export}"))
        {
            Assert.Equal(File.ReadAllText(local.Output.PathOf(name)), File.ReadAllText(output.Output.PathOf(name)));
        }

        var patch = File.ReadAllText(output.Output.PathOf($"patches/{export}"));
        Assert.Contains("UPDATE ONLY \"public\".\"teaser\"", patch);
    }

    [Fact]
    public async Task Run_IntoTheOutputOfAnEarlierPatch_KeepsItsUndo()
    {
        var account = await AzuriteFixture.NewAccountAsync();
        await using var service = await InProcessService.StartAsync(account, new MigrationSettings());
        var input = Repository.PathOf("samples/blog.sql");
        await MigrateAsync("first", "/first/");
        var undo = File.ReadAllText(scratch.PathOf("out/undo/blog.sql"));

        await MigrateAsync("second", "/second/");

        Assert.Equal(undo, File.ReadAllText(scratch.PathOf("out/earlier/1/undo/blog.sql")));
        Assert.Equal("first", MigrationOutput.ReportIn(scratch.PathOf("out/earlier/1")).Run.Id);
        Assert.Contains("/second/", File.ReadAllText(scratch.PathOf("out/patches/blog.sql")));

        async Task MigrateAsync(string id, string baseUrl)
        {
            using var output = OutputFolder.Open(scratch.PathOf("out"), input, isDryRun: false, patches: true);
            var remote = new RemoteMigration(id, service.Migrations, account);
            await remote.RunAsync(input, new() { BaseUrl = baseUrl, Patch = true }, default, output, Stop);
        }
    }

    public void Dispose() => scratch.Dispose();
}
