using System.Text;
using System.Text.Json;
using Unembed.Text;
using Unembed.Verification;
using static Unembed.Core.Tests.Reports.Outcomes;
using static Unembed.Core.Tests.Verification.SampleExports;

namespace Unembed.Core.Tests.Verification;

public sealed class VerifierTests
{
    private const string Page = "out/content/a.html";

    private static readonly byte[] Photo = TestImages.Jpeg(size: 2000);
    private static readonly byte[] Icon = TestImages.Png();
    private static readonly string PhotoName = Use(Photo).File.Filename;
    private static readonly string IconName = Use(Icon).File.Filename;

    private static readonly string Html = $"""
        <p>Grüße</p><b data-entity-type="node">
        <p>é <img src="{TestImages.DataUri(Photo)}" alt="pond"> <img data-entity-uuid="kept" src="a.png">
        <img srcset="{TestImages.DataUri(Icon)} 2x"> end
        """;

    [Theory]
    [InlineData("Grüße", "Grüse", "1:7", "where the input, at 1:7, has 'ße</p>")]
    [InlineData("pond", "pool", "2:152", "The output has 'ol")]
    [InlineData(" end", "", "3:66", "has nothing more where")]
    [InlineData(" end", " end\n", "3:70", "has nothing more.")]
    [InlineData(" 2x", "2x", "3:14", ".png2x is missing")]
    [InlineData("{photo}", "{icon}", "2:16", "does not hold the image that the input has at 2:16")]
    [InlineData("/files/{icon}", "/other/{icon}", "3:14", "starts with '/other/'")]
    [InlineData("uuid=\"{uuid}", "uuid=\"0{uuid}", "2:", "where the input")]
    [InlineData("type=\"file", "type=\"media", "2:", "where the input")]
    [InlineData("kept", "{uuid}", "2:", "does not name an image extracted from this tag")]
    [InlineData("node", "file", "1:16", "does not name an image extracted from this tag")]
    [InlineData(" 2x\"", " 2x\" data-entity-type=\"file\"", "3:", "where the input")]
    public async Task Run_TamperedContent_NamesThePlace(string old, string replacement, string place, string message)
    {
        using var folder = await MigratedFolder.OfAsync("a.html", Html);
        folder.AssertVerified(images: 2);

        folder.Replace(Page, Filled(old), Filled(replacement));

        var problem = Assert.Single(folder.Verify().Problems);
        Assert.Equal("content/a.html", problem.Path);
        Assert.StartsWith(place, problem.Place.ToString());
        Assert.Contains(message, problem.Message);
    }

    [Theory]
    [InlineData("<img alt=\"data: 3\" src=\"{0}\">", "<img alt=\"{0}\">")]
    [InlineData("data: <p>words</p><img src={0}>", "{0}>")]
    [InlineData("<img src=\"{0}AAAA\">", "<img src=\"{0}AAAA\">")]
    [InlineData("<img src=\"{0}AAAA\">", "<img src=\"{0}\">")]
    [InlineData("<img src=\"{0} and words\">", "<img src=\"{0}\">")]
    [InlineData("<img src=\"{0}#a and words\">", "<img src=\"{0}\">")]
    public async Task Run_RewriterThatTookTooMuchOrTooLittle_IsCaught(string before, string after)
    {
        using var folder = await MigratedFolder.OfAsync("a.html", Html);
        folder.Write("in/a.html", Encoding.UTF8.GetBytes(string.Format(null, before, TestImages.DataUri(Icon))));
        folder.Write(Page, Encoding.UTF8.GetBytes(string.Format(null, after, "/files/" + IconName)));

        Assert.Equal("content/a.html", Assert.Single(folder.Verify().Problems).Path);
    }

