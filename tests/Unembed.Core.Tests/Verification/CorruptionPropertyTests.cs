using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Unembed.Core.Tests.Exports;
using Unembed.Core.Tests.Layers;
using Unembed.Verification;
using static Unembed.Core.Tests.Reports.Outcomes;
using static Unembed.Core.Tests.Verification.SampleExports;

namespace Unembed.Core.Tests.Verification;

/// <summary>
/// Plays a faulty rewriter in random stacks of wrappers. Whenever their own parsers refuse the result, the verifier
/// must too. <c>UNEMBED_FUZZ_ROUNDS</c> asks for more rounds.
/// </summary>
public sealed class CorruptionPropertyTests
{
    /// <summary>Stands for a new quote until some layer spells it. No wrapper escapes it.</summary>
    private const string Quote = "QUOTE";

    private static readonly byte[] Image = TestImages.Png();
    private static readonly string Name = Use(Image).File.Filename;
    private static readonly Wrapper Json = Wrapper.Known.Single(wrapper => wrapper.Name == "relaxed-json");
    private static readonly Wrapper Serialized = new("serialized", Counted, Uncounted);

    /// <summary>The usual readers of backslashes refuse needless escapes, which break nothing.</summary>
    private static readonly Wrapper[] Exports =
    [
        .. Wrapper.Exports.Where(wrapper => wrapper.Name is not ("a.tsv" or "copy.sql" or "mysql.sql")),
        Between("mysql.sql", "-- MySQL dump\nINSERT INTO `a` VALUES (1,'", Backslashes("'\""), "');\n"),
        Copy("copy.sql", "-- PostgreSQL database dump\nCOPY a (b, c) FROM stdin;\n\\N\t", "\n\\.\n"),
        Copy("path-beside.tsv", "id\tpath\tbody\n1\tC:\\\\\t", "\n"),
        Copy("null-before.tsv", "1\t\\N\t", "\n"),
        Copy("null-after.tsv", "1\t", "\t\\N\n"),
        Copy("null-in-another-row.tsv", "1\t", "\n2\t\\N\n"),
        Copy("line-break-beside.tsv", "1\ta\\nb\t", "\n"),
        new(
            "attribute.xml",
            text => new XElement("a", new XAttribute("b", text)).ToString(),
            text => XElement.Parse(text).Attribute("b")!.Value),
    ];

    private static readonly Wrapper[] Layers =
    [
        .. Wrapper.Known,
        Serialized,
        Serialized,
        Between("json-lines", "{\"id\":0}\n", Json, "\n"),
        Between("json-script", "<script type=\"application/json\">", Json, "</script>"),
        Between("json-prefixed", "v2|", Json, ""),
        Between("session", "user|i:1;page|", Serialized, "seen|b:1;"),
        Between("yaml-words", "A key of words: ", Json, "\n"),
        Between("hidden-input", "<input value=\"", Within(References(), Serialized), "\">"),
        Between("bare-xml", "<data><v>", References(), "</v></data>"),
    ];

    private static readonly string[] Spellings = ["\"", "\"", "\\\"", "\\\\\"", "\"\"", "&quot;", "\\u0022", "'", "''"];

    [Fact]
    public void Run_EditThatBreaksAnyLayer_IsAProblem()
    {
        using var folder = new ScratchFolder();
        folder.Write("out/files/" + Name, Image);
        var samples = Enumerable.Range(0, 10 * RandomExports.Rounds).Select(Corrupt).OfType<Sample>().ToList();
        foreach (var sample in samples)
        {
            folder.Write("in/" + sample.Name, sample.Before);
            folder.Write("out/content/" + sample.Name, sample.After);
        }

        var found = new Verifier(folder.PathOf("in"), folder.PathOf("out")).Run(default).Problems
            .Select(problem => Path.GetFileName(problem.Path))
            .ToHashSet();

        var missed = samples.Where(sample => !found.Contains(sample.Name)).OrderBy(sample => sample.After.Length)
            .Select(sample => $"{sample.Name} {sample.Stack}: {sample.After}")
            .ToList();
        Assert.True(missed.Count == 0, $"{missed.Count} passed:\n{string.Join('\n', missed.Take(20))}");
        Assert.InRange(samples.Count, 2 * RandomExports.Rounds, int.MaxValue);
    }

