using System.Text;
using System.Text.Json;
using Unembed.Verification;
using static Unembed.Core.Tests.Reports.Outcomes;

namespace Unembed.Core.Tests.Verification;

/// <summary>
/// Holds the verifier against outputs that no rewriter made: one wrapper is put around the markup before and after.
/// </summary>
public sealed class StructureTests : IDisposable
{
    private static readonly byte[] Image = TestImages.Jpeg(size: 900);
    private static readonly string Name = Use(Image).File.Filename;
    private static readonly string Uri = TestImages.DataUri(Image);
    private static readonly string Url = "/files/" + Name;

    private static readonly Dictionary<string, Func<string, string>> Wrappers = new()
    {
        ["json"] = text => $"{{\"a\":[1,{JsonSerializer.Serialize(text)}]}}",
        ["php-json"] = text => $"[\"{Slashes(text, "\"/")}\"]",
        ["serialized"] = text =>
            $"a:2:{{i:0;{Counted(text)}s:1:\"k\";O:3:\"A\\B\":2:{{s:4:\"\0*\0p\";r:1;i:1;E:3:\"S:a\";}}}}",
        ["custom"] = text => $"C:1:\"A\":{Encoding.UTF8.GetByteCount(Counted(text))}:{{{Counted(text)}}}",
        ["prefixed"] = text => "https://example.org/a.mp3\n2054\n" + Counted(text),
        ["slashes"] = text => Slashes(text, "\"'"),
        ["references"] = References,
        ["attribute"] = text => $"<figure data-a=\"{References($"[{JsonSerializer.Serialize(text)}]")}\">",
        ["block"] = text => $"<!-- wp:a/b {{\"html\":{JsonSerializer.Serialize(text)}}} /-->",
        ["cdata"] = text =>
            $"<a b='1'><![CDATA[{text.Replace("]]>", "]]]]><![CDATA[>", StringComparison.Ordinal)}]]></a>",
        ["xml"] = text => $"<?xml version='1.0'?><a>{References(text)}</a>",
        ["csv"] = text => $"id;body\r\n1;\"{Doubled(text, "\"")}\"\r\n",
        ["backslash-csv"] = text => $"id,body\n1,\"{Slashes(text, "\"")}\"\n",
        ["outfile-comma"] = text => $"1,{Slashes(text, ",")}\n2,a\n",
        ["outfile-semicolon"] = text => $"1;{Slashes(text, ";")}\n2;a\n",
        ["batch"] = text => $"id\tbody\n1\t{Slashes(text)}\n",
        ["mysql"] = text =>
            $"-- MySQL dump, it's\nINSERT INTO `a'` VALUES (1,_binary '{Slashes(text, "\"'")}'),(2,'\\\\');\n",
        ["hex"] = text => $"INSERT INTO a VALUES (0x{Hex(text)},X'{Hex(text).ToLowerInvariant()}');",
        ["standard"] = text => $"INSERT INTO a VALUES ('C:\\','{Doubled(text, "'")}');",
        ["postgres"] = text =>
            $"-- PostgreSQL database dump\nSELECT $_$'$_$, E'{Slashes(text, "'")}', '\\x{Hex(text)}';",
        ["copy"] = text => $"COPY a (b, \"c'\") FROM stdin;\n'\t{Slashes(text)}\t\\\\x{Hex(text)}\n\\.\nSELECT 1;\n",
        ["replace"] = text => "PRAGMA foreign_keys=OFF;\nINSERT INTO a VALUES(replace(replace('"
            + Doubled(text, "'").Replace("\n", "(\\n0)", StringComparison.Ordinal)
            .Replace("\r", "\\r", StringComparison.Ordinal)
            + "','\\r',char(13)),'(\\n0)',char(10)));",
        ["unistr"] = text => "PRAGMA foreign_keys=OFF;\nINSERT INTO a VALUES(unistr('"
            + Doubled(Doubled(text, "'"), "\\").Replace("\n", "\\u000a", StringComparison.Ordinal) + "'));",
        ["yaml-double"] = text =>
            $"# é\na: !t \"{Slashes(text, "\"").Replace(" src", "\\\n  \\ src", StringComparison.Ordinal)}\"\n",
        ["yaml-single"] = text =>
            $"- &a '{Doubled(Doubled(text.Replace("\r", "", StringComparison.Ordinal), "'"), "\n")}'\n- *a\n"
            .Replace("\n\n", "\n\n  ", StringComparison.Ordinal),
        ["yaml-literal"] = text => $"---\na: |-\n  {text.ReplaceLineEndings("\n  ")}\nb: 1\n",
        ["yaml-folded"] = text => $"a: >\r\n  {text.ReplaceLineEndings("\r\n  ")}\r\n",
    };

    private readonly ScratchFolder folder = new();

    /// <summary>An export's name, and its wrappers from the outside in.</summary>
    public static TheoryData<string, string> Stacks { get; } = new()
    {
        { "a.json", "json php-json json php-json php-json serialized" },
        { "a.jsonl", "php-json serialized serialized php-json serialized" },
        { "a.json", "json custom" },
        { "a.json", "json slashes serialized" },
        { "a.csv", "csv prefixed" },
        { "a.csv", "csv references serialized" },
        { "a.csv", "csv cdata json serialized" },
        { "a.csv", "csv yaml-literal json serialized" },
        { "a.csv", "backslash-csv serialized" },
        { "a.csv", "outfile-comma serialized" },
        { "a.csv", "outfile-semicolon serialized" },
        { "a.tsv", "batch serialized php-json serialized" },
        { "a.html", "attribute serialized" },
        { "a.html", "block serialized" },
        { "a.xml", "cdata serialized" },
        { "a.atom", "xml serialized" },
        { "a.sql", "mysql serialized php-json serialized" },
        { "a.sql", "hex serialized" },
        { "a.sql", "standard serialized" },
        { "a.sql", "postgres serialized" },
        { "a.sql", "copy serialized" },
        { "a.sql", "replace serialized" },
        { "a.sql", "unistr serialized" },
        { "a.yml", "yaml-double json serialized" },
        { "a.yml", "yaml-single json serialized" },
        { "a.md", "yaml-literal json serialized" },
    };

    [Theory]
    [MemberData(nameof(Stacks))]
    public void Run_SoundEditAtAnyDepth_IsVerified(string export, string stack)
    {
        foreach (var quote in (string[])["\"", "'", ""])
        {
            Assert.Empty(Verify(export, Wrap(stack, Page(quote, Uri)), Wrap(stack, Page(quote, Url, quote))));
            Assert.Empty(Verify(export, Wrap(stack, Page(quote, Uri)), Wrap(stack, Page(quote, Url))));
        }
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void Run_InnermostLengthOffByOne_IsAProblem(string export, string stack)
    {
        var outer = stack[..stack.LastIndexOf(' ')];
        var (before, after) = (Counted(Page("\"", Uri)), Page("\"", Url, "\""));
        foreach (var (error, hasPolicy) in ((int, bool)[])[(1, false), (-1, false), (1, true)])
        {
            var spoiled = $"s:{Encoding.UTF8.GetByteCount(after) + error}:\"{after}\";";
            var problems = Verify(export, Wrap(outer, before), Wrap(outer, spoiled), hasPolicy);

            // A policy may rewrite any attribute or comment of a page.
            Assert.Equal(
                hasPolicy && export == "a.html" ? 0 : 1, problems.Count(text => text.Contains("serialized value")));
        }
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void Run_OtherTextChangedAtAnyDepth_IsAProblemUnlessAPolicyDidIt(string export, string stack)
    {
        var before = Wrap(stack, Page("\"", Uri));
        var after = Wrap(stack, Page("\"", Url).Replace("ripe", "ripest", StringComparison.Ordinal));

        Assert.Single(Verify(export, before, after));
        Assert.Empty(Verify(export, before, after, hasPolicy: true));
    }

    [Theory]
    [InlineData("yaml-double")]
    [InlineData("yaml-single")]
    [InlineData("yaml-literal")]
    [InlineData("yaml-folded")]
    public void Run_WrappedPayloadInYaml_IsVerified(string style)
    {
        var wrapped = string.Join('\n', Uri.Chunk(76).Select(line => new string(line)));

        Assert.Empty(Verify("a.yaml", Wrap(style, Page("'", wrapped)), Wrap(style, Page("'", Url, "'"))));
    }

    [Theory]
    [InlineData("a.md", "![a]({0} \"b\") ![][c]\n\n[c]: <{0}>\n[d]: {0}\nwords")]
    [InlineData("a.css", "a{{b:url({0})}}")]
    [InlineData("a.css", "a{{b:\\url({0})}}")]
    [InlineData("a.csv", "a\n\"[img]{0}[/img]\"")]
    [InlineData("a.xml", "<a b=\"{0}\">\0<c>{0}</c><!-- ' --><d>")]
    [InlineData("a.yml", "a: {0}\nb: [\"{0}\"]")]
    [InlineData("a.json", "[{{\"a\":\"b\"c\"}},{{\"a\":\"{0}\"}}]")]
    [InlineData("a.csv", "a,b\n1,\"open\n2,\"{0}\"\n")]
    [InlineData("a.sql", "INSERT INTO a VALUES ('It's');\nINSERT INTO a VALUES ('{0}');")]
    [InlineData("a.sql", "INSERT INTO `a VALUES (1);\nINSERT INTO `a` VALUES ('{0}');")]
    public void Run_UrlAlone_IsVerified(string export, string text) =>
        Assert.Empty(Verify(export, string.Format(null, text, Uri), string.Format(null, text, Url)));

    [Theory]
    [InlineData("a.json", "[\"{0}\"]", "JSON string")]
    [InlineData("a.csv", "a,b\n1,\"{0}\"\n", "quoted cell")]
    [InlineData("a.sql", "-- MySQL dump\nINSERT INTO a VALUES (\"{0}\");", "SQL string")]
    [InlineData("a.yml", "a: \"{0}\"", "YAML")]
    [InlineData("a.tsv", "a\tb\n1\t{{\"a\":\"{0}\"}}", "JSON")]
    [InlineData("a.tsv", "a\tb\n1\t{{\"a \\\"\",\"{0}\"}}", "double quotes")]
    [InlineData("a.tsv", "a\tb\n1\tx,\"{0}\",y", "double quotes")]
    [InlineData("a.html", "[tip a=\"b\" content=\"{0}\"]", "double quotes")]
    [InlineData("a.html", "<!-- wp:group --><!-- wp:a /-->{0}<!-- /wp:group -->", "rejects a block")]
    public void Run_AttributesThatBreakTheWrapper_AreAProblem(string export, string wrapper, string message)
    {
        var (before, after) = ($"<img src='{Uri}'>", $"<img src='{Url}'{Attributes("\"")}>");

        var problems = Verify(export, string.Format(null, wrapper, before), string.Format(null, wrapper, after));

        Assert.Contains(message, Assert.Single(problems));
    }

    [Theory]
    [InlineData("a.html", "\\\\ &quot;<img src=\"{0}\">", "\\\\ &quot;<img src=\"{0}\" data-entity-type=\\\"file\\\">")]
    [InlineData("a.html", "&amp;<img src=\"{0}\">", "&amp;<img src=\"{0}\" data-entity-type=&quot;file&quot;>")]
    [InlineData("a.json", "[\"\\u00e9<img src={0}>\"]", "[\"é<img src={0}>\"]")]
    [InlineData("a.yml", "a: \"b c\n  <img src={0}>\"", "a: \"b\n  c <img src={0}>\"")]
    [InlineData("a.xml", "<a><![CDATA[{0}]]></a>", "<a>{0}</a>")]
    [InlineData("a.xml", "<a>&lt;img src={0}></a>", "<a><img src={0}></a>")]
    [InlineData("a.sql", "-- {0}\n", "-- {0}\n")]
    public void Run_AnotherSpellingOrPlace_IsAProblem(string export, string before, string after) =>
        Assert.Single(Verify(export, string.Format(null, before, Uri), string.Format(null, after, Url)));

    [Fact]
    public void Run_LengthsThatCountUtf8InALatin1Dump_AreCheckedThatWay()
    {
        var (before, after) =
            (Wrap("mysql", Counted($"é<img src={Uri}>")), Wrap("mysql", Counted($"é<img src={Url}>")));

        Assert.Empty(Verify("a.sql", before, after, encoding: Encoding.Latin1));
        var countedInTheFile = after.Replace("s:59", "s:58", StringComparison.Ordinal);
        Assert.Single(Verify("a.sql", before, countedInTheFile, encoding: Encoding.Latin1));
    }

    [Fact]
    public void Run_OutputOfTheFirstRelease_FailsOnlyWhatThatBroke()
    {
        var root = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/released-output");

        var verdict = new Verifier(Path.Combine(root, "in"), Path.Combine(root, "out")).Run(default);

        var broken = Directory.GetFiles(Path.Combine(root, "in/broken"))
            .Select(path => "content/broken/" + Path.GetFileName(path));
        Assert.Equal(broken.Order(StringComparer.Ordinal), verdict.Problems.Select(problem => problem.Path));
        Assert.Equal((3, null), (verdict.Remaining.Count, verdict.Omissions));
    }

    [Theory]
    [InlineData("{0}", 1)]
    [InlineData("\"{0}\"\n{0}\nwords", 2)]
    [InlineData("data:image/png;base64,iVBOR… text/plain;base64,AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA", 0)]
    public void Run_PayloadsThatStay_AreCountedHoweverTheyAreWritten(string text, int count)
    {
        var digits = Convert.ToBase64String([.. Enumerable.Range(0, 900).Select(value => (byte)value)]);
        var wrapped = string.Join("\r\n", digits.Chunk(60).Select(line => new string(line)));
        foreach (var payload in (string[])[digits, wrapped, Slashes(Slashes(wrapped, "/"), "/")])
        {
            var content = new string('x', 65_520) + string.Format(null, text, "data:font/woff;base64," + payload);
            folder.Write("in/'=a.txt", content);
            folder.Write("out/content/'=a.txt", content);
            folder.Write(
                "out/findings.csv", "\uFEFFexport,message,bytes\r\n''=a.txt,\"a,\r\n\",1000\r\n'=a.txt,b,200\r\n");

            var verdict = new Verifier(folder.PathOf("in"), folder.PathOf("out")).Run(default);

            Assert.Equal(new RemainingPayloads(count, 1200 * count), verdict.Remaining);
            Assert.Equal(count > 1 ? [1200] : [], verdict.Omissions!.Select(omission => omission.Reported));
        }
    }

    public void Dispose() => folder.Dispose();

    private static string Page(string quote, string url, string? attributeQuote = null) =>
        $"<p>It's \"ripe\" é😀 in C:\\new ]]>\r\n</p><img src={quote}{url}{quote}"
        + (attributeQuote is null ? ">" : Attributes(attributeQuote) + ">");

    private static string Attributes(string quote) =>
        $" data-entity-uuid={quote}{Name[..36]}{quote} data-entity-type={quote}file{quote}";

    private static string Wrap(string stack, string text) =>
        stack.Split(' ').Reverse().Aggregate(text, (inner, name) => Wrappers[name](inner));

    private static string Counted(string text) => $"s:{Encoding.UTF8.GetByteCount(text)}:\"{text}\";";

    private static string Doubled(string text, string mark) =>
        text.Replace(mark, mark + mark, StringComparison.Ordinal);

    private static string Hex(string text) => Convert.ToHexString(Encoding.UTF8.GetBytes(text));

    private static string References(string text) => System.Security.SecurityElement.Escape(text);

    private static string Slashes(string text, string marks = "") =>
        string.Concat(text.Select(character => character switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\0' => marks.Contains('/') ? "\\u0000" : "\\0",
        _ => character == '\\' || marks.Contains(character) ? $"\\{character}" : $"{character}",
    }));

    private List<string> Verify(
        string export, string before, string after, bool hasPolicy = false, Encoding? encoding = null)
    {
        folder.Write("out/files/" + Name, Image);
        folder.Write("out/content/" + export, (encoding ?? Encoding.UTF8).GetBytes(after));
        var input = folder.Write(export, (encoding ?? Encoding.UTF8).GetBytes(before));
        var verdict = new Verifier(input, folder.PathOf("out")) { HasPolicy = hasPolicy }.Run(default);
        return [.. verdict.Problems.Select(problem => $"{problem.Place}: {problem.Message}")];
    }
}
