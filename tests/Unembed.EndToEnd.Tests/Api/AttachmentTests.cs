using System.Net;
using System.Text.Json.Nodes;
using PuppeteerSharp;
using static Unembed.Testing.Calls;
using static Unembed.Testing.TestAttachments;

namespace Unembed.EndToEnd.Tests.Api;

public sealed class AttachmentTests(ServiceUnderTest service) : ApiTests(service)
{
    [Fact]
    public async Task Sanitize_DocumentByDefault_StaysWithItsSize()
    {
        var link = Html($"<a href='{DataUri("plain.zip")}'>");

        var answer = await Client.PostAsync("api/sanitize?policy=none", link).ReadAsync();

        Assert.Empty(answer.List("files"));
        Assert.Equal(Convert.ToBase64String(Load("plain.zip")).Length, (int)answer.List("findings").Single()["bytes"]!);
    }

    [Theory]
    [InlineData("Rota.PDF", "Rota.PDF")]
    [InlineData("été &quot;;\r\nX: y.html", "été \";_X: y.html.pdf")]
    public async Task Get_Document_IsADownloadUnderItsLinksName(string given, string saved)
    {
        var pdf = Unique("rota.pdf");
        var record = await StoreAsync(pdf, $" download='{given}'");

        using var file = await Stranger.GetAsync(record.Text("url"));

        var disposition = file.Content.Headers.ContentDisposition!;
        Assert.Equal(pdf, await file.Content.ReadAsByteArrayAsync());
        Assert.Equal(("attachment", saved), (disposition.DispositionType, disposition.FileNameStar));
        Assert.Equal("application/pdf", file.Content.Headers.ContentType?.MediaType);
        Assert.Equal(["nosniff"], file.Headers.GetValues("X-Content-Type-Options"));
        Assert.False(file.Headers.Contains("Access-Control-Allow-Origin"));
    }

    [Theory]
    [InlineData("bytes=0-1", null, 206, "bytes 0-1/1678")]
    [InlineData("bytes=1600-", null, 206, "bytes 1600-1677/1678")]
    [InlineData("bytes=1600-9223372036854775807", null, 206, "bytes 1600-1677/1678")]
    [InlineData("bytes=-8", null, 206, "bytes 1670-1677/1678")]
    [InlineData("bytes=-9999", null, 206, "bytes 0-1677/1678")]
    [InlineData("bytes=1678-", null, 416, "bytes */1678")]
    [InlineData("bytes=-0", null, 416, "bytes */1678")]
    [InlineData("bytes=0-1,4-5", null, 200, null)]
    [InlineData("bytes=0-1", "\"another\"", 200, null)]
    public async Task Get_RangeOfARecording_GivesThoseBytes(string range, string? ifRange, int status, string? expected)
    {
        var wav = Load("pcm.wav");
        var url = (await StoreAsync(wav)).Text("url");
        var tag = ifRange ?? $"\"{Path.GetFileName(url)}\"";

        using var file = await Stranger.CallAsync(HttpMethod.Get, url, null, ("Range", range), ("If-Range", tag));

        var sent = file.Content.Headers.ContentRange;
        Assert.Equal(((HttpStatusCode)status, expected), (file.StatusCode, sent?.ToString()));
        if (file.IsSuccessStatusCode)
        {
            var bytes = sent is { From: { } first, To: { } last } ? wav[(int)first..(int)(last + 1)] : wav;
            Assert.Equal(bytes, await file.Content.ReadAsByteArrayAsync());
        }
    }

    [Fact]
    public async Task Get_InChromium_RecordingPlaysAloneAndFontLoadsFromAnotherOrigin()
    {
        var (video, font) =
            ((await StoreAsync(Load("vp8.webm"))).Text("url"), (await StoreAsync(Load("tent.woff2"))).Text("url"));
        Assert.SkipUnless(new Uri(video).IsLoopback, "The tests' browser reaches loopback only.");
        using var folder = new ScratchFolder();
        await using var browser = await Chromium.LaunchAsync();
        await using var page = await browser.NewPageAsync();

        await page.GoToAsync(new Uri(folder.Write("page.html", "<p>A</p>")).AbsoluteUri, timeout: 120_000);
        var status = await page.EvaluateFunctionAsync<string>(
            "async url => (await new FontFace('Tent', `url(${url})`).load()).status", font);
        await page.GoToAsync(video, 120_000, [WaitUntilNavigation.DOMContentLoaded]);

        Assert.Equal("loaded", status);
        await Wait.UntilAsync(
            () => page.EvaluateExpressionAsync<int>("document.querySelector('video')?.videoWidth ?? 0"),
            width => width == 32);
    }

    private async Task<JsonNode> StoreAsync(byte[] content, string attributes = "")
    {
        var link = Html($"<a href='{TestImages.DataUri(content, "")}'{attributes}>Link</a>");
        return (await Client.PostAsync("api/sanitize?types=all", link).ReadAsync()).List("files").Single();
    }
}
