using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Html.Parser.Tokens.Struct;

namespace Unembed.Text;

/// <summary>Parsed HTML. Extraction and policies both parse here, so they agree on what a document holds.</summary>
internal sealed partial class HtmlTree
{
    private static readonly IDocument Host = new HtmlParser().ParseDocument("<!DOCTYPE html>");

    private readonly List<(IElement Element, int Start)> made = [];
    private readonly Dictionary<IElement, int> starts = new(ReferenceEqualityComparer.Instance);
    private readonly List<IHtmlTemplateElement> templates = [];
    private readonly ParseBudget budget;
    private readonly Func<int, long> lineAt;
    private int indexed;

    private HtmlTree(string html, Limits limits, Func<int, long>? lineAt, Action<HtmlTree, HtmlToken>? onToken)
    {
        budget = new ParseBudget(limits, html.Length);
        var lines = new Lazy<int[]>(() => LineStarts(html));
        this.lineAt = lineAt ?? (index => Array.BinarySearch(lines.Value, index) is var found && found >= 0 ? found + 1 : ~found);

        // Comments and attributes take memory too, but only in a long document enough to be worth watching.
        var isLong = html.Length > 256 * 1024;
        var parser = new HtmlParser(new HtmlParserOptions
        {
            OnCreated = (element, position) => Add(element, position.Index),
            OnToken = onToken is null && !isLong ? null : (token, _) => Show(token, onToken),
            ShouldEmitAttribute = isLong ? CheckAttribute : null,

            // Past its own limit AngleSharp flattens the tree in silence, so ours has to be met first.
            MaximumDepth = (int)Math.Min(limits.MaxNesting + 8L, int.MaxValue),
        });

        var source = ForTokenizer(html);
        Root = ContextOf(html) is { } context ? ParseFragment(parser, source, context) : parser.ParseDocument(source);
        ChargeLatest();
    }

    /// <summary>The document of a whole page. For a fragment, an element that stands for its surroundings and is no part of it.</summary>
    public INode Root { get; }

    /// <summary>Whether the HTML begins as a whole page does, with a doctype or an html, head, body or frameset tag.</summary>
    public bool IsPage => Root is IDocument;

    /// <summary>The element made for the latest start tag that made one.</summary>
    public IElement? Latest => made is [.., var (element, _)] ? element : null;

    /// <summary>The index of that start tag.</summary>
    public int LatestStart => made is [.., var (_, start)] ? start : -1;

    /// <summary>The index of each start tag that made an element, in order. An element that the parser implied has a negative one.</summary>
    public IEnumerable<int> Starts => made.Select(entry => entry.Start);

    public IReadOnlyList<IHtmlTemplateElement> Templates => templates;

    /// <summary>
    /// Parses a whole page, or a fragment as the content of <c>body</c>, or bare table parts as the content of their parent.
    /// </summary>
    /// <param name="html">The text, without a byte order mark.</param>
    /// <param name="limits">Parsing stops as soon as one is passed.</param>
    /// <param name="lineAt">The line for an index in <paramref name="html"/>, where that was derived from another text.</param>
    /// <param name="onToken">Sees each token before the tree does.</param>
    /// <exception cref="LimitExceededException">The document is past a limit.</exception>
    public static HtmlTree Parse(string html, Limits limits, Func<int, long>? lineAt = null, Action<HtmlTree, HtmlToken>? onToken = null) =>
        new(html, limits, lineAt, onToken);

    /// <summary>Whether HTML has an element of this name, or would take it for a custom one.</summary>
    public static bool IsElementName(string name) =>
        name.Contains('-')
        || (name is [> '9', ..] && name.All(char.IsAsciiLetterOrDigit) && Host.CreateElement(name) is not IHtmlUnknownElement);

    /// <summary>AngleSharp takes U+FFFF for the end of its input.</summary>
    public static string ForTokenizer(string html) => html.Replace('\uFFFF', '\uFFFD');

    /// <summary>
    /// The index of an element's start tag; <see langword="null"/> for a copy that the parser made of a misnested element.
    /// </summary>
    public int? StartOf(IElement element)
    {
        // Most documents have no finding, and are never indexed.
        for (; indexed < made.Count; indexed++)
        {
            starts[made[indexed].Element] = made[indexed].Start;
        }

        return starts.TryGetValue(element, out var start) ? start : null;
    }

    public long LineAt(int index) => lineAt(index);

    /// <summary>The line of a node's start tag, else of the nearest one around it, else 1.</summary>
    public long LineOf(INode node)
    {
        for (var around = node; around is not null; around = around.Parent)
        {
            if (around is IElement element && StartOf(element) is int start and >= 0)
            {
                return lineAt(start);
            }
        }

        return 1;
    }

    private static string? ContextOf(string html) => FirstTag().Match(html).Groups["name"].Value.ToLowerInvariant() switch
    {
        "!doctype" or "html" or "head" or "body" or "frameset" => null,
        "caption" or "colgroup" or "col" or "thead" or "tbody" or "tfoot" => "table",
        "tr" => "tbody",
        "td" or "th" => "tr",
        _ => "body",
    };

    private static INode ParseFragment(HtmlParser parser, string html, string context)
    {
        var surroundings = Host.CreateElement(context);
        return parser.ParseFragment(html, surroundings) is [var first, ..] ? first.Parent! : surroundings;
    }

    private static int[] LineStarts(string text)
    {
        List<int> lineStarts = [0];
        foreach (var end in LineEnd().EnumerateMatches(text))
        {
            lineStarts.Add(end.Index + end.Length);
        }

        return [.. lineStarts];
    }

    private void Add(IElement element, int start)
    {
        ChargeLatest();
        made.Add((element, start));
        if (element is IHtmlTemplateElement template)
        {
            templates.Add(template);
        }
    }

    /// <summary>An element has no parent yet when it is announced, so each is measured when the next one is.</summary>
    private void ChargeLatest()
    {
        if (Latest is { } element)
        {
            budget.Charge(element);
        }
    }

    private bool CheckAttribute(ref StructHtmlToken token, ReadOnlyMemory<char> name)
    {
        budget.CheckMemory();
        return true;
    }

    private void Show(HtmlToken token, Action<HtmlTree, HtmlToken>? onToken)
    {
        budget.CheckMemory();
        var before = GC.GetAllocatedBytesForCurrentThread();
        onToken?.Invoke(this, token);
        budget.Excuse(GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [GeneratedRegex(
        @"\A(?>(?:\s+|<!--(?:-?>|.*?--!?>)|<\?[^>]*>)*)<(?<name>!doctype|[a-z]+(?=[\s/>]))", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex FirstTag();

    [GeneratedRegex(@"\r\n?|\n")]
    private static partial Regex LineEnd();
}
