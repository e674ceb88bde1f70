using Unembed.Cli.Migrating;

namespace Unembed.Cli.Tests.Commands;

/// <summary>Later runs into the same output folder.</summary>
public sealed class RerunTests : IDisposable
{
    private static readonly string[] Kept =
    [
        "report.json", "report.html", "findings.csv", "usage.jsonl", "files.jsonl", "patches/site.sql", "undo/site.sql",
    ];

    private readonly ScratchFolder scratch = new();

    [Fact]
    public async Task CatchingUpTwice_KeepsEachRunWholeAndPrintsTheOrder()
    {
        await PatchAsync(row: 1);
        var first = Read("out");
        await PatchAsync(row: 2);
        var second = Read("out");

        var run = await PatchAsync(row: 3);

        Assert.Equal(first, Read("out/earlier/1"));
        Assert.Equal(second, Read("out/earlier/2"));
        Assert.Equal(["out/undo/site.sql", "out/earlier/2/undo/site.sql", "out/earlier/1/undo/site.sql"], Order(run));
        Assert.Equal("{\"formatVersion\":1}\n", File.ReadAllText(scratch.PathOf("out/earlier/1/run.json")));
        Assert.Equal(3, MigrationOutput.NamesIn(scratch.PathOf("out/files")).Length);
        Assert.Equal(0, (await RunAsync("verify", "site.sql", "out")).Status);
    }

    [Fact]
    public async Task WithoutPatch_LeavesNoPatchBesideTheNewContent()
    {
        await PatchAsync(row: 1);
        var first = Read("out");

        var run = await RunAsync("migrate", "site.sql", "--out", "out", "--base-url", "/other/");

        Assert.Equal(first, Read("out/earlier/1"));
        Assert.False(Path.Exists(scratch.PathOf("out/patches")) || Path.Exists(scratch.PathOf("out/undo")));
        Assert.Equal(["out/earlier/1/undo/site.sql"], Order(run));
    }

    [Fact]
    public async Task TheSameAgain_LeavesNoCopy()
    {
        await PatchAsync(row: 1);

        var run = await PatchAsync(row: 1);

        Assert.False(Path.Exists(scratch.PathOf("out/earlier")));
        Assert.Equal(["out/undo/site.sql"], Order(run));
    }

