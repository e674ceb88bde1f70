using System.Text;
using Unembed.Verification;
using static Unembed.Core.Tests.Reports.Outcomes;

namespace Unembed.Core.Tests.Verification;

/// <summary>Exports whose dialect shows far from the edit, or which are damaged around it.</summary>
public sealed class DialectTests : IDisposable
{
    private static readonly byte[] Image = TestImages.Png(size: 3000);
    private static readonly string Name = Use(Image).File.Filename;
    private static readonly string Before = $"<img src='{TestImages.DataUri(Image)}'>";

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData(@"\N", true)]
    [InlineData(@"a\tb", true)]
    [InlineData(@"C:\\new", true)]
    [InlineData("plain", false)]
    [InlineData(@"C:\new", false)]
    [InlineData(@"a\qb", false)]
    [InlineData(@"[""a\nb""]", false)]
    public void Run_JsonInACell_IsReadAsALaterCellShows(string cell, bool isEscaped)
    {
        var table = "1\t{\"a\":\"@\"}\n" + Rows("2\tb\n") + $"3\t{cell}\n";

        Assert.Equal(isEscaped ? 1 : 0, Verify("a.tsv", table, After("\\\"")).Count);
        Assert.Equal(isEscaped ? 0 : 1, Verify("a.tsv", table, After("\\\\\"")).Count);
    }

    [Fact]
    public void Run_QuotesAroundACellOfCopy_AreAProblem()
    {
        var cell = $"\"{After("\"\"")}\"";

        Assert.Empty(Verify("a.tsv", "1\tb\t@\n", cell));
        Assert.Contains("gained quotes", Assert.Single(Verify("a.tsv", "1\t\\N\t@\n", cell)));
    }

    [Fact]
    public void Run_BreakThatOnlyAnotherDialectWouldExcuse_IsAProblem()
    {
        var length = Before.Length + @"C:\new".Length;

        Assert.Single(Verify("a.csv", "a,b\n" + Rows("1,2\n") + $"1,\"s:{length}:\"\"C:\\new@\"\";\"\n", After("'")));
        Assert.Single(Verify("b.csv", "a,b\n" + Rows("1,2\n") + "1,\"@\"\n", After("\\\"")));
        Assert.Single(Verify("a.sql", "INSERT INTO `a` VALUES ('[\"@\"]');", $"<img src=''/files/{Name}''"
            + $" data-entity-uuid=\\\"{Name[..36]}\\\">", Before.Replace("'", "''", StringComparison.Ordinal)));
    }

    [Fact]
    public void Run_BackslashesThatShowOnlyLate_AreVerified() =>
        Assert.Empty(Verify("a.csv", "a,b\n" + Rows("1,2\n") + "1,\"\\\"a\\\" @\"\n", After("\\\"")));

    [Theory]
    [InlineData("id, body\n1, \"@\"\n")]
    [InlineData("id,body\n1,\t\"@\"\n")]
    [InlineData("id,folder,body\n1,C:\\,\"@\"\n")]
    [InlineData("id,bo\rdy\n1,\"a\nb\n@\"\n")]
    [InlineData("id,body\n1,\"a;\"\"b\"\";c\na;b;c\na;b;c\na;b;@\"\n")]
    public void Run_QuotedCellInAnAwkwardTable_IsReadAsOne(string table)
    {
        Assert.Empty(Verify("a.csv", table, After("\"\"")));
        Assert.Single(Verify("a.csv", table, After("\"")));
    }

    [Theory]
    [InlineData("/* open")]
    [InlineData("SELECT $$ open")]
    [InlineData("COPY a FROM stdin;")]
    public void Run_RowAfterSomethingLeftOpen_IsStillChecked(string damage)
    {
        var before = Convert.ToHexString(Encoding.UTF8.GetBytes(Before));
        var after = Convert.ToHexString(Encoding.UTF8.GetBytes(After("'")));
        var dump = $"PRAGMA foreign_keys=OFF;\n{damage}\nINSERT INTO a VALUES (X'@');\n";

        Assert.Empty(Verify("a.sql", dump, after, before));
        Assert.Single(Verify("a.sql", dump, after + "20", before));
    }

    [Theory]
    [InlineData("a.yml", "a: b\nc: \"@\"\n")]
    [InlineData("a.csv", "a\n\"título largo: \"\"@\"\"\n\"\n", "\"\"")]
    [InlineData("a.tsv", "a\tb\n1\t{a: \"@\"}\n")]
    [InlineData("a.html", "<script>var a = {\"b\": /* c */ \"@\",};</script>")]
    public void Run_QuotesThatEndAString_AreAProblem(string export, string text, string quote = "\"")
    {
        Assert.Empty(Verify(export, text, After("'")));
        Assert.Contains("no longer parses", Assert.Single(Verify(export, text, After(quote))));
    }

    [Theory]
    [InlineData("a.xhtml", "<p>@</p>")]
    [InlineData("a.json", "[\"<p>@</p>\"]")]
    public void Run_SecondAttributeOfOneNameInXml_IsAProblem(string export, string text)
    {
        const string Rest = " alt='' data-entity-uuid='a'/>";

        var problems = Verify(export, text, After("'")[..^1] + Rest, Before[..^1] + Rest);

        Assert.Contains("The XML", Assert.Single(problems));
    }

    [Theory]
    [InlineData("1,\"s:{0}:\"\"@\"\";\"")]
    [InlineData("SET a = 'it''s s:{1}:\"''@\";'")]
    public void Run_StaleLengthWithinDoubledQuotes_IsAProblem(string wrapper)
    {
        var uri = TestImages.DataUri(Image);
        var text = "<p>" + string.Format(null, wrapper, uri.Length + 11, uri.Length + 12);

        var problems = Verify("a.html", text, $"<img src=/files/{Name} >", $"<img src={uri} >");

        Assert.Contains("serialized value", Assert.Single(problems));
    }

    [Fact]
    public void Run_PlainScalarThatGainedQuotes_IsVerified() =>
        Assert.Empty(Verify("a.yml", "a: @\nb: c\n", $"'../files/{Name}'", TestImages.DataUri(Image)));

    public void Dispose() => folder.Dispose();

    private static string After(string quote) =>
        $"<img src='/files/{Name}' data-entity-uuid={quote}{Name[..36]}{quote}>";

    /// <summary>More than the start of an export by which its dialect is first guessed.</summary>
    private static string Rows(string row) => string.Concat(Enumerable.Repeat(row, 40_000));

    /// <summary>Puts the markup before and after in place of <c>@</c>.</summary>
    private List<string> Verify(string export, string text, string after, string? before = null)
    {
        var output = Path.GetRandomFileName();
        folder.Write($"{output}/files/{Name}", Image);
        folder.Write($"{output}/content/{export}", text.Replace("@", after, StringComparison.Ordinal));
        var input = folder.Write(export, text.Replace("@", before ?? Before, StringComparison.Ordinal));
        return [.. new Verifier(input, folder.PathOf(output)).Run(default).Problems.Select(problem => problem.Message)];
    }
}
