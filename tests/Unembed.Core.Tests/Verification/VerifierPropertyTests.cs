using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Unembed.Verification;
using static Unembed.Core.Tests.Verification.SampleExports;

namespace Unembed.Core.Tests.Verification;

/// <summary>The verifier and the rewriter share no code, so each of these tests holds one against the other.</summary>
public sealed partial class VerifierPropertyTests
{
    private static readonly string Fixtures = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures");

    public static TheoryData<string> Formats { get; } = [.. Names];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Run_EveryExtractionCase_IsVerified(string format)
    {
        var cases = File.ReadLines(Path.Combine(Fixtures, "cases/extraction.jsonl"))
            .Select(line => JsonSerializer.Deserialize<JsonElement>(line).GetProperty("input").GetString()!);
        using var folder = await MigratedFolder.OfAsync(cases.Select((html, index) => ($"{index}-{format}", Export(format, html))));

        Assert.InRange(folder.Images, 43, 86);
        folder.AssertVerified();
        Assert.Empty(folder.Verify().Omissions!);
    }

    [Fact]
    public async Task Run_DrupalExports_AreVerified()
    {
        var exports =
            Directory.GetFiles(Path.Combine(Fixtures, "drupal-exports")).Select(path => (Path.GetFileName(path), File.ReadAllBytes(path)));
        using var folder = await MigratedFolder.OfAsync(exports);

        Assert.InRange(folder.Images, 15, 100);
        folder.AssertVerified();
        Assert.Empty(folder.Verify().Omissions!);
    }

    [Theory]
    [InlineData("tests/Unembed.Core.Tests/Fixtures/cases/exports", 30)]
    [InlineData("tests/Unembed.Core.Tests/Fixtures/dumps", 150)]
    [InlineData("../shared/dumps", 250)]
    public async Task Run_SampleExports_AreVerifiedAndAccountedFor(string path, int images)
    {
        var root = Repository.PathOf(path);
        Assert.SkipUnless(Directory.Exists(root), $"{path} is absent.");
        var exports = Directory.GetFiles(root, "*", SearchOption.AllDirectories)
            .Select(file => (Path.GetRelativePath(root, file).Replace('\\', '/'), File.ReadAllBytes(file)));
        using var folder = await MigratedFolder.OfAsync(exports);

        Assert.InRange(folder.Images, images, 1000);
        folder.AssertVerified();
        Assert.Empty(folder.Verify().Omissions!);
    }

    [Fact]
    public async Task Run_BackslashBeforeALetterInMarkdown_IsNoEscape()
    {
        var uri = TestImages.DataUri(TestImages.Png());
        using var folder = await MigratedFolder.OfAsync("a.md", $"![]({uri.Insert(23, "\\")})");

        folder.AssertVerified(images: 0);
    }

    [Theory]
    [InlineData("/files/")]
    [InlineData("data/")]
    [InlineData("image/")]
    [InlineData("http://image.example/get?name=")]
    public async Task Run_RandomExports_AreVerified(string baseUrl)
    {
        var random = new Random(baseUrl.Length);
        Encoding?[] encodings = [null, null, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, new UnicodeEncoding(false, false)];
        using var folder = await MigratedFolder.OfAsync(Enumerable.Range(0, 150).Select(RandomExport), baseUrl);

        Assert.InRange(folder.Images, 100, 1000);
        folder.AssertVerified();

        (string, byte[]) RandomExport(int index)
        {
            var format = Pick(random, [.. Names]);
            var content = Export(format, Document(random), Pick(random, encodings));
            return random.Next(4) == 0 ? ($"{index}-{format}.GZ", Gzip(content)) : ($"{index}-{format}", content);
        }
    }

    [Fact]
    public async Task Run_MangledDocuments_AreVerified()
    {
        var random = new Random(1);
        using var folder = await MigratedFolder.OfAsync(Enumerable.Range(0, 300).Select(MangledExport));

        Assert.InRange(folder.Images, 100, 1000);
        folder.AssertVerified();

        (string, byte[]) MangledExport(int index)
        {
            var (format, html) = (Pick(random, [.. Names]), Document(random));
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                var at = Pick(random, [.. Punctuation().Matches(html).Select(mark => mark.Index), 0]) + random.Next(2);
                html = html.Insert(
                    at, Pick(random, "\"", "'", " ", "\n", "\t", "<", ">", "=", "/", "\\", "&", "#", ",", ";", ")", "%", "a", "é"));
            }

            return ($"{index}-{format}", Export(format, html));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Run_AnyByteOfTheOutputChanged_FindsThatExport(string format)
    {
        var random = new Random(1);
        var documents = Enumerable.Range(0, 100).Select(index => (Name: $"{index}-{format}", Export(format, Document(random)))).ToList();
        using var folder = await MigratedFolder.OfAsync(documents);
        foreach (var (name, _) in documents)
        {
            var bytes = folder.Read("out/content/" + name).ToList();
            var (at, change) = (random.Next(bytes.Count), random.Next(3));
            var other = Pick(random, [.. "ax0 \"\\/>=,".Select(character => (byte)character).Where(character => character != bytes[at])]);
            bytes.RemoveRange(at, change == 0 ? 0 : 1);
            bytes.InsertRange(at, change == 1 ? [] : [other]);
            folder.Write("out/content/" + name, [.. bytes]);
        }

        var found = new Verifier(folder.PathOf("in"), folder.PathOf("out")) { BaseUrl = "/files/" }.Run(default).Problems;

        // In a string, "\/" and "/" are the same character.
        var missed = documents.Where(export => !found.Any(problem => problem.Path == "content/" + export.Name)).ToList();
        using var sound = await MigratedFolder.OfAsync(missed);
        Assert.All(missed, export => Assert.Equal(TextOf(sound, export.Name), TextOf(folder, export.Name)));
    }

    private static string TextOf(MigratedFolder folder, string name) =>
        EscapedSlashOfUrl().Replace(File.ReadAllText(folder.PathOf("out/content/" + name)), "/");

    [GeneratedRegex("[<>\"'=(),:;]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"\\+/(?=files)|(?<=files)\\+/")]
    private static partial Regex EscapedSlashOfUrl();
}
