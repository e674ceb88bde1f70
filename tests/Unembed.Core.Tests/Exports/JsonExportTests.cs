using System.Text;
using Unembed.Exports;

namespace Unembed.Core.Tests.Exports;

public sealed class JsonExportTests
{
    private const string Image = """<img src=\"@URI\"@ATTRS>""";

    private static readonly ExportRun Json = new("site.json");
    private static readonly ExportRun Lines = new("site.jsonl");

    [Theory]
    [InlineData("""{"b":"IMG","a":1.50,"c":null,"d":""}""", 1, " | /b")]
    [InlineData("\"@URI\"", 1, " | ")]
    [InlineData("""["x", "@URI"]""", 2, "/1 | ")]
    [InlineData("""[[1,"IMG"],[2,"b"]]""", 2, "/0 | /1")]
    [InlineData("[\r\n\t{ \"a\" : \"IMG\" } ,\r\n\t{}\r\n]\r\n", 2, "/0 | /a")]
    [InlineData("""{"a/b~":{"c":["IMG"]}}""", 1, " | /a~1b~0/c/0")]
    [InlineData("""{"a":"IMG","a":"IMG"}""", 1, " | /a", " | /a (2)")]
    [InlineData("""[{"id":7,"body":"IMG"}]""", 1, "id 7 | body")]
    [InlineData("""[{"body":"IMG","lang":"de","version":2,"id":"x"}]""", 1, "id x, revision 2, de | body")]
    [InlineData("""{"posts":[{"id":1,"a":"IMG"}],"pages":[{"id":1,"a":"IMG"}]}""", 2, "id 1, in /posts | a", "id 1, in /pages | a")]
    [InlineData("""{"db":[{"data":{"posts":[{"id":1,"html":"IMG"},{"id":2}]}}]}""", 2, "id 1, in /db/0/data/posts | html")]
    [InlineData("""{"count":1,"items":[{"text":"IMG"}],"logo":"@URI"}""", 2, "/items/0 | /text", "/logo | ")]
    [InlineData("""[{"type":"table","name":"wp_posts","data":[{"ID":"5","post_content":"IMG"}]}]""", 1, "id 5, in wp_posts | post_content")]
    [InlineData("""[{"model":"blog.post","pk":3,"fields":{"body":"IMG"}}]""", 1, "blog.post 3 | fields.body")]
    [InlineData("""{"_id":{"$oid":"65a"},"body":"IMG"}""", 1, "id 65a | body")]
    [InlineData("""{"event":"save","entry":{"id":4,"body":"IMG"}}""", 1, "id 4 | body")]
    [InlineData("""{"a":1} {"a":"IMG"}""", 2, "value 2 | /a")]
    [InlineData("{\"a\":1}\n{\"a\":\"IMG\"}\n", 2, "line 2 | /a")]
    [InlineData("""{"@KEPT":1}""", 1)]
    [InlineData("[]", 0)]
    [InlineData("", 0)]
    public async Task Json_OfAnyShape_ChangesOnlyAtImagesAndNamesItsRecords(string template, int documents, params string[] usage)
    {
        template = template.Replace("IMG", Image);

        var result = await Json.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, "\\\""), result.Text);
        Assert.Equal(usage, result.Usage);
        Assert.Equal(documents, result.Documents);
        Assert.Equal(template.Contains("@KEPT") ? ["not-searched"] : [], result.Findings.Select(finding => finding.Code));
    }

    [Theory]
    [InlineData("""{"a":"\u003Cp\u003E\u00e9\ud83d\ude00\ud800 é\t\u003Cimg src=\u0022@URI\u0022@ATTRS\u003E"}""", "\\u0022", "\\/")]
    [InlineData("""{"a":"\\\\<img src=\"@URI\"@ATTRS>\\"}""", "\\\"", "/")]
    [InlineData("""{"a":"<img src=\"@URI\"@ATTRS>"}""", "\\\"", "\\u002F")]
    [InlineData("""{"a":"<img src='@URI'@ATTRS>"}""", "'", "/")]
    public async Task Escapes_AroundAnImage_StayAndAreFollowed(string template, string quote, string slash)
    {
        var result = await Lines.RunAsync(Encoding.UTF8.GetBytes(Picture.Embedded(template, slash)));

        Assert.Equal(Picture.Extracted(template, quote, slash), result.Text);
    }

    [Fact]
    public async Task Json_WithinAString_StaysValidJson()
    {
        const string Template = """{"id":1,"layout":"[{\"html\":\"<img src='@URI'@ATTRS>\",\"icon\":\"@URI\"}]"}""";

        var result = await Lines.RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, "'"), result.Text);
        Assert.Equal(["id 1 | layout/0/html", "id 1 | layout/0/icon"], result.Usage);
    }

    [Theory]
    [InlineData("", "", 9)]
    [InlineData(" ", @"\r\n", 9)]
    [InlineData("cart|", "", -9)]
    public async Task Value_SerializedWithAWrongLength_IsLeftWithAFinding(string before, string after, int miscount)
    {
        const string Html = "<img src='@URI'>";
        var length = Picture.Embedded(Html).Length + miscount;
        var template = $$"""{"meta":"{{before}}a:1:{s:1:\"k\";s:{{length}}:\"{{Html}}\";}{{after}}"}""";

        var result = await Lines.RunAsync(template);

        Assert.Equal(Picture.Embedded(template), result.Text);
        Assert.Equal("serialized-value", Assert.Single(result.Findings).Code);
    }

    [Theory]
    [InlineData("""{"a":"@KEPT""")]
    [InlineData("""{"a":"@KEPT",}""")]
    [InlineData("""{"a":"@KEPT"} x""")]
    [InlineData("""{"a":"<img src="@KEPT">"}""")]
    [InlineData("""{"a":"\x@KEPT"}""")]
    [InlineData("Warning: deprecated")]
    public async Task Line_Malformed_IsCopiedAndReportedAndTheRestGoesOn(string line)
    {
        var template = $"\"@URI\"\r\n\r\n{line}\r\n\"@URI\"";

        var result = await Lines.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal([DocumentStatus.Changed, DocumentStatus.Failed, DocumentStatus.Changed], result.Outcomes.Select(outcome => outcome.Status));
        Assert.Equal(("malformed-record", 3), result.Findings.Select(finding => (finding.Code, finding.Line)).Single());
        Assert.Equal("site.jsonl: line 3", result.Outcomes[1].Document);
    }

    [Theory]
    [InlineData("""{"id":2,"a":"@KEPT",},""")]
    [InlineData("""{"id":2,"a":"<img src="@KEPT">"},""")]
    [InlineData("""{"id":2,"a":"@KEPT},""")]
    [InlineData("""{"id":2,"a":"@KEPT",""")]
    [InlineData("""{"id":2,"a":NaN,"b":[{"c":"@KEPT"}]},""")]
    [InlineData("""{"id":2}""")]
    [InlineData("""{"id":2},,""")]
    [InlineData("undefined,")]
    public async Task Item_Malformed_IsCopiedAndReportedAndTheRestGoesOn(string item)
    {
        var template = "[\n{\"id\":1,\"a\":\"@URI\"},\n" + item + "\n{\"id\":3,\"a\":\"@URI\"}\n]";

        var result = await Json.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal(["id 1 | a", "id 3 | a"], result.Usage);
        Assert.Matches(@"byte \d+", Assert.Single(result.Findings).Message);
    }

    [Fact]
    public async Task Json_CutShort_IsRewrittenUpToThereAndReported()
    {
        const string Template = """{"data":[{"id":1,"a":"@URI"},{"id":2,"a":"@KEPT""";

        var result = await Json.RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, ""), result.Text);
        Assert.Contains(result.Findings, finding => finding.Message.Contains("cut short"));
    }

    [Theory]
    [InlineData("site.json", "[")]
    [InlineData("site.jsonl", "{\"a\":")]
    public async Task Json_NestedWithoutEnd_IsCopiedAndReported(string name, string opening)
    {
        var export = string.Concat(Enumerable.Repeat(opening, 20_000));

        var result = await new ExportRun(name).RunAsync(export);

        Assert.Equal(export, result.Text);
        Assert.Contains("nested more than 512", result.Findings.First().Message);
    }

    [Theory]
    [InlineData("[", "{\"id\":N,\"a\":\"@URI\"}", "]")]
    [InlineData("{\"export\":{\"rows\":[", "{\"a\":\"@URI\"}", "]}}")]
    [InlineData("{", "\"N\":{\"a\":\"@URI\"}", "}")]
    [InlineData("{\"pages\":{", "\"N\":\"@URI\"", "}}")]
    public async Task Json_FarLargerThanTheRecordLimit_IsReadRecordByRecord(string before, string record, string after)
    {
        var template = before + string.Join(',', Enumerable.Range(0, 300).Select(number => record.Replace("N", $"{number}"))) + after;

        var result = await Json.With(new Limits { MaxRecordBytes = 10_000 }).RunAsync(template);

        Assert.Empty(result.Findings);
        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal(300, result.Outcomes.DistinctBy(outcome => outcome.Document).Count());
    }

    [Theory]
    [InlineData(1, 500_001)]
    [InlineData(100_000, 1000)]
    public async Task Record_WithCountlessValuesOrEndlessPaths_IsCopiedAndReported(int keyLength, int count)
    {
        var values = string.Concat(Enumerable.Repeat("\"a\":1,", count));
        var template = "{\"" + new string('k', keyLength) + "\":{" + values + "\"b\":[\"@KEPT\"]}}\n\"@URI\"";

        var result = await Lines.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal("limit-exceeded", result.Findings.Single().Code);
    }

    [Fact]
    public async Task Json_WithAnIdOfItsOwnAroundAHugeList_IsReadRecordByRecord()
    {
        var rows = Enumerable.Range(0, 200).Select(id => $$"""{"id":{{id}},"a":"@URI","b":"{{new string('x', 100_000)}}"}""");

        var result = await Json.RunAsync($$"""{"id":"backup","rows":[{{string.Join(',', rows)}}]}""");

        Assert.Equal(Enumerable.Range(0, 200).Select(id => $"id {id}, in /rows | a"), result.Usage);
    }
}
