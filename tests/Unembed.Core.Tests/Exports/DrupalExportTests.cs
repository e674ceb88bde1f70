using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Core.Tests.Exports;

public sealed partial class DrupalExportTests
{
    [Theory]
    [InlineData("rest_node.json", 1, "nid 2, revision 4, en | body.0.value", "nid 2, revision 4, en | body.0.summary")]
    [InlineData("jsonapi_single_fr.json", 1, "node--article 1, id f646a338-bd75-40c0-a566-0a803e311e37, revision 3, fr | body.value")]
    [InlineData(
        "jsonapi_collection.json",
        4,
        "node--article 1, id f646a338-bd75-40c0-a566-0a803e311e37, revision 3, en | body.value",
        "node--article 2, id 9a27f135-6415-4a00-9da7-1e06e42941b2, revision 4, en | body.value",
        "node--article 2, id 9a27f135-6415-4a00-9da7-1e06e42941b2, revision 4, en | body.summary",
        "paragraph--text 1, id b22885a5-39d9-41a5-97dd-5a664783f314, revision 1, en | field_text.value")]
    [InlineData(
        "node_revision__body.csv",
        7,
        "entity_id 1, revision 1, en | body_value",
        "entity_id 1, revision 2, en | body_value",
        "entity_id 1, revision 3, en | body_value",
        "entity_id 1, revision 3, fr | body_value",
        "entity_id 2, revision 4, en | body_value",
        "entity_id 2, revision 4, en | body_summary",
        "entity_id 4, revision 6, en | body_value")]
    public async Task RealExport_Migrated_DiffersOnlyAtItsImagesAndNamesItsEntities(string name, int documents, params string[] usage)
    {
        var export = await File.ReadAllTextAsync(Repository.PathOf($"tests/Unembed.Core.Tests/Fixtures/drupal-exports/{name}"));

        var result = await new ExportRun(name).RunAsync(export);
        var again = await new ExportRun(name).RunAsync(result.Output);

        var slash = name.EndsWith(".json", StringComparison.Ordinal) ? "\\/" : "/";
        var restored = Extracted().Replace(
            result.Text, match => TestImages.DataUri(result.Files.ContentOf(match.Groups["file"].Value)).Replace("/", slash) + match.Groups["q"].Value);
        Assert.DoesNotContain("base64", result.Text);
        Assert.Equal(export, restored);
        Assert.Equal(string.Join('\n', usage), string.Join('\n', result.Usage.Distinct()));
        Assert.Equal(documents, result.Documents);
        Assert.Empty(result.Findings);
        Assert.Equal(result.Output, again.Output);
    }

    [Theory]
    [InlineData("a.json", """{"body":{"value":"@KEPT","summary":"@KEPT","processed":"@KEPT","format":"plain_text"},"logo":"@URI"}""")]
    [InlineData("a.json", """{"nid":[{"value":1}],"body":[{"value":"@URI","format":"full_html"},{"format":"plain_text","value":"@KEPT"}]}""")]
    [InlineData("a.jsonl", "{\"format\":\"plain_text\",\"value\":\"@KEPT\"}\n{\"format\":\"full_html\",\"value\":\"@URI\"}")]
    [InlineData("a.csv", "body_value,body_format,logo_value\n\"@KEPT\",plain_text,\"@URI\"\n")]
    [InlineData("a.csv", "description__value,description__format\n\"@KEPT\",plain_text\n\"@URI\",basic_html\n")]
    public async Task PlainText_WithAnImage_IsLeftAlone(string name, string template)
    {
        var result = await new ExportRun(name).RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal(Enumerable.Repeat("plain-text", template.Split("@KEPT").Length - 1), result.Findings.Select(finding => finding.Code));
    }

    [Fact]
    public async Task Processed_WithAnImage_IsRewrittenButIsNoUsage()
    {
        const string Template = """{"id":1,"body":{"value":"@URI","format":"full_html","processed":"@URI"},"processed":"@URI"}""";

        var result = await new ExportRun("a.json").RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, ""), result.Text);
        Assert.Equal(["id 1 | body.value", "id 1 | processed"], result.Usage);
    }

    [Theory]
    [InlineData]
    [InlineData("body")]
    [InlineData("body.summary")]
    public async Task ModuleLine_WithAnImage_IsNamedByItsEntityAndField(params string[] fields)
    {
        var line = new StringBuilder("""{"entity_type":"node","entity_id":"1","revision_id":"3","langcode":"fr","field":"body","delta":2,""")
            .Append(""" "column":"body_summary","table":"node__body","format":"full_html","value":"@URI"}""");

        var result = await new ExportRun("a.jsonl") { Fields = fields }.RunAsync(line.ToString());

        Assert.Equal(["node 1, revision 3, fr, table node__body | body.2.summary"], result.Usage);
    }

    [GeneratedRegex("""\\?/files\\?/(?<file>(?<id>[0-9a-f-]{36})\.\w+)(?<q>""|\\u0022) data-entity-uuid=\k<q>\k<id>\k<q> data-entity-type=\k<q>file\k<q>""")]
    private static partial Regex Extracted();
}
