using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;

namespace Unembed.Cli.Tests.Commands;

public sealed class ExtractCommandTests : IDisposable
{
    private static readonly string Image = $"<img src=\"{TestImages.DataUri(TestImages.Png())}\">";

    private readonly ScratchFolder scratch = new();

    [Fact]
    public async Task Extract_StandardInput_PrintsItsBytesWithTheUrlAndStoresTheFile()
    {
        var run = await RunAsync(Encoding.Latin1.GetBytes($"<p onclick=x>Café</p>{Image}<img src=\"blob:x\">"), "extract", "--base-url", "/media");

        var file = Assert.Single(Directory.GetFiles(scratch.PathOf("files")));
        var (name, uuid) = (Path.GetFileName(file), Path.GetFileNameWithoutExtension(file));
        Assert.Equal(
            $"<p onclick=x>Café</p><img src=\"/media/{name}\" data-entity-uuid=\"{uuid}\" data-entity-type=\"file\"><img src=\"blob:x\">",
            Encoding.Latin1.GetString(run.OutputBytes));
        Assert.Equal(TestImages.Png(), await File.ReadAllBytesAsync(file, TestContext.Current.CancellationToken));
        Assert.Equal(0, run.Status);
        Assert.StartsWith("line 1: no-bytes: ", run.Error);
    }

    [Theory]
    [InlineData("page.json")]
    [InlineData("--format", "json")]
    [InlineData("-", "--format", "JSON", "--no-entity-attributes")]
    public async Task Extract_Export_PrintsWhatMigrateWrites(params string[] arguments)
    {
        var json = new JsonObject { ["body"] = Image }.ToJsonString();
        scratch.Write("page.json", json);
        await RunAsync([], ["migrate", "page.json", "--out", "out", .. arguments.Where(word => word.StartsWith("--no", StringComparison.Ordinal))]);

        var run = await RunAsync(Encoding.UTF8.GetBytes(json), ["extract", .. arguments]);

        Assert.Equal((0, await File.ReadAllTextAsync(scratch.PathOf("out/content/page.json"))), (run.Status, run.Output));
        Assert.Equal(!arguments.Contains("--no-entity-attributes"), ((string)JsonNode.Parse(run.Output)!["body"]!).Contains("data-entity-uuid"));
        Assert.Single(MigrationOutput.NamesIn(scratch.PathOf("files")));
    }

    [Fact]
    public async Task Extract_PipeThatIsCutShort_SaysThatTheOutputIsIncomplete()
    {
        using var packed = new MemoryStream();
        await using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            await gzip.WriteAsync(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("{\"id\":1}\n", 100_000))));
        }

        var run = await RunAsync(packed.ToArray()[..^1000], "extract", "--format", "jsonl");

        Assert.Equal(1, run.Status);
        Assert.Contains("The output is incomplete", run.Error);
    }

    [Fact]
    public async Task Sanitize_Json_AppliesSafeAndPrintsTheWebhooksAnswer()
    {
        scratch.Write("page.html", $"<p onclick=x>Hi</p>{Image}");

        var answer = JsonNode.Parse((await RunAsync([], "sanitize", "page.html", "--json", "--files", "pictures")).Output)!;

        Assert.Equal("safe", (string?)answer["policy"]);
        Assert.StartsWith("<p>Hi</p><img src=\"/files/", (string?)answer["html"]);
        Assert.Equal([$"{answer["files"]![0]!["filename"]}"], MigrationOutput.NamesIn(scratch.PathOf("pictures")));
    }

    [Theory]
    [InlineData("--min-bytes", "100000")]
    [InlineData("--types", "jpg,gif")]
    [InlineData("--skip", "img")]
    public async Task Extract_ImageNotSelected_IsLeftWithAFinding(string option, string value)
    {
        var run = await RunAsync(Encoding.UTF8.GetBytes(Image), "extract", option, value);

        Assert.Equal((0, Image), (run.Status, run.Output));
        Assert.StartsWith("line 1: ", run.Error);
    }

    [Theory]
    [InlineData(2, "no file", "extract", "missing.html")]
    [InlineData(2, "unembed migrate", "extract", "nodes.jsonl", "--json")]
    [InlineData(2, "not a format", "extract", "--format", "xls")]
    [InlineData(2, "base URL", "extract", "--base-url", "javascript:x")]
    [InlineData(2, "exe", "extract", "--types", "exe")]
    [InlineData(2, "no policy", "sanitize", "--policy", "full")]
    [InlineData(1, "MaxRecordBytes", "extract", "--max-record-bytes", "100")]
    [InlineData(1, "MaxImages", "extract", "--max-images", "1")]
    [InlineData(1, "MaxNesting", "extract", "--max-nesting", "5")]
    public async Task Call_WrongOrPastALimit_GivesOneLineAndNoOutput(int status, string cause, params string[] arguments)
    {
        scratch.Write("nodes.jsonl", "{}");

        var run = await RunAsync(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("<div>", 20)) + Image + Image), arguments);

        Assert.Equal((status, ""), (run.Status, run.Output));
        Assert.Contains(cause, Assert.Single(run.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    public void Dispose() => scratch.Dispose();

    private Task<ProcessResult> RunAsync(byte[] input, params string[] arguments) =>
        UnembedProcess.RunAsync(new ProcessOptions { Input = input, Folder = scratch.Root }, arguments);
}
