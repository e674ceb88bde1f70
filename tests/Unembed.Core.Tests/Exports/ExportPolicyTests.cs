using System.Text;
using System.Text.Json;
using Unembed.Policies;

namespace Unembed.Core.Tests.Exports;

public sealed class ExportPolicyTests
{
    private const string Unsafe = "<p onclick=x()>A & B</p>";
    private const string Safe = "<p>A &amp; B</p>";

    /// <summary>The policy must change each <c>HTML</c> of a template, and no <c>TEXT</c>.</summary>
    [Theory]
    [InlineData("a.html", "HTML")]
    [InlineData("a.json", """{"title":"TEXT","body":{"value":"HTML","summary":"HTML","processed":"TEXT","format":"basic_html"}}""")]
    [InlineData("a.json", """{"nid":[{"value":1}],"title":[{"value":"TEXT"}],"body":[{"value":"HTML","format":"a"},{"format":"b","value":"HTML"}]}""")]
    [InlineData("a.jsonl", """{"format":"plain_text","value":"TEXT"}""", "value")]
    [InlineData("a.jsonl", """{"format":null,"value":"TEXT"}""")]
    [InlineData("a.jsonl", """{"title":"A & B","body":"HTML","notes":"TEXT"}""", "body", "title")]
    [InlineData("a.jsonl", """{"intro":"HTML","body":{"value":"TEXT","format":"full_html"}}""", "intro")]
    [InlineData("a.jsonl", """{"format":"full_html","value":"[\"HTML\"]"}""")]
    [InlineData("a.jsonl", """{"layout":"{\"html\":\"HTML\",\"title\":\"TEXT\"}"}""", "layout.html")]
    [InlineData("a.csv", "title,body_value,body_summary,body_format\nTEXT,HTML,\"HTML\",full_html\nA & B,TEXT,,plain_text\n")]
    [InlineData("a.tsv", "id\ttitle\tcontent\n1\tTEXT\tHTML\r\n", "content")]
    public async Task Policy_InAnExport_TouchesOnlyWhatIsKnownToBeHtml(string name, string template, params string[] fields)
    {
        template = template.Replace("TEXT", Unsafe);

        var result = await Sanitizing(name, fields).RunAsync(template.Replace("HTML", Unsafe));

        Assert.Equal(template.Replace("HTML", Safe), result.Text);
        Assert.Equal(template.Split("HTML").Length - 1, result.Findings.Count(finding => finding.Rule is not null));
    }

    [Fact]
    public async Task Value_ThatThePolicyDoesNotTouch_StillLosesItsImages()
    {
        const string Template = """{"notes":"A & B <img onload=x() src=\"@URI\"@ATTRS>","logo":"@URI"}""";

        var result = await Sanitizing("a.json").RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, "\\\""), result.Text);
    }

    [Fact]
    public async Task Value_Sanitized_IsValidJsonAndAFixedPoint()
    {
        var export = JsonSerializer.Serialize(new { body = $"<p title='\\'>é😀\t\n<img src='{Picture.Uri}' onerror=x()>" });

        var once = await Sanitizing("a.json", "body").RunAsync(export);
        var twice = await Sanitizing("a.json", "body").RunAsync(once.Output);

        var expected = Picture.Extracted("<p title=\"\\\">é😀\t\n<img src=\"@URI\"@ATTRS></p>", "\"");
        Assert.Equal(expected, JsonDocument.Parse(once.Output).RootElement.GetProperty("body").GetString());
        Assert.Empty(twice.Outcomes);
    }

    [Fact]
    public async Task Cell_InAnUnnamedCodePage_KeepsItsBytesAndGainsOnlyAscii()
    {
        var export = Encoding.Latin1.GetBytes("id;body\n1;\"<p onclick=x()>été &#x4E2D;</p>\"\n2;\"<p onclick=x()>&#233;</p>\"\n");

        var result = await Sanitizing("a.csv", "body").RunAsync(export);

        Assert.Matches("^id;body\n1;\"<p>été &#\\w+;</p>\"\n2;\"<p>&#?\\w+;</p>\"\n$", Encoding.Latin1.GetString(result.Output));
    }

    [Theory]
    [InlineData("a.csv", "id;body\n1;<p>a & b</p>\n", "id;body\n1;\"<p>a &amp; b</p>\"\n")]
    [InlineData("a.csv", "id,body\n1,<script>x</script>\n", "id,body\n1,\"\"\n")]
    public async Task BareCell_ThatWouldReadOtherwise_IsQuoted(string name, string export, string expected) =>
        Assert.Equal(expected, (await Sanitizing(name, "body").RunAsync(export)).Text);

    [Theory]
    [InlineData("1", "<p onclick=x>a&#9;b&#10;</p>", "<p>a&#9;b&#10;</p>")]
    [InlineData("1", "&quot;a<p onclick=x></p>", "&quot;a<p></p>")]
    [InlineData(@"\N", "<p onclick=x>a&#9;b&#10;</p>", @"<p>a\tb\n</p>")]
    public async Task CellBetweenTabs_GainsNoQuotes_WhichCopyWouldReadAsText(string id, string cell, string expected) =>
        Assert.Equal(
            $"id\tbody\n{id}\t{expected}\n",
            (await Sanitizing("a.tsv", "body").RunAsync($"id\tbody\n{id}\t{cell}\n")).Text);

    private static ExportRun Sanitizing(string name, params string[] fields) => new(name) { Options = new() { Policy = Policy.Safe }, Fields = fields };
}