    [Fact]
    public async Task TheSameAsARunBeforeTheLast_KeepsThatRunInItsPlace()
    {
        await PatchAsync(row: 1);
        await PatchAsync(row: 2);

        Assert.Equal(3, Order(await PatchAsync(row: 1)).Length);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public async Task WithNoUndo_KeepsOnlyRecordsThatTheNewRunLacks(int picture, bool isKept)
    {
        scratch.Write("site/a.html", Image(1));
        await RunAsync("migrate", "site", "--out", "out");
        scratch.Write("site/a.html", Image(picture) + Image(3));

        await RunAsync("migrate", "site", "--out", "out");

        Assert.Equal(isKept, File.Exists(scratch.PathOf("out/earlier/1/files.jsonl")));
    }

    [Fact]
    public async Task OfAnotherInput_MovesTheOldContentAsideAndVerifies()
    {
        await PatchAsync(row: 1);
        var content = File.ReadAllText(scratch.PathOf("out/content/site.sql"));

        var run = await PatchAsync(row: 2, "later.sql");

        Assert.Contains("1 file from an earlier run", run.Error);
        Assert.Equal(["later.sql"], MigrationOutput.NamesIn(scratch.PathOf("out/content")));
        Assert.Equal(content, File.ReadAllText(scratch.PathOf("out/earlier/1/content/site.sql")));
        Assert.Equal(["out/undo/later.sql", "out/earlier/1/undo/site.sql"], Order(run));
        Assert.Equal(0, (await RunAsync("verify", "later.sql", "out")).Status);
    }

    [Fact]
    public async Task OfAnExportThatCanNoLongerBeRead_LeavesNeitherItsContentNorItsPatch()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege.");
        scratch.Write("in/site.sql", Dump(1));
        await RunAsync("migrate", "in", "--out", "out", "--patch");
        File.Delete(scratch.PathOf("in/site.sql"));
        File.CreateSymbolicLink(scratch.PathOf("in/site.sql"), "gone");

        var run = await RunAsync("migrate", "in", "--out", "out", "--patch");

        Assert.Equal(1, run.Status);
        Assert.Equal(
            ["earlier/1/content/site.sql", "earlier/1/patches/site.sql", "earlier/1/undo/site.sql"],
            MigrationOutput.NamesIn(scratch.PathOf("out")).Where(name => Path.GetExtension(name) == ".sql"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(7)]
    public async Task AfterAKillDuringTheMove_CompletesIt(int moved)
    {
        await PatchAsync(row: 1);
        var first = Read("out");
        var interrupted = EarlierRun.Add(scratch.PathOf("out"), scratch.PathOf("out/.unembed-work/run"));
        Array.ForEach(Kept[..moved], name => interrupted.Take(scratch.PathOf("out"), name));

        var run = await PatchAsync(row: 2);

        Assert.Equal(first, Read("out/earlier/1"));
        Assert.Equal(["out/undo/site.sql", "out/earlier/1/undo/site.sql"], Order(run));
        Assert.False(interrupted.IsMoving);
    }

    [Fact]
    public async Task DryOrAtTheSameTime_IsRefusedAndChangesNothing()
    {
        await PatchAsync(row: 1);
        Directory.Delete(scratch.PathOf("out/content"), recursive: true);
        var first = Read("out");

        var dry = await RunAsync("migrate", "site.sql", "--out", "out", "--dry-run");
        using var held = OutputFolder.Open(scratch.PathOf("out"), scratch.PathOf("site.sql"), isDryRun: false);
        var second = await PatchAsync(row: 2);

        Assert.Contains("a dry run would replace", dry.Error);
        Assert.Contains("Another migration", second.Error);
        Assert.Equal(first, Read("out"));
    }

    [Fact]
    public async Task BesideSomeoneElsesFiles_MovesNoneOfThem()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege.");
        string[] theirs = ["out/patches/core.patch", "out/earlier/1/notes.txt", "www/index.html"];
        Array.ForEach(theirs, name => scratch.Write(name, "Mine"));
        await RunAsync("migrate", scratch.Write("a.html", Image(1)), "--out", "out");
        Directory.CreateSymbolicLink(scratch.PathOf("out/content/www"), scratch.PathOf("www"));

        var run = await RunAsync("migrate", scratch.Write("b.html", Image(2)), "--out", "out");

        Assert.Equal(0, run.Status);
        Assert.All(theirs, name => Assert.Equal("Mine", File.ReadAllText(scratch.PathOf(name))));
        Assert.True(File.Exists(scratch.PathOf("out/earlier/2/content/a.html")));
    }

    public void Dispose() => scratch.Dispose();

    private static string Image(int width) => $"<img src=\"{TestImages.DataUri(TestImages.Png(width))}\">";

    private static string Dump(int row) => $"""
        PRAGMA foreign_keys=OFF;
        BEGIN TRANSACTION;
        CREATE TABLE posts(id INTEGER PRIMARY KEY, body TEXT);
        INSERT INTO posts VALUES({row},'{Image(row)}');
        COMMIT;

        """;

    private static string[] Order(ProcessResult run) =>
    [
        .. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .SkipWhile(line => !line.StartsWith("To undo", StringComparison.Ordinal))
            .Skip(1)
            .Select(line => line.Split(' ')[1].Replace('\\', '/')),
    ];

    private string[] Read(string folder) =>
        [.. Kept.Select(name => File.ReadAllText(scratch.PathOf($"{folder}/{name}")))];

    private Task<ProcessResult> PatchAsync(int row, string name = "site.sql")
    {
        scratch.Write(name, Dump(row));
        return RunAsync("migrate", name, "--out", "out", "--patch");
    }

    private Task<ProcessResult> RunAsync(params string[] arguments) =>
        UnembedProcess.RunAsync(new ProcessOptions { Folder = scratch.Root }, arguments);
}
