using System.Text;
using Unembed.Core.Tests.Verification;
using Unembed.Policies;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Exports;

/// <summary>PostgreSQL judges what is made of a table in which the changed cell has no backslash.</summary>
public sealed class EscapedTableTests(PostgresServer server) : IClassFixture<PostgresServer>
{
    private const string Html = "<img src='@URI'@ATTRS>";
    private const string Json = $$"""{"value": "{{Html}}", "format": "full_html"}""";

    [Theory]
    [InlineData("\t", @"\N", "\"")]
    [InlineData("|", @"\N", "\"")]
    [InlineData("\t", @"one\ntwo", "\"")]
    [InlineData("\t", "plain", "'")]
    public async Task DrupalText_InJson_LoadsWithCopy(string delimiter, string other, string quote)
    {
        var header = delimiter == "|" ? "id|other|doc\n" : "";
        var table = Encoding.UTF8.GetBytes(Picture.Embedded($"{header}1{delimiter}{other}{delimiter}{Json}\n"));

        var result = await new ExportRun("a.tsv").RunAsync(table);

        Assert.Equal([Picture.Extracted(Html, quote)], await LoadAsync(result.Text[header.Length..], delimiter));
        Assert.Null(Proof.ProblemIn("a.tsv", table, result));
    }

    [Fact]
    public async Task Table_ThatShowsItsEscapesOnlyFarDown_LoadsWithCopy()
    {
        var filler = string.Concat(Enumerable.Range(2, 100).Select(id => $"{id}\tplain\t{{}}\n"));
        var table = Encoding.UTF8.GetBytes(Picture.Embedded($"1\tplain\t{Json}\n{filler}999\t\\N\t{{}}\n"));

        var result = await new ExportRun("a.tsv").RunAsync(table);

        Assert.Equal([Picture.Extracted(Html, "'")], await LoadAsync(result.Text, "\t"));
        Assert.Null(Proof.ProblemIn("a.tsv", table, result));
    }

    [Theory]
    [InlineData(@"\N", "<p class=\"a\">b</p>", false)]
    [InlineData("plain", "<p class='a' onclick='x()'>b</p>", true)]
    public async Task Policy_AddsABackslashOnlyWhereItsSpellingIsKnown(string other, string expected, bool isLeft)
    {
        var run = new ExportRun("a.tsv") { Options = new() { Policy = Policy.Safe } };

        var result = await run.RunAsync(
            $"1\t{other}\t{Json.Replace(Html, "<p class='a' onclick='x()'>b</p>")}\n");

        Assert.Equal([expected], await LoadAsync(result.Text, "\t"));
        Assert.Equal(isLeft, result.Findings.Any(finding => finding.Code == "unknown-escapes"));
    }

    private async Task<string[]> LoadAsync(string table, string delimiter)
    {
        var database = await server.LoadAsync(
            $"CREATE TABLE t (id int, other text, doc json);\n"
            + $"COPY t FROM stdin (DELIMITER '{delimiter}');\n{table}\\.\n");
        return await database.RunAsync("SELECT doc->>'value' FROM t WHERE id = 1;");
    }
}
