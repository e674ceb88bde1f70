using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Unembed.Media;

namespace Unembed.Cli.Tests.Drupal;

/// <summary>What the Drupal module relies on in a migration. <c>drush unembed:export</c> wrote the fixture, and tests/drupal keeps it current.</summary>
public sealed partial class DrupalFormatTests(DrupalFormatTests.Migration migration) : IClassFixture<DrupalFormatTests.Migration>
{
    private const string BaseUrl = "https://cdn.example/images/";

    private static readonly string Export = Repository.PathOf("tests/Unembed.Cli.Tests/Drupal/Fixtures/site.jsonl");

    [Fact]
    public void Export_EachLine_HasTheHashOfItsValue() =>
        Assert.All(Lines(Export), line => Assert.Equal(Sha256(Encoding.UTF8.GetBytes((string)line["value"]!)), (string?)line["sha256"]));

    [Fact]
    public void Content_EachLine_DiffersOnlyInItsValue()
    {
        static string UpToValue(string line) => line[..line.IndexOf("\"value\":", StringComparison.Ordinal)];

        Assert.Equal(File.ReadLines(Export).Select(UpToValue), File.ReadLines(migration.PathOf("content/site.jsonl")).Select(UpToValue));
    }

    [Fact]
    public void Content_EachValue_HasTheUrlsOfItsRecordsInPlaceOfItsImages()
    {
        var records = Lines(migration.PathOf("files.jsonl")).ToDictionary(record => (string)record["sha256"]!);
        string Rewrite(Match image)
        {
            if (!records.TryGetValue(Sha256(Base64Of(image)), out var record))
            {
                return image.Value;
            }

            var attributes = image.Groups["src"].Success ? $" data-entity-uuid=\"{record["uuid"]}\" data-entity-type=\"file\"" : "";
            return $"{image.Groups["src"]}{record["url"]}{image.Groups["end"]}{attributes}";
        }

        Assert.Equal(5, records.Count);
        Assert.Equal(
            Lines(Export).Select(line => EmbeddedImage().Replace((string)line["value"]!, Rewrite)),
            Lines(migration.PathOf("content/site.jsonl")).Select(line => (string)line["value"]!));
    }

    [Fact]
    public void Files_EachRecord_PassesTheModulesChecks() => Assert.All(Lines(migration.PathOf("files.jsonl")), record =>
    {
        var filename = (string)record["filename"]!;
        Assert.Equal(Constant("Files/FileRecord.php", "FORMAT_VERSION"), $"{record["formatVersion"]}");
        Assert.Matches($@"^{Constant("Files/FileName.php", "UUID")}\.png$", filename);
        Assert.Equal(BaseUrl + filename, (string?)record["url"]);
        Assert.Equal($"public://{Constant("Files/InlineFiles.php", "DIRECTORY")}/{filename}", (string?)record["uri"]);
        Assert.Equal(Sha256(File.ReadAllBytes(migration.PathOf($"files/{filename}"))), (string?)record["sha256"]);
    });

    [Fact]
    public void Usage_OfAnExportedCell_NamesItAsDrupalDoes()
    {
        var french = Lines(Export).First(line => (string?)line["langcode"] == "fr");

        Assert.Contains(
            $"site.jsonl: node {french["entity_id"]}, revision {french["revision_id"]}, fr, table {french["table"]}",
            Lines(migration.PathOf("usage.jsonl")).Select(usage => (string?)usage["document"]));
    }

    [Fact]
    public async Task Report_WholeOrDry_HasTheMarksThatTheModuleReads()
    {
        using var dry = new ScratchFolder();
        await UnembedProcess.RunAsync("migrate", Export, "--out", dry.Root, "--dry-run");
        static string Marks(string path) => JsonNode.Parse(File.ReadAllText(path)) is { } report
            ? $"{report["formatVersion"]} {report["run"]!["state"]} {report["run"]!["dryRun"]}"
            : "";

        var version = Constant("Bulk/MigrationOutput.php", "FORMAT_VERSION");
        Assert.Equal($"{version} complete false", Marks(migration.PathOf("report.json")));
        Assert.Equal($"{version} complete true", Marks(dry.PathOf("report.json")));
    }

    [Fact]
    public void Report_WithNoPolicy_NamesNoneAndCountsTheLines()
    {
        var report = JsonNode.Parse(File.ReadAllText(migration.PathOf("report.json")))!;

        Assert.Null(report["run"]!["policy"]);
        Assert.Equal((1, Lines(Export).Count), ((int)report["totals"]!["exports"]!, (int)report["totals"]!["documents"]!));
    }

    [Fact]
    public void FileTypes_All_AreKnownToTheModule() => Assert.All(
        FileType.All,
        type => Assert.Contains($"'{type.Extension}' => '{type.MediaType}',", Source("Files/FileName.php")));

    [Fact]
    public void TypeGroups_All_HaveTheirNamesInTheModule() =>
        Assert.All(FileType.All, type => Assert.Contains($" = '{type.GroupName}';", Source("Text/Kind.php")));

    private static List<JsonNode> Lines(string path) => [.. File.ReadLines(path).Select(line => JsonNode.Parse(line)!)];

    private static string Sha256(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static byte[] Base64Of(Match image) =>
        Convert.FromBase64String(image.Groups["payload"].Value.PadRight((image.Groups["payload"].Length + 3) / 4 * 4, '='));

    private static string Source(string file) => File.ReadAllText(Repository.PathOf($"src/drupal/unembed/src/{file}"));

    private static string Constant(string file, string name) => Assert.Single(Regex.Matches(Source(file), $"const {name} = '?(.+?)'?;")).Groups[1].Value;

    [GeneratedRegex("""(?<src>src=")?data:image/png;base64,(?<payload>[\w+/=]+)(?<end>[")])""")]
    private static partial Regex EmbeddedImage();

    public sealed class Migration : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder output = new();

        public string PathOf(string relative) => output.PathOf(relative);

        public async ValueTask InitializeAsync()
        {
            var result = await UnembedProcess.RunAsync("migrate", Export, "--out", output.Root, "--base-url", BaseUrl);
            Assert.True(result.Status == 0, result.Error);
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }

        public void Dispose() => output.Dispose();
    }
}
