using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Unembed.Core.Tests.Exports;
using Unembed.Policies;
using static Unembed.Core.Tests.Layers.Values;

namespace Unembed.Core.Tests.Layers;

public sealed class LayerTests
{
    private const string Img = "<img src=\"@URI\"@ATTRS>";

    [Theory]
    [InlineData("<img src='@URI'@ATTRS>", "'")]
    [InlineData("<img src=@URI@ATTRS alt=x>", "")]
    [InlineData("""<p>It\'s <img src=\'@URI\'@ATTRS></p>""", @"\'")]
    [InlineData("&lt;img src=&#039;@URI&#039;@ATTRS&gt;", "&#039;")]
    [InlineData("Oak &lt;b&gt;stool&lt;/b&gt;&lt;img src=\"@URI\"@ATTRS&gt; oiled", "\"")]
    [InlineData("&amp;lt;img src=&amp;quot;@URI&amp;quot;@ATTRS&amp;gt;", "&amp;quot;")]
    [InlineData("""&lt;img src=\&quot;@URI\&quot;@ATTRS&gt;""", @"\&quot;")]
    [InlineData("{&quot;url&quot;:&quot;@URI&quot;}", "")]
    [InlineData("""<div data-x='{"html":"<img src=\"@URI\"@ATTRS>"}'>""", "\\\"")]
    [InlineData("""<!-- wp:group --><!-- wp:a /--><img src="@URI"><!-- /wp:group --><!-- wp:b /--><img src="@URI"@ATTRS>""", "\"")]
    [InlineData("""a:1:{s:1:"a";i:1;} is what PHP writes: <img src="@URI"@ATTRS>""", "\"")]
    [InlineData("---\na: >\n  b: 1\n\n  c: \"<p>\n    <img src=\\\"@URI\\\"@ATTRS>\"\n  d: 2\n", "\\\"")]
    [InlineData("""<p>Not <code>a:1:{s:3:"x";}</code></p><img src="@URI"@ATTRS>""", "\"")]
    [InlineData("""<p>status:404:&nbsp;or s:900:"…";</p><img src="@URI"@ATTRS><pre>$a = "b";</pre>""", "\"")]
    [InlineData("""Mend a:1:{s:3:"foo";} so: <img src="@URI"@ATTRS> a { b: c }""", "\"")]
    [InlineData("Mug&lt;br&gt;&lt;img src=&quot;@URI&quot;@ATTRS&gt; in blue", "&quot;")]
    [InlineData("""<!--[if gte vml 1]><v:shape><v:imagedata src="@URI"/></v:shape><![endif]-->""", "")]
    public async Task Value_InAWrapper_GetsQuotesAsItsSrcHasThem(string template, string quote)
    {
        var (value, result) = await RewriteAsync(Picture.Embedded(template));

        Assert.Equal(Picture.Extracted(template, quote), value);
        Assert.Empty(result.Findings);
    }

    [Theory]
    [InlineData("""a:2:{i:0;<<IMG>>i:1;R:2;}""")]
    [InlineData("O:4:\"Page\":4:{s:10:\"\0Page\0body\";<<IMG>>s:1:\"e\";E:8:\"Suit:Ace\";s:1:\"d\";d:-1.5E+25;s:1:\"n\";N;}")]
    [InlineData("""<<<<a:1:{s:3:"url";<<@URI>>}>>>>""")]
    [InlineData("""C:11:"ArrayObject":[[x:i:0;a:1:{i:0;<<é IMG>>};m:a:0:{}]]""")]
    [InlineData("""C:3:"Box":[[{"url":"@URI"}]]""")]
    [InlineData("""cart|a:1:{i:0;<<IMG>>}user|i:1;note|<<@URI>>""")]
    [InlineData("""<p>A log said a:1:{i:0;<<<<IMG>>>>} today.</p>""")]
    [InlineData("""<b>x</b> C:3:"Box":[[IMG]]""")]
    public async Task Serialized_OfAnyShape_HasItsLengthsPutRight(string template)
    {
        template = template.Replace("IMG", Img + " ");

        var (value, result) = await RewriteAsync(Counted(Picture.Embedded(template)));

        Assert.Equal(Counted(Picture.Extracted(template, "\"")), value);
        Assert.Empty(result.Findings);
    }

