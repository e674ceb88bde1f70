using System.IO.Compression;
using PuppeteerSharp;
using StbImageSharp;
using Unembed.Exports;
using Unembed.Media;
using Unembed.Reports;
using static Unembed.Core.Tests.Reports.Outcomes;

namespace Unembed.Core.Tests.Reports;

public sealed class ReportPageTests
{
    private const string Hostile = "\"'></title></code><script>document.title = 'ran'</script><img src=x> &amp;";

    [Fact]
    public async Task Page_InChromium_ShowsPicturesKeepsNamesAsTextAndFitsAPhone()
    {
        byte[][] images =
            [TestImages.Jpeg(size: 200_000), TestImages.Png(size: 30_000), TestImages.Gif(), Fixture("lossy.webp"), Fixture("still.heic")];
        var name = Hostile + new string('W', 300);
        var finding = new Finding(name, name, name, 1);
        var (report, _, _, _) = await ReportAsync(
            [
                With(name, 900_000, [.. images.Select(image => Use(image, 2))]),
                With(name, finding) with { Status = DocumentStatus.Failed },
                With(name, finding with { Code = "removed", Rule = name }),
            ],
            new("a.json", true, 12_345_678, 987_000_000_000, 123_000_000),
            new(name, false, 0, 1, 1));
        var run = Run with { Id = name, Source = Hostile, Policy = name, Fields = [name], State = RunState.Failed, Error = name };
        using var folder = new ScratchFolder();
        var url = new Uri(folder.Write("report.html", await PageAsync(report with { Run = run }, images))).AbsoluteUri;

        await using var browser = await Chromium.LaunchAsync();
        await using var page = await browser.NewPageAsync();
        List<string> requests = [];
        page.Request += (_, sent) => requests.Add(sent.Request.Url);
        await page.GoToAsync(url, timeout: 120_000);

        Assert.Equal([url], requests.Where(request => !request.StartsWith("data:", StringComparison.Ordinal)));
        Assert.Equal("Unembed report: " + Hostile, await page.GetTitleAsync());
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.scripts.length"));
        Assert.Equal(name, await page.EvaluateExpressionAsync<string>("document.querySelector('#heaviest tbody td').textContent"));
        Assert.Equal(4, await page.EvaluateExpressionAsync<int>("[...document.images].filter(image => image.naturalWidth > 0).length"));
        foreach (var width in new[] { 320, 760, 1280 })
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 700 });
            Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, width);
        }

        Assert.InRange(await BrightnessAsync(page, "light"), 200, 255);
        Assert.InRange(await BrightnessAsync(page, "dark"), 0, 50);
    }

    [Fact]
    public async Task Page_100000Findings_StaysSmallWhileTheCsvHasAll()
    {
        var written = await ReportAsync(Enumerable.Range(0, 100_000).Select(
            i => With($"node {i}", new Finding($"code-{i % 2}", $"Cause {i}.", "/img", 1) { Rule = $"r{i}" })));

        var html = await PageAsync(written.Report);

        Assert.InRange(html.Length, 0, 100_000);
        Assert.Contains("100,000 in all, by kind and rule", html);
        Assert.Contains("Other rules</td><td>49,800", html);
        Assert.Equal(100_001, written.Findings.Count('\n'));
    }

    [Theory]
    [InlineData("Complete", false, "1 embedded image became 1 file", null)]
    [InlineData("Complete", true, "would become", "dry-run")]
    [InlineData("Cancelled", false, "was cancelled", "partial")]
    [InlineData("Failed", false, "migration failed", "partial")]
    public async Task Page_Run_SaysWhatKindItWas(string state, bool dryRun, string words, string? notice)
    {
        var (report, _, _, _) = await ReportAsync([With("a", 900, Use(TestImages.Png()))], new ExportOutcome("a", true, 1, 900, 100));
        var html = await PageAsync(report with { Run = Run with { State = Enum.Parse<RunState>(state), DryRun = dryRun } });

        Assert.Contains(words, html);
        Assert.Contains("88.8% smaller", html);
        Assert.Contains("no preview", html);
        Assert.All(["dry-run", "partial"], id => Assert.Equal(id == notice, html.Contains($"id=\"{id}\"", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Page_EmptyMigration_SaysSo() =>
        Assert.Contains("<h1>No image was extracted</h1>", await PageAsync((await ReportAsync([])).Report));

    [Theory]
    [InlineData(1, 37, 23, 0, 0)]
    [InlineData(3, 37, 23, 36, 22)]
    [InlineData(6, 23, 37, 22, 0)]
    [InlineData(8, 23, 37, 0, 36)]
    public async Task Thumbnail_ExifOrientation_IsApplied(byte orientation, int width, int height, int cornerX, int cornerY)
    {
        var photo = Fixture("exif-thumbnail.jpg");
        var corner = ImageResult.FromMemory(photo).Data[..3].Select(value => (byte)(value | 3));
        photo[photo.AsSpan().IndexOf("Exif"u8) + 24] = orientation;

        var thumbnail = ImageResult.FromMemory(Convert.FromBase64String((await ThumbnailAsync(photo))!.Split(',')[1]));

        Assert.Equal((width, height), (thumbnail.Width, thumbnail.Height));
        Assert.Equal(corner, thumbnail.Data.Skip(((cornerY * width) + cornerX) * 4).Take(3));
    }

    [Fact]
    public async Task Thumbnail_LargePhoto_IsScaledDown()
    {
        var thumbnail = Convert.FromBase64String((await ThumbnailAsync(TestImages.Png(size: 1_000_000)))!.Split(',')[1]);
        Assert.Equal(160, ImageReader.Read(thumbnail)?.Height);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(100, true)]
    public async Task Thumbnail_PngThatWouldFillMemory_IsNotDecoded(byte size, bool hasTooManyPixels)
    {
        using var data = new MemoryStream();
        using (var zlib = new ZLibStream(data, CompressionLevel.Fastest))
        {
            zlib.Write(new byte[5_000_000]);
        }

        byte[] png =
        [
            .. TestImages.Png()[..8],
            .. PngWriter.Chunk([.. "IHDR"u8, 0, 0, size, 0, 0, 0, size, 0, 8, 0, 0, 0, 0]),
            .. PngWriter.Chunk([.. "IDAT"u8, .. data.ToArray()]),
            .. PngWriter.Chunk([.. "IEND"u8]),
        ];
        Assert.Equal(hasTooManyPixels ? null : TestImages.DataUri(png), await ThumbnailAsync(png));
    }

    private static byte[] Fixture(string name) => File.ReadAllBytes(Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/images/" + name));

    private static OpenFile Opening(params byte[][] images) => (filename, _) => Task.FromResult<Stream?>(
        images.Where(image => Use(image).File.Filename == filename).Select(image => new MemoryStream(image)).FirstOrDefault());

    private static async Task<string?> ThumbnailAsync(byte[] image) =>
        await Thumbnail.MakeAsync((await ReportAsync([With("a", 1, Use(image))])).Report.LargestFiles[0], Opening(image), default);

    private static async Task<string> PageAsync(MigrationReport report, params byte[][] images)
    {
        using var html = new MemoryStream();
        await ReportPage.WriteAsync(report, html, Opening(images), default);
        return TextOf(html);
    }

    private static async Task<int> BrightnessAsync(IPage page, string scheme)
    {
        await page.EmulateMediaFeaturesAsync([new MediaFeatureValue { MediaFeature = MediaFeature.PrefersColorScheme, Value = scheme }]);
        return await page.EvaluateExpressionAsync<int>(@"Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0])");
    }
}
