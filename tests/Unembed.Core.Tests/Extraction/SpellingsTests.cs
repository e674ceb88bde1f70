using System.Text.Json;
using static Unembed.Core.Tests.Extraction.Extracted;

namespace Unembed.Core.Tests.Extraction;

public sealed class SpellingsTests
{
    private static readonly byte[] Png = TestImages.Png(3, 2000);
    private static readonly string Payload = Convert.ToBase64String(Png);

    [Theory]
    [InlineData(" \t\u0001data:image/png;base64,", null)]
    [InlineData("da\nt\ta:ima\r\nge/png;ba\nse64,", null)]
    [InlineData("&#100;&#x61;t&#97&colon;image&sol;png&semi;base&#54;&#52;&comma;", null)]
    [InlineData("d&Tab;ata:image/png;base64,", null)]
    [InlineData("data: image/png ; base64 ,", null)]
    [InlineData("data:image/x-png;name=a b.png;base64,", null)]
    [InlineData("data:image/png;name=&quot;a:b&quot;;base64,", null)]
    [InlineData("data:application/octet-stream;base64,", null)]
    [InlineData("data:image/*;base64,", null)]
    [InlineData("data:text/plain;base64,", "mislabelled")]
    [InlineData("data:image/svg+xml;base64,", "mislabelled")]
    [InlineData("denied:data:image/png;base64,", "repaired")]
    [InlineData("unsafe:data:image/png;base64,", "repaired")]
    [InlineData("denied:image/png;base64,", "repaired")]
    [InlineData("http://image/png;base64,", "repaired")]
    public async Task Rewrite_Header_IsRead(string header, string? code)
    {
        var run = await FromAsync($"<a href='{header}{Payload}'>");

        Assert.Equal($"<a href='{UrlOf(Png)}'>", run.Html);
        Assert.Equal(code, run.Codes.SingleOrDefault());
    }

    [Theory]
    [InlineData("<a href='{0}'>", "+", "&plus;")]
    [InlineData("<a href='{0}'>", "/", "&#x2F;")]
    [InlineData("<a href='{0}'>", "A", "%41")]
    [InlineData("<a href='{0}'>", "A", "&#13;&#10;A")]
    [InlineData("<a href='{0}'>", "A", "%0D%0AA")]
    [InlineData("<a href='{0}'>", "A", "\f A")]
    [InlineData("<a href='{0}#top '>", "A", "A")]
    [InlineData("<style>a{{b:url({0})}}</style>", "+", "\\+")]
    [InlineData("<style>a{{b:url('{0}')}}</style>", "A", "\\\nA")]
    [InlineData("<style>a{{b:url('{0}')}}</style>", "A", "\\41 ")]
    [InlineData("<!-- wp:image {{\"url\":\"{0}\"}} -->", "/", "\\/")]
    [InlineData("<!-- wp:image {{\"url\":\"{0}\"}} -->", "+", "\\u002b")]
    public async Task Rewrite_EscapedPayload_GivesTheSameFile(string html, string plain, string escaped)
    {
        var run = await FromAsync(string.Format(null, html, ("data:image/png;base64," + Payload).Replace(plain, escaped)));

        Assert.Equal(string.Format(null, html.Replace("#top ", ""), UrlOf(Png)), run.Html.Replace(@"\/", "/"));
        Assert.Empty(run.Codes);
    }

    [Theory]
    [InlineData("URI", true)]
    [InlineData(" URI\r\n", true)]
    [InlineData("URI is our logo", false)]
    [InlineData("See URI", false)]
    public async Task RewriteValue_BareUrl_IsReplacedOnlyIfItIsTheWholeValue(string value, bool isReplaced)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(value.Replace("URI", TestImages.DataUri(Png)));

        var result = await new Exports.ExportRun("a.json").RunAsync(json);

        Assert.Equal(value.Replace("URI", isReplaced ? UrlOf(Png) : TestImages.DataUri(Png)), JsonSerializer.Deserialize<string>(result.Output));
        Assert.Equal(isReplaced ? 0 : 1, result.Findings.Count());
    }
}