    [Theory]
    [InlineData("""a:2:{i:0;s:1:"é";i:1;<<@URI>>}""", "serialized-value")]
    [InlineData("""s:9:"a:1:{i:0;<<@URI>>}";""", "serialized-value")]
    [InlineData("""<b>x</b> a:1:{i:0;s:170:""<img src='@URI'>"";} <b>y</b>""", "counted-value")]
    [InlineData("[a b=\"s:170:&#34;<img src='@URI'>&#34;;\"]", "counted-value")]
    [InlineData("""a:1:{<<@URI>>i:1;}""", "not-searched")]
    [InlineData("\0\0\0\u0002<img src='@URI'>", "binary-value")]
    [InlineData("\n\u0001\u0012<img src='@URI'>", "binary-value")]
    [InlineData("""<p>Write &lt;img src="@URI"&gt;</p>""", "not-a-reference")]
    [InlineData("""Write &lt;img src="@URI"&gt; there.""", "not-a-reference")]
    [InlineData("""<img alt='["@URI"]'>""", "not-a-reference")]
    [InlineData("""<script>f("data:font/woff2;base64,d09GMgABAAAA")</script>""", "not-a-reference")]
    [InlineData("""a:1:{i:0;s:900:"<img src="@URI">""", "serialized-value")]
    [InlineData("""<b>x</b> a:1:{i:0;s:190:""a""; <img src='@URI'>"";} <b>y</b>""", "serialized-value")]
    public async Task Value_ThatCannotBeEditedSafely_StaysWithItsSize(string template, string code)
    {
        var input = Counted(Picture.Embedded(template));

        var (value, result) = await RewriteAsync(input);

        Assert.Equal(input, value);
        Assert.Equal((code, true), result.Findings.Select(finding => (finding.Code, finding.Bytes >= 12)).Single());
        Assert.Empty(result.Files.Records);
    }

    [Theory]
    [InlineData(16, null)]
    [InlineData(17, "nested-too-deep")]
    public async Task Serialized_ManyTimesOver_IsOpenedUpToTheLimit(int depth, string? code)
    {
        var template = string.Concat(Enumerable.Repeat("<<", depth)) + "@URI" + string.Concat(Enumerable.Repeat(">>", depth));

        var (value, result) = await RewriteAsync(Counted(Picture.Embedded(template)));

        Assert.Equal(Counted(code is null ? Picture.Extracted(template, "") : Picture.Embedded(template)), value);
        Assert.Equal(code, result.Findings.SingleOrDefault()?.Code);
    }

    [Fact]
    public async Task Json_WithEveryCharacterEscapedTwiceOver_IsFound()
    {
        static string Escaped(string text) => $"\"{string.Concat(text.Select(character => $"\\u{(int)character:x4}"))}\"";

        var result = await new ExportRun("a.json").RunAsync(Escaped($"[{Escaped(Picture.Uri)}]"));

        Assert.Equal(Picture.Url, (string?)JsonNode.Parse(JsonSerializer.Deserialize<string>(result.Output)!)![0]);
    }

    [Fact]
    public async Task Bytea_InACell_IsEditedAsHex()
    {
        static string Row(string html) => $"id\tdata\n1\t\\\\x{Convert.ToHexStringLower(Encoding.UTF8.GetBytes(Counted(html)))}\n";

        var result = await new ExportRun("a.tsv").RunAsync(Row(Picture.Embedded($"<<{Img} >>")));

        Assert.Equal(Row(Picture.Extracted($"<<{Img} >>", "\"")), result.Text);
    }

