using Unembed.Cli.Migrating;
using Unembed.Reports;

namespace Unembed.Cli.Tests.Commands;

public sealed class MigrateCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private ProcessOptions InScratch => new() { Folder = scratch.Root };

    [Fact]
    public async Task Migrate_SampleSite_WritesTheOutputFolderAndASummary()
    {
        var run = await MigrateAsync(Repository.PathOf("samples/site"), "--out", "out");

        Assert.Equal(0, run.Status);
        Assert.Contains("7 (6 files, 1 duplicate)", run.Output);
        Assert.Contains(Path.Combine("out", "report.html"), run.Output);
        Assert.Equal(
            ["content", "files", "files.jsonl", "findings.csv", "report.html", "report.json", "usage.jsonl"],
            Directory.GetFileSystemEntries(scratch.PathOf("out")).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Equal(MigrationOutput.NamesIn(Repository.PathOf("samples/site")), MigrationOutput.NamesIn(scratch.PathOf("out/content")));
    }

    [Fact]
    public async Task Migrate_DryRunWithoutOut_PrintsTheSummaryAndLeavesNothing()
    {
        var temporary = Directory.CreateDirectory(scratch.PathOf("temp")).FullName;
        var options = InScratch with { Environment = new() { ["TMPDIR"] = temporary, ["TMP"] = temporary } };

        var run = await UnembedProcess.RunAsync(options, "migrate", Repository.PathOf("samples/site"), "--dry-run");

        Assert.Equal(0, run.Status);
        Assert.Contains("7 (6 files, 1 duplicate)", run.Output);
        Assert.DoesNotContain("report.html", run.Output);
        Assert.Empty(MigrationOutput.NamesIn(scratch.Root));
    }

    [Fact]
    public async Task Migrate_WithTheOptionThatItsSummaryAdvises_LeavesNoAttachmentAndVerifies()
    {
        var (pdf, image) = (TestAttachments.DataUri("rota.pdf"), TestImages.DataUri(TestImages.Png()));
        var body = $"<embed src='{pdf}#page=2'><img src='{image}'>";
        scratch.Write("site/a.jsonl", $$"""{"id": 1, "file": "{{pdf}}", "body": "{{body}}"}""");

        var trial = await MigrateAsync("site", "--dry-run");
        var run = await MigrateAsync("site", "--out", "out", "--types", "documents,images");
        var verify = await UnembedProcess.RunAsync(InScratch, "verify", "site", "out");

        Assert.Contains("23.5 kB of PDFs: add --types documents,images", trial.Output);
        Assert.Contains("3 (2 files, 1 duplicate)", run.Output);
        Assert.DoesNotContain("Remaining", run.Output);
        Assert.True(verify.Status == 0, verify.Output);
    }

    [Fact]
    public async Task Migrate_IntoADryRunOfTheFirstRelease_TakesItAsItsOwn()
    {
        scratch.Write("out/findings.csv", "\uFEFFcode,export,document,field,line,path,rule,message\r\n");

        var run = await MigrateAsync(scratch.Write("a.html", "<p>A</p>"), "--out", "out");

        Assert.Equal(0, run.Status);
    }

    [Fact]
    public async Task Migrate_OneFileWithABadRecord_DoesTheRestAndExitsWithOne()
    {
        MixedSite.Write(scratch);

        var run = await MigrateAsync("site/nodes.jsonl", "--out", "out");

        Assert.Equal(1, run.Status);
        Assert.Contains($"line {MixedSite.Rows + 1}", run.Error);
        Assert.Equal(["nodes.jsonl"], MigrationOutput.NamesIn(scratch.PathOf("out/content")));
        Assert.Equal(MixedSite.Rows + 1, MigrationOutput.ReportIn(scratch.PathOf("out")).Totals.Documents);
    }

    [Theory]
    [InlineData("no folder or file", "missing", "--out", "out")]
    [InlineData("'--out' is required", "site")]
    [InlineData("is a pipe", "empty.jsonl", "--out", "out")]
    [InlineData("inside the input", "site", "--out", "site/out")]
    [InlineData("into the input", "mine/content", "--out", "mine")]
    [InlineData("not from a migration", "site", "--out", "mine")]
    [InlineData("not from a migration", "site", "--out", "audit")]
    [InlineData("is a file", "site", "--out", "mine/content/page.html")]
    [InlineData("field pattern", "site", "--out", "out", "--field", "$.body")]
    [InlineData("needs --server", "site", "--out", "out", "--id", "x")]
    [InlineData("http(s) URL", "site", "--out", "out", "--server", "nowhere")]
    public async Task Migrate_WrongCall_GivesOneLineAndWritesNothing(string cause, params string[] arguments)
    {
        scratch.Write("site/page.html", "<p>Site</p>");
        scratch.Write("mine/content/page.html", "<p>Mine</p>");
        scratch.Write("mine/files.jsonl", """{"name": "A list that only shares its name with ours"}""");
        scratch.Write("mine/findings.csv", "Mine too");
        scratch.Write("empty.jsonl", "");
        scratch.Write("audit/findings.csv", "Mine");
        var before = Snapshot();

        var run = await MigrateAsync(arguments);

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, Assert.Single(run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public async Task Migrate_ContentFolderLinkedIntoTheInput_IsRefused()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege.");
        scratch.Write("site/news/old/page.html", "<p>Site</p>");
        await MigrateAsync("site", "--out", "out");
        Directory.Delete(scratch.PathOf("out/content/news"), recursive: true);
        Directory.CreateSymbolicLink(scratch.PathOf("out/content/news"), scratch.PathOf("site/news"));

        var run = await MigrateAsync("site", "--out", "out");

        Assert.Equal(2, run.Status);
        Assert.Contains("into the input", run.Error);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Migrate_Interrupted_LeavesOnlyWholeFilesAndFinishesWhenRunAgain(bool isKilled)
    {
        new SiteGenerator { ImageShare = 1, ImageBytes = 1000 }.WriteHtmlFolder(scratch.PathOf("site"), SiteSize.OfDocuments(2000));
        await MigrateAsync("site", "--out", "clean");
        var clean = MigrationOutput.Fingerprint(scratch.PathOf("clean"));

        await using (var process = UnembedProcess.Start(InScratch, "migrate", "site", "--out", "out"))
        {
            await Wait.UntilAsync(() => Directory.Exists(scratch.PathOf("out/content")));
            Assert.NotEqual(0, (await (isKilled ? process.KillAsync() : process.TerminateAsync())).Status);
        }

        var left = MigrationOutput.Fingerprint(scratch.PathOf("out"));
        Assert.Empty(left.Where(line => line.Split('/')[0] is "content" or "files").Except(clean));
        Assert.Equal(
            isKilled ? null : RunState.Cancelled,
            File.Exists(scratch.PathOf("out/report.json")) ? MigrationOutput.ReportIn(scratch.PathOf("out")).Run.State : (RunState?)null);

        Assert.Equal(0, (await MigrateAsync("site", "--out", "out")).Status);
        Assert.Equal(clean, MigrationOutput.Fingerprint(scratch.PathOf("out")));
    }

    [Fact]
    public async Task Output_WithFewerExportsThanTheReport_IsAFailure()
    {
        await MigrateAsync(scratch.Write("a.html", "<p>A</p>"), "--out", "out");
        File.Delete(scratch.PathOf("out/content/a.html"));
        using var folder = OutputFolder.Open(scratch.PathOf("out"), scratch.PathOf("a.html"), isDryRun: false);

        var error = Assert.Throws<CommandException>(() => folder.CountContent(MigrationOutput.ReportIn(folder.Root)));

        Assert.Contains("lacks 1 export", error.Message);
    }

    [Fact]
    public async Task Migrate_ThatFailsBeforeItBegins_KeepsTheEarlierRunWhole()
    {
        await MigrateAsync(scratch.Write("a.html", "<p>A</p>"), "--out", "out");
        var before = Snapshot();

        var run = await MigrateAsync("a.html", "--out", "out", "--server", "http://127.0.0.1:7071", "--id", "not an id");

        Assert.Contains("An id has", run.Error);
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public async Task Migrate_PolicyThatCannotKnowWhichFieldsAreHtml_SaysSo()
    {
        var export = scratch.Write("posts.jsonl", """{"body": "<p onclick=x>Hi</p>"}""");

        var unnamed = await MigrateAsync(export, "--out", "unnamed", "--policy", "safe");
        var named = await MigrateAsync(export, "--out", "named", "--policy", "safe", "--field", "body");

        Assert.Contains("--field", unnamed.Error);
        Assert.DoesNotContain("--field", named.Error);
        Assert.Equal("""{"body": "<p>Hi</p>"}""", await File.ReadAllTextAsync(scratch.PathOf("named/content/posts.jsonl")));
    }

    [Fact]
    public async Task Migrate_WithPatch_WritesBothScriptsAndSaysWhatTheyLack()
    {
        var blog = await File.ReadAllTextAsync(Repository.PathOf("samples/blog.sql"));
        scratch.Write("in/db/blog.sql.gz", blog.Replace("PRIMARY KEY (`name`)", "KEY (`name`)"));
        scratch.Write("in/site.dump", "PGDMP\u0001");

        var run = await MigrateAsync("in", "--out", "out", "--patch");

        Assert.Equal(0, run.Status);
        Assert.Contains("spares", run.Output);
        Assert.Matches("(?s)pg_restore.*no primary key|no primary key.*pg_restore", run.Error);
        Assert.DoesNotContain("base64", await File.ReadAllTextAsync(scratch.PathOf("out/patches/db/blog.sql")));
        Assert.Contains("base64", await File.ReadAllTextAsync(scratch.PathOf("out/undo/db/blog.sql")));
        Assert.Contains("write into the input", (await MigrateAsync("out/undo", "--out", "out", "--patch")).Error);
    }

    public void Dispose() => scratch.Dispose();

    private string[] Snapshot() => [.. MigrationOutput.NamesIn(scratch.Root).Select(name => $"{name} {File.ReadAllText(scratch.PathOf(name))}")];

    private Task<ProcessResult> MigrateAsync(params string[] arguments) => UnembedProcess.RunAsync(InScratch, ["migrate", .. arguments]);
}
