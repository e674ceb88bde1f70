using System.Net;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using AngleSharp.Html.Parser;
using Microsoft.VisualBasic.FileIO;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Unembed.Core.Tests.Layers;

/// <summary>A way to store a text, written and read by other code than the product's.</summary>
/// <param name="Name">For a whole export, its file name.</param>
/// <param name="Wrap">Stores a text.</param>
/// <param name="Unwrap">Gives it back, or throws.</param>
internal sealed record Wrapper(string Name, Func<string, string> Wrap, Func<string, string> Unwrap)
{
    private static readonly JsonSerializerOptions Relaxed =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static readonly Wrapper Json = new(
        "json", text => JsonSerializer.Serialize(new { id = 1, body = text }), BodyOf);

    private static readonly Wrapper RelaxedJson = new(
        "relaxed-json", text => JsonSerializer.Serialize(new { body = text, tags = (string[])["a"] }, Relaxed), BodyOf);

    private static readonly Wrapper Csv = new("csv", text => $"1,\"{Doubled(text, "\"")}\",end", CellOf);

    public static Wrapper[] Exports { get; } =
    [
        Json with { Name = "a.json" },
        RelaxedJson with { Name = "a.jsonl" },
        Around("a.csv", "id,body,more\r\n", Csv, "\r\n"),
        Around("a.tsv", "id\tpath\tbody\n1\tC:\\\\\t", Slashes("\t"), "\n"),
        Xml("a.xml", isCdata: true),
        Xml("a.atom", isCdata: false),
        Yaml("a.yml", ScalarStyle.Any),
        Yaml("a.yaml", ScalarStyle.DoubleQuoted),
        Around("mysql.sql", "-- MySQL dump\nINSERT INTO `a` VALUES (1,'", Slashes("'\""), "');\n"),
        Around("hex.sql", "-- MySQL dump\nINSERT INTO `a` VALUES (1,0x", Hex(), ");\n"),
        Around("copy.sql", "-- PostgreSQL database dump\nCOPY a (b) FROM stdin;\n", Slashes("\t"), "\n\\.\n"),
        Around("sqlite.sql", "PRAGMA foreign_keys=OFF;\nINSERT INTO a VALUES(1,'", Quoted("'"), "');\n"),
    ];

    public static Wrapper[] Known { get; } =
    [
        Json,
        RelaxedJson,
        Xml("cdata", isCdata: true),
        Xml("xml", isCdata: false),
        Yaml("yaml-single", ScalarStyle.SingleQuoted),
        Yaml("yaml-double", ScalarStyle.DoubleQuoted),
        Yaml("yaml-literal", ScalarStyle.Literal),
        Yaml("yaml-folded", ScalarStyle.Folded),
        Around("block", "<p>a</p><!-- wp:garden/card ", Json, " /-->"),
        new(
            "attribute",
            text => $"<div data-card=\"{WebUtility.HtmlEncode(RelaxedJson.Wrap(text))}\">a</div>",
            text => BodyOf(new HtmlParser().ParseDocument(text).QuerySelector("div")!.GetAttribute("data-card")!)),
    ];

    /// <summary>Those that the product has no layer for. Pictures may stay in them, but nothing may break.</summary>
    public static Wrapper[] Unknown { get; } =
    [
        Around("postgres-array", "{a,\"", Slashes("\"", keepsControls: true), "\",NULL}"),
        Around("shortcode", "[tip content=\"", References("\"[]&"), "\" place=\"top\"]a[/tip]"),
        Around("script", "show('", Slashes("'"), "');"),
        Around("sql", "UPDATE a SET b = '", Quoted("'"), "';"),
        Csv,
        new("binary", text => $"\u0001{Size(text)}{text}\0", text => text[5..^1].Also(Size(text[5..^1]) == text[1..5])),
    ];

    public static Wrapper[] Of(PhpProcess php)
    {
        return
        [
            Php("serialize", "serialize(['é' => 1, 'body' => $text])", "unserialize($text)['body']"),
            Php("serialized-string", "serialize($text)", "unserialize($text)"),
            Php("object", "serialize([$card = new Card($text), $card])", "unserialize($text)[1]->html()"),
            Php("php-json", "json_encode([$text])", "json_decode($text, flags: JSON_THROW_ON_ERROR)[0]"),
            Php("hex-json", "json_encode([$text], 15)", "json_decode($text, flags: JSON_THROW_ON_ERROR)[0]"),
            Php("addslashes", "addslashes($text)", "stripslashes($text)"),
            Php("entities", "htmlspecialchars($text)", "htmlspecialchars_decode($text)"),
        ];

        Wrapper Php(string name, string wrap, string unwrap) =>
            new(name, text => php.Evaluate(wrap, text), text => php.Evaluate(unwrap, text));
    }

    private static string BodyOf(string json) => JsonElement.Parse(json).GetProperty("body").GetString()!;

    private static string CellOf(string row)
    {
        // The parser drops blank lines, even within a cell.
        using var parser = new TextFieldParser(new StringReader(row.Replace('\n', '␊').Replace('\r', '␍')));
        (parser.Delimiters, parser.TrimWhiteSpace) = ([","], false);
        var cells = parser.ReadFields()!;
        return cells[1].Replace('␊', '\n').Replace('␍', '\r').Also(cells is ["1", _, "end"]);
    }

    private static Wrapper Around(string name, string start, Wrapper inner, string end) => new(
        name,
        text => start + inner.Wrap(text) + end,
        text => inner.Unwrap(text[start.Length..^end.Length])
            .Also(text[..start.Length] + text[^end.Length..] == start + end));

    private static Wrapper Xml(string name, bool isCdata) => new(
        name,
        text =>
        {
            var written = new StringBuilder();
            using (var writer = XmlWriter.Create(written, new XmlWriterSettings { OmitXmlDeclaration = true }))
            {
                new XElement("page", new XElement("body", isCdata ? new XCData(text) : new XText(text))).Save(writer);
            }

            return "<?xml version=\"1.0\"?>" + written;
        },
        text => XElement.Parse(text, LoadOptions.PreserveWhitespace).Element("body")!.Value);

    private static Wrapper Yaml(string name, ScalarStyle style) => new(
        name,
        text =>
        {
            using var written = new StringWriter { NewLine = "\n" };
            var root = new YamlMappingNode { { "id", "1" }, { "body", new YamlScalarNode(text) { Style = style } } };
            new YamlStream(new YamlDocument(root)).Save(new Emitter(written, 2, 80), assignAnchors: false);
            return "---\n" + written;
        },
        text =>
        {
            var stream = new YamlStream();
            stream.Load(new StringReader(text));
            return ((YamlScalarNode)stream.Documents.Single().RootNode["body"]).Value!;
        });

    private static Wrapper Hex() => Strict(
        text => Convert.ToHexString(Encoding.UTF8.GetBytes(text)),
        text => Encoding.UTF8.GetString(Convert.FromHexString(text)));

    private static Wrapper Quoted(string quote) =>
        Strict(text => Doubled(text, quote), text => text.Replace(quote + quote, quote, StringComparison.Ordinal));

    /// <summary>Backslashes before some marks, and in place of controls unless they may stand as they are.</summary>
    private static Wrapper Slashes(string marks, bool keepsControls = false) => Strict(
        text => string.Concat(text.Select(character => character switch
        {
            '\n' when !keepsControls => @"\n",
            '\r' when !keepsControls => @"\r",
            '\0' when !keepsControls => @"\0",
            '\t' when marks == "\t" => @"\t",
            _ => character == '\\' || marks.Contains(character) ? $"\\{character}" : $"{character}",
        })),
        text => Regex.Replace(text, @"\\(.)", escape => escape.Value[1] switch
        {
            'n' => "\n",
            'r' => "\r",
            't' => "\t",
            '0' => "\0",
            var same => $"{same}",
        }));

    private static Wrapper References(string marks) => Strict(
        text => string.Concat(text.Select(mark => marks.Contains(mark) ? $"&#{(int)mark};" : $"{mark}")),
        WebUtility.HtmlDecode);

    /// <summary>An escaping that reads only what it would have written.</summary>
    private static Wrapper Strict(Func<string, string> wrap, Func<string, string> unwrap) =>
        new("", wrap, text => unwrap(text).Also(wrap(unwrap(text)) == text));

    private static string Doubled(string text, string quote) =>
        text.Replace(quote, quote + quote, StringComparison.Ordinal);

    /// <summary>A text's length in four bytes of seven bits.</summary>
    private static string Size(string text) =>
        string.Concat(
            ((int[])[21, 14, 7, 0]).Select(shift => (char)((Encoding.UTF8.GetByteCount(text) >> shift) & 127)));
}

file static class Checks
{
    public static string Also(this string text, bool isSound) =>
        isSound ? text : throw new FormatException("What is around the text is broken.");
}