    [Theory]
    [InlineData("a.tsv", "id\tbody\n1\tC:\\new <img src=\"@URI\"@ATTRS>\n", "\"")]
    [InlineData("a.tsv", "id\tbody\n1\t<<C:\\new @ <img src=\"@URI\"@ATTRS> >>\n", "\"")]
    [InlineData("a.tsv", "id\tbody\n1\t{\"text\":\"a\\nb\",\"url\":\"@URI\"}\n", "")]
    [InlineData("a.tsv", "id\tbody\n1\t\\N\n2\t<img\\nsrc=\"@URI\"@ATTRS>\n", "\"")]
    [InlineData("a.tsv", "id\tbody\tx\n1\t<p>a</p>\\\n<img\\\nsrc=\"@URI\"@ATTRS>\ty\n", "\"")]
    [InlineData("a.csv", "id,dir,body\n1,\"C:\\\",\"<img src=\"\"@URI\"\"@ATTRS>\"\n", "\"\"")]
    [InlineData("a.csv", "id,dir,body\n1,\"C:\\\\\",\"<img src=\\\"@URI\\\"@ATTRS>\"\n", "\\\"")]
    [InlineData("a.csv", "id,body\nFILLER1,\"<p>a, b<img src=\\\"@URI\\\"@ATTRS>\"\n", "\\\"")]
    [InlineData("a.tsv", "1\tDoe, Jane\t\\N\n2\tRoe, Ann\t<img src=\"@URI\"@ATTRS>\n", "\"")]
    [InlineData("a.tsv", "body\tdir\nx\tC:\\a\\\n<img src=\"@URI\"@ATTRS>\tC:\\b\\\ny\tC:\\\n", "\"")]
    public async Task Table_WithBackslashes_IsReadAsItsFileShows(string name, string template, string quote)
    {
        template = template.Replace("FILLER", string.Concat(Enumerable.Repeat("0,plain\n", 20_000)));

        var result = await new ExportRun(name).RunAsync(Counted(Picture.Embedded(template)));

        Assert.Equal(Counted(Picture.Extracted(template, quote)), result.Text);
        Assert.Empty(result.Findings);
    }

    [Theory]
    [InlineData(0, "\\\n", null)]
    [InlineData(100, "\\\n", null)]
    [InlineData(100, "\n", "malformed-record")]
    public async Task Table_WithLineEndsInASerializedCell_NeverKeepsAStaleLength(int rowsBefore, string lineEnd, string? code)
    {
        string Table(string html) => string.Concat(Enumerable.Repeat("1\ta\tb\n", rowsBefore + 1))
            + $"2\tw\t{Counted($"a:1:{{i:0;<<<p>\n{html}\n>>}}").Replace("\n", lineEnd)}\n3\tc\td\n";

        var result = await new ExportRun("a.tsv").RunAsync(Table(Picture.Embedded(Img)));

        Assert.Equal(Table(code is null ? Picture.Extracted(Img, "\"") : Picture.Embedded(Img)), result.Text);
        Assert.Equal(code, result.Findings.Select(finding => finding.Code).Distinct().SingleOrDefault());
    }

