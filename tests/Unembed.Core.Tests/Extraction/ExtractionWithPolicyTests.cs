using System.Text;
using Unembed.Policies;
using Unembed.Text;
using static Unembed.Core.Tests.Extraction.Extracted;

namespace Unembed.Core.Tests.Extraction;

public sealed class ExtractionWithPolicyTests
{
    private static readonly byte[] Png = TestImages.Png();
    private static readonly string Uri = TestImages.DataUri(Png);
    private static readonly string Cut = TestImages.DataUri(TestImages.Png(1, 6000)[..3000]);
    private static readonly UnembedOptions Safe = new() { Policy = Policy.Safe };

    [Fact]
    public async Task Policy_ImageInAllowedElement_IsExtractedBeforeFiltering()
    {
        var run = await FromAsync($"<P onclick=x()><img src='{Uri}'>", new() { Policy = Policy.BuiltIn("basic_html") });

        Assert.Equal($"<p><img src=\"{UrlOf(Png)}\"{EntityOf(Png)}></p>", run.Html);
        Assert.Single(run.Store.Records);
    }

    [Theory]
    [InlineData("safe", "<noscript><img src='{0}'></noscript>")]
    [InlineData("safe", "<style>p{{background:url({0})}}</style>")]
    [InlineData("basic_html", "<p style='background:url({0})'>a</p>")]
    [InlineData("restricted_html", "<img src='{0}'>")]
    public async Task Policy_RemovesTheReference_NoFileIsStored(string policy, string html)
    {
        var run = await FromAsync(string.Format(null, html, Uri), new() { Policy = Policy.BuiltIn(policy) });

        Assert.Empty(run.Store.Records);
        Assert.Empty(run.Result.Files);
        Assert.DoesNotContain("base64", run.Html);
    }

    [Fact]
    public async Task Policy_RemovesOneOfThreeUses_TwoAreCounted()
    {
        var run = await FromAsync($"<img src='{Uri}'><template><img src='{Uri}'></template><a href='{Uri}'>a</a>", Safe);

        Assert.Equal(2, Assert.Single(run.Result.Files).Count);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("\n", "\n")]
    [InlineData("\r\n  ", "\n  ")]
    public async Task Policy_ImageThatCannotBeExtracted_KeepsItsSourceAndIsNeverSeenWhole(string lineEnd, string serialized)
    {
        var longest = 0;
        var policy = Policy.Safe.WithAttributeCheck((_, _, value) =>
        {
            longest = Math.Max(longest, value.Length);
            return null;
        });
        var lines = Cut.Chunk(76).Select(line => new string(line)).ToList();

        var run = await FromAsync($"<img onload=x() src='{string.Join(lineEnd, lines)}'>", new() { Policy = policy });

        Assert.Equal($"<img src=\"{string.Join(serialized, lines)}\">", run.Html);
        Assert.Equal(["truncated", "attribute-removed"], run.Codes);
        Assert.InRange(longest, 1, 300);
    }

    [Theory]
    [InlineData("<p title={0}/onclick=alert(1)/{1} onclick=alert(1)>")]
    [InlineData("<p {0}/onclick/{1}=alert(1)>")]
    [InlineData("<p title={0} {1} onclick {1} onclick=alert(1)>")]
    [InlineData("<p style=\"content:'{0} {1}\n{1} {1};behavior:url(alert);'\">")]
    [InlineData("<a href='data:text/html;base64,{1}alert{1}'>a</a>")]
    [InlineData("<img srcset='{0} 1x,javascript:alert(1)//{1}'>")]
    public async Task Policy_ScriptBesideOrInsideAPayload_IsRemoved(string html)
    {
        var run = await FromAsync(string.Format(null, html, Cut, new string('A', 400)), Safe);

        var attributes = HtmlTree.Parse(run.Html, Limits.Default).Latest!.Attributes;
        Assert.DoesNotContain(attributes, attribute => attribute.Name is "onclick" or "style" or "href" or "srcset");
    }

    [Fact]
    public async Task Policy_AfterWrappedPayloads_FindingsHaveTheOriginalLines()
    {
        static string Wrapped(string uri) => string.Join("\r\n", uri.Chunk(76).Select(line => new string(line)));
        var html = $"<p>é<img src='{Wrapped(Uri)}'>\n<img src='{Wrapped(Cut)}'>\n<script></script>";

        var run = await FromAsync(html, Safe);

        Assert.Equal(
            html.Count(letter => letter == '\n') + 1, run.Result.Findings.Single(finding => finding.Code == "element-removed").Line);
    }

    [Theory]
    [InlineData("utf-16", "é €中")]
    [InlineData("windows-1252", "é €&#20013;")]
    public async Task Policy_OtherEncoding_OutputKeepsIt(string label, string text)
    {
        var encoding = TextEncodings.ByLabel(label)!;

        var run = await FromAsync([.. encoding.Preamble, .. encoding.GetBytes($"<P>é &euro;&#20013;<img src='{Uri}'>")], Safe, encoding);

        Assert.Equal(
            [.. encoding.Preamble, .. encoding.GetBytes($"<p>{text}<img src=\"{UrlOf(Png)}\"{EntityOf(Png)}></p>")], run.Result.ToArray());
    }

    [Theory]
    [InlineData("<P>café &euro;", "<p>café &#8364;</p>")]
    [InlineData("<p onclick=é>&eacute;", "<p>\u00C3\u00A9</p>")]
    public async Task Policy_UndeclaredLegacyBytes_SurviveAndAreNeverMixedWithUtf8(string bytes, string expected)
    {
        var run = await FromAsync(Encoding.Latin1.GetBytes(bytes), Safe);

        Assert.Equal(expected, Encoding.Latin1.GetString(run.Result.ToArray()));
        Assert.False((await FromAsync(run.Result.ToArray(), Safe)).Result.Changed);
    }

    [Fact]
    public async Task Policy_RenamesAnElementToImg_ItsImageIsExtractedInTheSameRun()
    {
        var options = new UnembedOptions { Policy = Policy.Parse("extends: safe\nrename: {old-image: img}", "test") };

        var run = await FromAsync($"<old-image src='{Uri}'></old-image>", options);

        Assert.Equal($"<img src=\"{UrlOf(Png)}\"{EntityOf(Png)}>", run.Html);
        Assert.Single(run.Store.Records);
    }

    [Fact]
    public async Task Policy_ValueThatIsAUrlWithMarkup_IsStillFiltered()
    {
        var rewriting = new Exports.ExportRun("a.json") { Options = Safe, Fields = ["body"] };

        var result = await rewriting.RunAsync("""{"body":"data:image/svg+xml,<svg onload=alert(1)></svg>"}""");

        Assert.DoesNotContain("onload", result.Text);
    }
}
