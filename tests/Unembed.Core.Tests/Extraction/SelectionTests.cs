using static Unembed.Core.Tests.Extraction.Extracted;

namespace Unembed.Core.Tests.Extraction;

public sealed class SelectionTests
{
    private static readonly byte[] Png = TestImages.Png();
    private static readonly byte[] Jpeg = TestImages.Jpeg(0, 2000);
    private static readonly string Both =
        $"<div class=keep><p><img src='{TestImages.DataUri(Png)}' alt=small></div><img src='{TestImages.DataUri(Jpeg)}'>";

    [Theory]
    [InlineData("gif, image/JPEG", 0, null, "type-not-selected")]
    [InlineData(null, 1000, null, "below-min-bytes")]
    [InlineData(null, 0, ".keep", "skipped")]
    [InlineData(null, 0, "img[alt=small], video", "skipped")]
    [InlineData(null, 0, "[src^='data:image/png']", "skipped")]
    public async Task Selection_LeavesOneImageOut_ItStaysWithAFinding(string? types, long minBytes, string? skip, string code)
    {
        var run =
            await FromAsync(Both, new() { Selection = new() { Types = types is null ? null : [types], MinBytes = minBytes, Skip = skip } });

        Assert.Equal(RecordOf(Jpeg).Filename, Assert.Single(run.Store.Records).Filename);
        Assert.Contains(TestImages.DataUri(Png), run.Html);
        Assert.Equal([code], run.Codes);
    }

    [Theory]
    [InlineData("html", null, "'html' is not an image type")]
    [InlineData("png", "p >> [", "not a valid CSS selector")]
    public void Selection_Faulty_IsRefusedBeforeAnyDocument(string type, string? skip, string message)
    {
        var options = new UnembedOptions { Selection = new() { Types = [type], Skip = skip } };

        Assert.Contains(message, Assert.Throws<FormatException>(() => new Unembedder(new MemoryFileStore(), options)).Message);
    }

    [Theory]
    [InlineData("<rect width='4' height='4'/>", true)]
    [InlineData("<script>alert(1)</script>", false)]
    [InlineData("<rect onclick='alert(1)'/>", false)]
    [InlineData("<image href='https://example.org/a.png'/>", false)]
    public async Task Svg_OnRequest_IsExtractedOnlyIfHarmless(string content, bool isHarmless)
    {
        var svg = $"<svg xmlns='http://www.w3.org/2000/svg' width='4' height='4'>{content}</svg>";
        var bytes = System.Text.Encoding.UTF8.GetBytes(svg);
        foreach (var body in new[] { ";utf8," + svg, "," + Uri.EscapeDataString(svg), ";base64," + Convert.ToBase64String(bytes) })
        {
            var run = await FromAsync($"<img src=\"data:image/svg+xml{body}\">", new() { Selection = new() { Svg = true } });

            Assert.Equal(isHarmless ? [] : ["svg-left-inline"], run.Codes);
            Assert.Equal(isHarmless ? [bytes] : [], run.Store.Records.Select(record => run.Store.ContentOf(record.Filename)));
        }
    }
}