    [Fact]
    public async Task Csv_FromFputcsv_KeepsItsBackslashes()
    {
        static string Table(string json) =>
            $"id,data\n1,\"{Counted($"a:1:{{i:0;<<{json}>>}}").Replace("\"", "\"\"").Replace("\\\"\"", "\\\"")}\"\n";
        const string Json = """{"html":"<img src=\"@URI\"@ATTRS>"}""";

        var result = await new ExportRun("a.csv").RunAsync(Table(Picture.Embedded(Json, "\\/")));

        Assert.Equal(Table(Picture.Extracted(Json, "\\\"", "\\/")), result.Text);
    }

    [Theory]
    [InlineData("{0}\nPortrait")]
    [InlineData("[img]{0} left[/img]")]
    public async Task Words_AfterAPayloadWithoutPadding_AreNotLost(string template)
    {
        var png = Enumerable.Range(1, 20).Select(size => TestImages.Png(seed: 1, 100 * size)).First(image => image.Length % 3 == 0);
        var input = string.Format(null, template, TestImages.DataUri(png));

        var (value, result) = await RewriteAsync(input);

        Assert.Equal((input, "not-a-reference"), (value, result.Findings.Single().Code));
    }

    [Theory]
    [InlineData("""{"html":"<p onclick='x'>é</p>","n":"a & b"}""", """{"html":"<p>é</p>","n":"a & b"}""")]
    [InlineData("""a:1:{s:4:"html";<<<p onclick="x">é</p> >>}""", """a:1:{s:4:"html";<<<p>é</p> >>}""")]
    [InlineData(
        """<section xmlns="http://docbook.org/ns/docbook"><title>T</title><para>a</para></section>""",
        """<section xmlns="http://docbook.org/ns/docbook"><title>T</title><para>a</para></section>""")]
    [InlineData(
        """<!DOCTYPE a> <article xmlns="urn:a"><title>T</title><script>x()</script></article>""",
        """<!DOCTYPE a> <article xmlns="urn:a"><title>T</title></article>""")]
    [InlineData(
        """<section xmlns="urn:a" onclick="x()"><para>a</para></section>""",
        """<section>a</section>""")]
    [InlineData(
        """<section xmlns="urn:a"><h:script xmlns:h="urn:h">a</h:script></section>""",
        """<section xmlns="urn:a">a</section>""")]
    [InlineData(
        """<section xmlns="urn:a"><go l:href="javascript:x">a</go></section>""",
        """<section xmlns="urn:a">a</section>""")]
    [InlineData(
        """<section xmlns="http://www.w3.org/1999/xhtml"><para>a</para></section>""",
        """<section>a</section>""")]
    [InlineData("""<script xmlns="urn:a"><para/>x()</script>""", "")]
    [InlineData("<page><script>x()</script><p>a</p></page>", "<page><p>a</p></page>")]
    [InlineData(
        """<?xml version="1.0"?><page online="y"><title>A</title><body>&lt;p onclick="x"&gt;é&lt;/p&gt;</body></page>""",
        """<?xml version="1.0"?><page online="y"><title>A</title><body>&lt;p&gt;é&lt;/p&gt;</body></page>""")]
    [InlineData(
        """<page><!-- <a/> --><link href="/a"/><body><![CDATA[<p>a<script>x()</script></p>]]></body></page>""",
        """<page><!-- <a/> --><link href="/a"/><body><![CDATA[<p>a</p>]]></body></page>""")]
    [InlineData(
        """<page><title>A</title><body><p onclick="x">a&#160;<br/><img src="/a.png" onerror="x"/></p></body></page>""",
        """<page><title>A</title><body><p>a&#160;<br/><img src="/a.png"/></p></body></page>""")]
    [InlineData(
        "<db><table id='a'><row>1</row></table><style>bold</style></db>",
        "<db><table id='a'><row>1</row></table><style>bold</style></db>")]
    [InlineData("""<page><tip onclick="x()">a</tip><tip onclick=x()>b</tip></page>""", "<page>ab</page>")]
    [InlineData("""<page><button formaction="java&#9;script:x"/></page>""", "<page><button></button></page>")]
    [InlineData("<page><!--><script>x()</script>--></page>", "<page><!---->--&gt;</page>")]
    [InlineData("""<page onclick="x()">a</page>""", "a")]
    [InlineData("""{"<script>x()</script>":1}""", """{"":1}""")]
    public async Task Policy_OnANamedValue_FiltersTheHtmlWithin(string input, string expected)
    {
        var run = new ExportRun("a.json") { Options = new() { Policy = Policy.Safe }, Fields = ["body"] };

        var (value, _) = await RewriteAsync(Counted(input), run);

        Assert.Equal(Counted(expected), value);
    }

    [Fact]
    public async Task FormattedText_WithASingleQuotedSrc_GetsTheDoubleQuotesThatDrupalLooksFor()
    {
        const string Template = """{"value":"<img src='@URI'@ATTRS>","format":"full_html"}""";

        var result = await new ExportRun("a.json").RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, "\\\""), result.Text);
    }

    [Fact]
    public async Task EntityAttributes_TurnedOff_OnlyTheUrlChanges()
    {
        const string Template = """<img data-entity-uuid="old" src="@URI">""";

        var result = await new ExportRun("a.html") { Options = new() { EntityAttributes = false } }.RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, ""), result.Text);
    }

    [Theory]
    [InlineData("a.txt", "not-searched")]
    [InlineData("a.json", "not-selected")]
    public async Task Payload_ThatIsNotSearched_IsMeasuredHoweverItIsRead(string name, string code)
    {
        var padding = new string(' ', (256 * 1024) - 28);
        var digits = Picture.Uri.Split(',')[1].TrimEnd('=').Length;

        var result = await new ExportRun(name) { Fields = ["other"] }.RunAsync($"{padding}{{\"body\":\"@URI\"}}");

        Assert.Equal((code, digits), result.Findings.Select(finding => (finding.Code, finding.Bytes!.Value)).Single());
    }
}
