using Unembed.Fields;

namespace Unembed.Core.Tests.Exports;

public sealed class FieldPatternsTests
{
    [Theory]
    [InlineData("body", "data/0/attributes/body/value", true)]
    [InlineData("BODY.value", "body/0/value", true)]
    [InlineData("body/1", "body/0/value", false)]
    [InlineData("body.value", "body/summary", false)]
    [InlineData("body", "somebody", false)]
    [InlineData("field_*", "field_intro/value", true)]
    [InlineData("h?ml", "html", true)]
    [InlineData("/body", "teaser/body", false)]
    [InlineData("/body", "3/body", true)]
    [InlineData("/data/**/value", "data/0/attributes/body/value", true)]
    [InlineData("data.*.body", "data/a/b/body", false)]
    public void Pattern_AgainstAPath_MatchesRunsOfKeys(string pattern, string path, bool matches) =>
        Assert.Equal(matches, FieldPatterns.Parse([pattern]).Match(path.Split('/')));

    [Theory]
    [InlineData(" ", "is empty")]
    [InlineData("a..b", "empty key")]
    [InlineData("a,b", "comma")]
    [InlineData("$.data[*].body", "JSONPath")]
    [InlineData("a**", "inside a key")]
    public void Pattern_Faulty_IsRefusedWithTheCause(string pattern, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => FieldPatterns.Parse([pattern])).Message);

    [Theory]
    [InlineData("a.json", "body", """[{"body":{"value":"@URI"},"logo":"@KEPT"}]""")]
    [InlineData("a.json", "posts.html", """{"posts":[{"html":"@URI"}],"pages":[{"html":"@KEPT"}]}""")]
    [InlineData("a.json", "/data/body", """{"data":[{"id":1,"body":"@URI","teaser":{"body":"@KEPT"}}]}""")]
    [InlineData("a.jsonl", "layout.html", """{"layout":"{\"html\":\"@URI\",\"icon\":\"@KEPT\"}"}""")]
    [InlineData("a.csv", "Post Content", "id,Post Content,logo\n1,\"@URI\",\"@KEPT\"\n")]
    [InlineData("a.csv", "body", "body_value,body_format,logo\n\"@URI\",full_html,\"@KEPT\"\n")]
    [InlineData("a.csv", "column 2", "1,\"@URI\",\"@KEPT\"\n")]
    [InlineData("a.html", "body", "<a href=\"@URI\">x</a>")]
    public async Task Export_WithAPattern_IsSearchedOnlyThere(string name, string pattern, string template)
    {
        var result = await new ExportRun(name) { Fields = [pattern] }.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
    }
}
