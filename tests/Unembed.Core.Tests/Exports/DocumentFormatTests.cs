using System.Text;
using Unembed.Core.Tests.Layers;

namespace Unembed.Core.Tests.Exports;

public sealed class DocumentFormatTests
{
    [Theory]
    [InlineData("a.md", "![a](@URI \"title\") [b](<@URI>) [![c](@URI)](@URI)", "")]
    [InlineData("a.md", "\uFEFF> - é😀\t![a](\r\n>   @URI)\r\n\r\n| a |\r\n|---|\r\n| ![b](@URI) |", "")]
    [InlineData("a.md", "`<!--` and `@KEPT`\n\n    ![a](@KEPT)\n\n~~~\n<img src='@KEPT'>\n~~~\n<img src='@URI'@ATTRS>", "'")]
    [InlineData("a.md", "> <img alt=\"é\"\n> src=\"@URI\"@ATTRS> text", "\"")]
    [InlineData("a.md", "Link <@KEPT>, \\![a]\\(@KEPT), <!-- ![a](@KEPT) -->", "")]
    [InlineData("a.md", "---\ntitle: é\ncover: @URI\n---\n![a][b]\n\n[b]:\n  @URI 'x'", "")]
    [InlineData("a.md", "---\n![a](@URI)\n---\n![<img src='@KEPT'>](x) [<img src='@KEPT'>]\n\n[<img src='@KEPT'>]: x", "")]
    [InlineData("a.md", "Text[^1]\n\n[^1]: Note\n\n    ![a](@URI)", "")]
    [InlineData("a.css", "/* url(@KEPT) */ a::after { content: '@KEPT'; background: url( \"@URI\" ), url(@URI) }", "")]
    [InlineData("a.yml", "\uFEFFé😀: @URI # @KEPT\r\nb: &x !!str '@URI'\r\nc: *x\r\n? @KEPT\r\n: [\"@URI\"]\r\n", "")]
    [InlineData("a.yml", "a: \"<p>\\x41\\\n  \\ <img\n  src=\\\"@URI\\\"@ATTRS>\"", "\\\"")]
    [InlineData("a.yml", "- '<img\n  src=''@URI''@ATTRS>'\n---\n- x @KEPT", "''")]
    [InlineData("a.yml", "a: |- # note\n   <p>\n\n    <img\n   src=\"@URI\"@ATTRS>\nb: >\n  <img\n  src=\"@URI\"@ATTRS>\n\nc: <img src=\"@URI\"@ATTRS>", "\"")]
    [InlineData("a.yml", "a: |\n  @URI\nb:\n  value: '@KEPT'\n  format: plain_text\n", "")]
    [InlineData("a.xml", "<!DOCTYPE a [<!ENTITY e \"> @KEPT\"><!-- ' -->]><a b='@URI'><!-- @KEPT -->&e;<c>@URI</c></a>", "")]
    [InlineData("a.xml", "<a html=\"&lt;img src=&quot;@URI&quot;@ATTRS&gt;\"/>", "&quot;")]
    [InlineData("a.atom", "<feed><entry><content type='xhtml'><div><code>@KEPT</code><img src='@URI'@ATTRS/></div></content></entry></feed>", "'")]
    [InlineData("a.rss", "<rss><channel><item><title>a < b & \0\f</title><d>x<br><![CDATA[<img src='@URI'@ATTRS>]]></d></item></channel></rss>", "'")]
    [InlineData("a.xml", "<database><row><field name='body_value'>@KEPT</field><field name='body_format'>plain_text</field></row></database>", "")]
    [InlineData("a.xml", "<?xml version='1.0'?><svg><image href='@KEPT'/></svg>", "")]
    [InlineData("a.svg", "<svg><image href='@KEPT'/></svg>", "")]
    [InlineData("a.md", "-\ta\n\n##\t<img src=\"@URI\"@ATTRS>\n#\t![b](@URI)\n\n\t![c](@KEPT)", "\"")]
    [InlineData("a.xml", "<html xmlns='http://www.w3.org/1999/xhtml'><head><title/></head><body><img src='@URI'@ATTRS/></body></html>", "'")]
    [InlineData("a.json", """{"format":"yaml","value":"a: \"<img src='@URI'@ATTRS>\"\nb: 1\n"}""", "'")]
    [InlineData("a.html", "<img src='data:image/svg+xml,<svg><image href=\"@KEPT\"/></svg>'>", "")]
    [InlineData("a.html", "[tip text=\"<img src='@URI'@ATTRS>\"]", "'")]
    public async Task File_OfEachFormat_LosesItsReferencesAndReportsTheRest(string name, string template, string quote)
    {
        var result = await new ExportRun(name) { ReadBytes = 5 }.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, quote), result.Text);
        Assert.InRange(result.Findings.Sum(finding => finding.Bytes) ?? 0, Digits(result.Text), 2 * Digits(result.Text));
        Assert.DoesNotContain(result.Outcomes, outcome => outcome.Status == Unembed.Exports.DocumentStatus.Failed);
    }

    [Theory]
    [InlineData("Intro\n\n    <img src='@URI'@ATTRS>\n\n    ![a](@KEPT)\n\n![b][c] `![d](@KEPT)`\n\n[c]: <@URI>", "'")]
    [InlineData("<pre>\n\n![a](@KEPT)\n\n</pre>", "")]
    [InlineData("[code][img]@KEPT[/img][/code][IMG alt=\"a\"]@URI[/IMG][img=20x10]@URI[/img][img:1x]@URI[/img:1x][img=@URI]", "")]
    [InlineData("color: red;\nbackground: #fff url(@URI);", "")]
    [InlineData("Try url(@KEPT) in your theme.", "")]
    [InlineData("---\nbody: \"<img src=\\\"@URI\\\"@ATTRS>\"\nicon: @URI\n", "\\\"")]
    [InlineData("Title: one\nNote: see #2 <img src=\"@URI\"@ATTRS>", "\"")]
    [InlineData("<page><icon>@URI</icon><body>&lt;img src=\"@URI\"@ATTRS&gt;</body></page>", "\"")]
    [InlineData("<div><code>@KEPT</code><img src=\"@URI\"@ATTRS/></div>", "\"")]
    [InlineData("[et_pb_image src=\"@URI\" alt=\"a, b\"][/et_pb_image]", "")]
    [InlineData("--- \"<img src=\\\"@URI\\\"@ATTRS>\"\n...\n", "\\\"")]
    public async Task Field_OfUnknownKind_IsReadInTheLanguageThatItShows(string template, string quote)
    {
        var (value, result) = await Values.RewriteAsync(Picture.Embedded(template));

        Assert.Equal(Picture.Extracted(template, quote), value);
        Assert.Equal(template.Split("@KEPT").Length - 1, result.Findings.Count());
    }

    [Fact]
    public async Task Wxr_WithSplitCDataAndCarriageReturns_CountsTheJoinedText()
    {
        static string Export(string value) =>
            "<rss><channel><item><content:encoded/><wp:post_id>7</wp:post_id><wp:postmeta><wp:meta_value><![CDATA["
            + Values.Counted($"a:1:{{i:0;<<a]] >\r\n{value} >>}}".Replace("]] >", "]]>")).Replace("]]>", "]]]]><![CDATA[>")
            + "]]></wp:meta_value></wp:postmeta></item></channel></rss>";

        var result = await new ExportRun("a.wxr").RunAsync(Export(Picture.Embedded("<img src='@URI'>")));

        Assert.Equal(Export(Picture.Extracted("<img src='@URI'@ATTRS>", "'")), result.Text);
        Assert.Equal(["post_id 7 | wp:postmeta.wp:meta_value/0"], result.Usage);
    }

    [Theory]
    [InlineData("<item><a><![CDATA[</item><img src='@KEPT'>PADDING]]></a></item>")]
    [InlineData("<item url='@KEPT' a='PADDING'/>")]
    public async Task Xml_ItemPastTheLimit_IsCopiedAndTheRestGoesOn(string item)
    {
        var template = $"<rss>{item.Replace("PADDING", new string(' ', 600_000))}<item><a>@URI</a></item></rss>";

        var result = await new ExportRun("a.xml").With(new Limits { MaxRecordBytes = 1000 }).RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal("limit-exceeded", Assert.Single(result.Findings).Code);
    }

    [Theory]
    [InlineData("a.xml", "<rss><item>@URI</item><item><![CDATA[@KEPT", "malformed-record")]
    [InlineData("a.yml", "a: '@KEPT\nb: [", "malformed-record")]
    [InlineData("a.xml", "<a>DEEP@KEPT", "limit-exceeded")]
    [InlineData("a.yml", "[DEEP@KEPT", "limit-exceeded")]
    [InlineData("a.md", ">DEEP![a](@KEPT)", "limit-exceeded")]
    [InlineData("a.md", "[a](bDEEP ![a](@KEPT)", "limit-exceeded")]
    public async Task File_CutShortOrTooDeep_IsCopiedFromThereWithAFinding(string name, string template, string code)
    {
        var parts = template.Split("DEEP");
        template = parts is [var opener, var rest] ? string.Concat(Enumerable.Repeat(opener, 100_000)) + rest : template;

        var result = await new ExportRun(name).RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal(code, Assert.Single(result.Findings).Code);
    }

    [Fact]
    public async Task EntitiesAndAliases_ThatWouldMultiply_AreNeverExpanded()
    {
        var levels = Enumerable.Range(1, 60).ToList();
        var xml = $"<!DOCTYPE a [<!ENTITY e0 SYSTEM 'secret.txt'>{string.Concat(levels.Select(n => $"<!ENTITY e{n} '&e{n - 1};&e{n - 1};'>"))}]>"
            + "<a><b>&e60;</b><c>@URI</c></a>";
        var yaml = "e0: &e0 @URI\n" + string.Concat(levels.Select(n => $"e{n}: &e{n} [*e{n - 1}, *e{n - 1}]\n"));

        Assert.Equal(Picture.Extracted(xml, ""), (await new ExportRun("a.xml").RunAsync(xml)).Text);
        Assert.Equal(Picture.Extracted(yaml, ""), (await new ExportRun("a.yml").RunAsync(yaml)).Text);
    }

    [Theory]
    [InlineData("a.xml", "<?xml version='1.0' encoding='UTF-16'?><a>é <b>@URI</b></a>")]
    [InlineData("a.yml", "é: @URI")]
    [InlineData("a.md", "é ![](@URI)")]
    public async Task File_InUtf16_StaysSo(string name, string template)
    {
        var result = await new ExportRun(name).RunAsync(Encoding.Unicode.GetBytes("\uFEFF" + Picture.Embedded(template)));

        Assert.Equal("\uFEFF" + Picture.Extracted(template, ""), Encoding.Unicode.GetString(result.Output));
    }

    [Theory]
    [InlineData("<p>[\"<img src='@URI'@ATTRS>\"]</p>", "'")]
    [InlineData("<p>{\"a\": \"\\\"<img src='@URI'@ATTRS> <img src='@URI'@ATTRS>\"}</p>", "'")]
    [InlineData("<p>s:@LENGTH:\"<img src='@URI'@ATTRS>\"; and s:3:\"wrong\";</p>", "'")]
    [InlineData("<p>s:3:\"wrong\"; s:@LENGTH:\"<img src='@URI'@ATTRS>\";</p>", "'")]
    [InlineData("<p title=\"a,\">A 5\" nail: <img src='@URI'@ATTRS> \"so\"</p>", "\"")]
    public async Task Page_ThatQuotesJsonOrASerializedString_KeepsItSound(string template, string quote)
    {
        const string Image = "<img src='@URI'@ATTRS>";
        var page = Encoding.UTF8.GetBytes(Fill(text => Picture.Embedded(text)));

        var result = await new ExportRun("a.html").RunAsync(page);

        Assert.Equal(Fill(text => Picture.Extracted(text, quote)), result.Text);
        Assert.Null(Verification.Proof.ProblemIn("a.html", page, result));

        string Fill(Func<string, string> fill) => fill(template).Replace("@LENGTH", $"{fill(Image).Length}");
    }

    private static long Digits(string text) => (text.Split(Picture.Uri).Length - 1L) * Picture.Uri.Split(',')[1].TrimEnd('=').Length;
}