    /// <summary>Spells new quotes for the wrong layer, or leaves one length as it was.</summary>
    /// <returns><see langword="null"/> where that breaks nothing, or the wrappers cannot hold the input.</returns>
    private static Sample? Corrupt(int round)
    {
        var random = new Random(round);
        Wrapper[] stack =
            [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Pick(random, Layers)), Pick(random, Exports)];
        var prose = Pick(random, "", "", "<p class=\"a\">é</p>", "<p>a &amp; b</p>\n", "C:\\new ");
        var quote = Pick(random, "'", "'", "\"", "");
        var stale = random.Next(3) == 0 ? random.Next(stack.Length) : -1;
        var misspelled = stale < 0 ? random.Next(stack.Length) : -1;
        var attributes = stale < 0 ? $" data-entity-uuid={Quote}{Name[..36]}{Quote}" : "";
        var html = $"{prose}<img src={quote}{TestImages.DataUri(Image)}{quote}>";
        var before = html;
        var after = $"{prose}<img src={quote}/files/{Name}{quote}{attributes}>";
        foreach (var (level, wrapper) in stack.Index())
        {
            var wrapped = wrapper.Wrap(after);
            if (level == stale)
            {
                wrapped = wrapped.Replace($"s:{Size(after)}:", $"s:{Size(before)}:", StringComparison.Ordinal);
            }

            before = wrapper.Wrap(before);
            after = level == misspelled
                ? wrapped.Replace(Quote, Pick(random, Spellings), StringComparison.Ordinal)
                : wrapped;
        }

        var names = string.Join(' ', stack.Select(wrapper => wrapper.Name));
        return Read(stack, before) == html && Read(stack, after) is null
            ? new Sample($"{round}-{stack[^1].Name}", names, before, after)
            : null;
    }

    private static string? Read(Wrapper[] stack, string export)
    {
        var text = export;
        var error = Record.Exception(() => text = stack.Reverse().Aggregate(text, (all, layer) => layer.Unwrap(all)));
        return error is null ? text : null;
    }

    private static int Size(string text) => Encoding.UTF8.GetByteCount(text);

    private static string Counted(string text) => $"s:{Size(text)}:\"{text}\";";

    private static string Uncounted(string value)
    {
        var text = value[(value.IndexOf('"', StringComparison.Ordinal) + 1)..^2];
        return Counted(text) == value ? text : throw new FormatException("The length is wrong.");
    }

    private static Wrapper References() => new("", text => WebUtility.HtmlEncode(text), WebUtility.HtmlDecode);

    private static Wrapper Within(Wrapper outer, Wrapper inner) =>
        new("", text => outer.Wrap(inner.Wrap(text)), text => inner.Unwrap(outer.Unwrap(text)));

    private static Wrapper Between(string name, string start, Wrapper inner, string end) =>
        new(name, text => start + inner.Wrap(text) + end, text => inner.Unwrap(text[start.Length..^end.Length]));

    private static Wrapper Copy(string name, string start, string end) => Between(name, start, Backslashes(""), end);

    /// <summary>As COPY and MySQL read them: before anything but a known letter, a backslash is dropped.</summary>
    private static Wrapper Backslashes(string quotes) => new(
        "",
        text => Regex.Replace(text, $@"[\\{quotes}]", @"\$0").Replace("\n", @"\n", StringComparison.Ordinal),
        text => Regex.Replace(text, quotes.Length == 0 ? @"\\." : @"\\.|''|'", escape => escape.Value switch
        {
            "'" => throw new FormatException("The literal ends early."),
            @"\n" => "\n",
            var other => other[1..],
        }));

    private sealed record Sample(string Name, string Stack, string Before, string After);
}
