using static Unembed.Core.Tests.Extraction.Extracted;

namespace Unembed.Core.Tests.Extraction;

/// <summary>In these documents <c>URI</c> stands for an embedded image, and <c>^</c> for where the entity attributes belong.</summary>
public sealed class PlacesTests
{
    private static readonly byte[] Png = TestImages.Png();

    public static TheoryData<string> References =>
    [
        "<img\r\nsrc\r\n=\r\n'URI'^\r\n>",
        "<img alt=\"<img src='a'>\"src=\"URI\"^title=a>",
        "<image src=\"URI\"^>",
        "<picture><source srcset=\"URI 480w,URI 2x, /a.png\" type=image/png><img src=URI^></picture>",
        "<img srcset=\"URI, /a,b.png 2x\">",
        "<link rel=icon href='URI'><link rel=preload imagesrcset='URI 1x'>",
        "<input TYPE=Image src='URI'>",
        "<map><area href='URI'></map><object data='URI'></object><embed src='URI'>",
        "<table background='URI'><tr><td background='URI'>",
        "<!DOCTYPE html><meta charset=windows-1252><body background='URI'><body style='background:url(URI)'>",
        "<p>a</p><td background='URI'>",
        "<td><img src='URI'^></td>",
        "<svg><image href='URI'/><image xlink:href='URI'/><filter><feImage href='URI'/></filter></svg>",
        "<svg><style>a{fill:url(&quot;URI&quot;)}</style><style><![CDATA[a{fill:url(URI)}]]></style></svg>",
        "<svg><foreignObject><img src='URI'^></foreignObject></svg>",
        "<img data-lazy-src='URI' data-original='URI' data-srcset='URI 1x' data-bg='url(URI)'>",
        "<p style=\"background: URL( &quot;URI&quot; ), url(&#39;URI&#39;)\">",
        "<p style='/* url(a) */ background:image-set(\"URI\" 1x, url(URI) 2x)'>",
        "<style>@media print { a::after { content: \")\"; cursor: \\75rl(\r\n URI\r\n), auto } }</style>",
        "<!-- wp:gallery {\"a\":\"\\\"\",\"images\":[{\"url\":\"URI\"},{\"url\":\"URI\"}]} /-->",
        "<noscript><img src='URI'^></noscript>",
        "<html><head><noscript><img src='URI'^></noscript>",
        "<template><img src='URI'^></template>",
        "<b><a href='URI'><p>one</b>two</a><p>three",
        "<table><img src='URI'^><tr><td>a</table>",
        "<pre>\r\n<img src='URI'^></pre>",
        "\0a\uFFFF\r\r\n😀<img src='URI'^>",
    ];

    public static TheoryData<string> Mentions =>
    [
        "<p>URI</p>",
        "<textarea><img src='URI'></textarea>",
        "<title><img src='URI'></title>",
        "<xmp><img src='URI'></xmp>",
        "<iframe><img src='URI'></iframe>",
        "<plaintext><img src='URI'>",
        "<script><!--<script></script><img src='URI'></script>",
        "<img alt='URI'>",
        "<img data-caption='URI'>",
        "<img src='/a.png' src='URI'>",
        "<img src='/proxy?url=URI'>",
        "<input value='URI'>",
        "<input src='URI'>",
        "<div src='URI'>",
        "<p></p src='URI'>",
        "<p style='content:\"url(URI)\"'>",
        "<style>/* url(URI) */</style>",
        "<!-- {\"url\":\"URI\"} -->",
        "<!-- wp:html {\"content\":\"see URI\"} -->",
    ];

    [Theory]
    [MemberData(nameof(References))]
    public async Task Rewrite_Reference_OnlyItsUrlChanges(string html)
    {
        var run = await FromAsync(html.Replace("^", "").Replace("URI", TestImages.DataUri(Png)));

        Assert.Equal(html.Replace("^", EntityOf(Png)).Replace("URI", UrlOf(Png)), run.Html);
        Assert.Empty(run.Codes);
        Assert.Equal(html.AsSpan().Count("URI"), Assert.Single(run.Result.Files).Count);
    }

    [Theory]
    [MemberData(nameof(Mentions))]
    public async Task Rewrite_NoReference_StaysWithAFinding(string html)
    {
        var run = await FromAsync(html.Replace("URI", TestImages.DataUri(Png)));

        Assert.False(run.Result.Changed);
        Assert.Equal(["not-a-reference"], run.Codes);
        Assert.Empty(run.Store.Records);
    }

    [Theory]
    [InlineData("<img src='URI' data-entity-uuid=old>", "<img src='URI' data-entity-type=\"file\" data-entity-uuid=UUID>")]
    [InlineData("<img DATA-ENTITY-TYPE='' src='URI'>", "<img DATA-ENTITY-TYPE='file' src='URI' data-entity-uuid=\"UUID\">")]
    [InlineData("<img src='URI' data-entity-type data-entity-uuid/>", "<img src='URI' data-entity-type=\"file\" data-entity-uuid=\"UUID\"/>")]
    public async Task Rewrite_EntityAttributePresent_ItsValueIsReplacedInPlace(string html, string expected)
    {
        var run = await FromAsync(html.Replace("URI", TestImages.DataUri(Png)));

        Assert.Equal(expected.Replace("URI", UrlOf(Png)).Replace("UUID", RecordOf(Png).Uuid.ToString()), run.Html);
    }

    [Theory]
    [InlineData("<img src='cid:part1@example.org'>", "no-bytes")]
    [InlineData("<img src='//:0'>", "no-bytes")]
    [InlineData("<p style='background:url(FILE:///a.png)'>", "no-bytes")]
    [InlineData("<img src='data:image/png;base64,'>", "not-an-image")]
    [InlineData("<img src='data:image/png;base64'>", "invalid-encoding")]
    [InlineData("<a href='file:///a.doc'>a file: b</a>", null)]
    [InlineData("<a href='data:application/pdf;base64,JVBERi0xLjQK'>", "truncated")]
    [InlineData("<style>@font-face{src:url(data:font/woff2;base64,d09GMgABAAAA)}</style>", "truncated")]
    public async Task Rewrite_UrlWithoutAnImage_IsReportedWhereOneWasMeantOrItHasBase64(string html, string? code)
    {
        var run = await FromAsync(html);

        Assert.False(run.Result.Changed);
        Assert.Equal(code, run.Codes.SingleOrDefault());
    }

    [Fact]
    public async Task Findings_AfterAWrappedPayload_HaveTheirPathAndLine()
    {
        var wrapped = Convert.ToBase64String(TestImages.Png(0, 5000), Base64FormattingOptions.InsertLineBreaks);
        var before = $"<p>a</p>\r<p><img src='data:image/png;base64,{wrapped}'>\n";

        var run = await FromAsync($"{before}<img src=blob:a></p>\n<p><code>{TestImages.DataUri(Png)}</code>");

        var line = before.ReplaceLineEndings("\n").Split('\n').Length;
        Assert.Equal(
            [("/p[2]/img[2]", line), ("/p[3]/code[1]", line + 1)], run.Result.Findings.Select(finding => (finding.Path, (int)finding.Line)));
    }
}