    [Fact]
    public async Task Run_SpoiledFile_NamesItAndWhereItIsUsed()
    {
        using var folder = await MigratedFolder.OfAsync("a.html", Html);
        folder.Write("out/files/" + PhotoName, Photo[..^3]);

        Assert.Equal([("content/a.html", new Place(2, 16)), ("files/" + PhotoName, null)], PlacesIn(folder.Verify()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Run_MissingFile_NamesWhereItIsUsedAndRecorded(bool hasPolicy)
    {
        using var folder = await MigratedFolder.OfAsync("a.html", Html);
        File.Delete(folder.PathOf("out/files/" + IconName));

        var problems = folder.Verify(hasPolicy).Problems;

        Assert.Equal([("content/a.html", 3), ("files.jsonl", 2L)], problems.Select(problem => (problem.Path, problem.Place!.Value.Line)));
        Assert.All(problems, problem => Assert.Equal($"The file {IconName} is missing.", problem.Message));
    }

    [Fact]
    public async Task Run_FileWithAnotherExtension_IsAProblem()
    {
        using var folder = await MigratedFolder.OfAsync("a.html", Html);
        folder.Write("out/files/" + Path.ChangeExtension(IconName, "svg"), Icon);

        Assert.Contains("extension", Assert.Single(folder.Verify().Problems).Message);
    }

    [Theory]
    [InlineData("\"filesize\":", "\"filesize\":1", "is not that of")]
    [InlineData("\"sha256\":\"", "\"sha256\":\"0", "is not that of")]
    [InlineData("{", "[", "has no record")]
    public async Task Run_WrongRecord_IsAProblem(string old, string replacement, string message)
    {
        using var folder = await MigratedFolder.OfAsync("a.html", Html);
        folder.Replace("out/files.jsonl", old, replacement);

        Assert.Contains(message, folder.Verify().Problems[0].Message);
    }

    [Fact]
    public async Task Run_ExportsMissingExtraOrNotCopied_NamesEach()
    {
        using var folder = await MigratedFolder.OfAsync([("a.pdf", [1, 2, 3]), ("b/.hidden", [1]), ("empty.csv", [])]);
        File.Move(folder.PathOf("out/content/b/.hidden"), folder.PathOf("out/content/c"));
        folder.Write("out/content/a.pdf", [1, 2, 4]);

        Assert.Equal(
            [
                "It should be a copy of the input, and differs at byte 3.",
                "This export is missing from the output.",
                "The input has no such export.",
            ],
            folder.Verify(hasPolicy: true).Problems.Select(problem => problem.Message));
    }

    [Fact]
    public async Task Run_OneExportWithAnotherBase_NamesThatOne()
    {
        using var folder = await MigratedFolder.OfAsync("abc".Select(name => ($"{name}.html", Export("page.html", Html))));
        File.WriteAllText(folder.PathOf(Page), File.ReadAllText(folder.PathOf(Page)).Replace("/files/", "//a/", StringComparison.Ordinal));

        Assert.Equal([("content/a.html", new Place(2, 16))], PlacesIn(folder.Verify()));
    }

    [Fact]
    public async Task Run_SpoiledGzip_IsAProblem()
    {
        using var folder = await MigratedFolder.OfAsync([("a.html.gz", Gzip(Export("page.html", Html)))]);
        var sound = folder.Read(Page + ".gz");
        byte[][] spoiled =
            [sound[..^3], sound[..^20], [.. sound, 0], [.. sound[..^8], 0, 0, 0, 0, .. sound[^4..]], Export("page.html", Html), []];

        Assert.All(spoiled, bytes =>
        {
            folder.Write(Page + ".gz", bytes);
            Assert.Single(folder.Verify().Problems);
        });
    }

    [Theory]
    [InlineData("windows-1252", "é")]
    [InlineData("shift_jis", "表示")]
    [InlineData("utf-16BE", "😀")]
    public async Task Run_PageInAnotherEncoding_IsVerified(string name, string text)
    {
        var html =
            $"<meta charset={name}>{text}<img src='{TestImages.DataUri(Icon)}'><img src='data:image/svg+xml,<svg><g>{text}</g></svg>'>";
        using var folder = await MigratedFolder.OfAsync([("a.html", Export("page.html", html, TextEncodings.ByLabel(name)))]);

        folder.AssertVerified(images: 2);
    }

    [Fact]
    public async Task Run_BlockCommentWithJsonEscapes_IsVerified()
    {
        using var folder = await MigratedFolder.OfAsync(
            "a.html", $"<!-- wp:cover {JsonSerializer.Serialize(new { url = TestImages.DataUri(Photo) })} -->");

        Assert.Contains(@"\u002B", File.ReadAllText(folder.PathOf("in/a.html")));
        folder.AssertVerified(images: 1);
    }

    [Fact]
    public async Task Run_ExportFarLargerThanTheWindow_KeepsCountOfLines()
    {
        var rows = Enumerable.Range(1, 3)
            .Select(seed => $"{new string('\n', 600_000)}<img src='{TestImages.DataUri(TestImages.Png(seed, 600_000))}'>");
        using var folder = await MigratedFolder.OfAsync("a.html", string.Concat(rows) + "\n" + new string('é', 600_000) + "!");
        folder.AssertVerified(images: 3);

        folder.Replace(Page, "!", "?");

        Assert.Equal([("content/a.html", new Place(1_800_002, 600_001))], PlacesIn(folder.Verify()));
    }

    [Fact]
    public async Task Run_WithPolicy_ChecksFilesButNotText()
    {
        using var folder = await MigratedFolder.OfAsync("a.html", $"{Html}<img src=/earlier/{Use(TestImages.Gif()).File.Filename}>");
        folder.Replace(Page, "<p>", "");

        var verdict = folder.Verify(hasPolicy: true);

        Assert.Equal((0, 1, 2, 0), (verdict.Problems.Count, verdict.NotCompared, verdict.Files, verdict.UnusedFiles));
    }

    private static IEnumerable<(string, Place?)> PlacesIn(Verdict verdict) =>
        verdict.Problems.Select(problem => (problem.Path, problem.Place));

    private static string Filled(string text) =>
        new StringBuilder(text).Replace("{photo}", PhotoName).Replace("{icon}", IconName).Replace("{uuid}", PhotoName[..36]).ToString();
}
