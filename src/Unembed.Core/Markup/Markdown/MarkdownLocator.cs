using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.Yaml;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using Unembed.Layers;
using Unembed.Layers.Yaml;
using Unembed.Markup.Html;
using Unembed.Text;

namespace Unembed.Markup.Markdown;

/// <summary>
/// Has Markdig parse a skeleton, to learn which candidates are destinations, raw HTML or front matter.
/// </summary>
internal static partial class MarkdownLocator
{
    private const long MostSteps = 100_000_000;

    private static readonly MarkdownPipeline Plain = NewPipeline().Build();
    private static readonly MarkdownPipeline WithFrontMatter = NewPipeline().UseYamlFrontMatter().Build();

    private static readonly PunctuationEscaping Punctuation = new();
    private static readonly YamlLayer FrontMatter = new(isCertain: true);

    private enum Kind
    {
        Destination,
        Html,
        FrontMatter,
    }

    /// <summary>For a text that is known to be Markdown.</summary>
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Located Locate(OccurrenceList list, Limits limits, Buffers buffers)
    {
        var pieces = PiecesOf(list.Text.Span);
        var html = pieces.FindAll(piece => piece.Kind == Kind.Html);
        var isInHtml = list.Candidates.ToLookup(candidate => Covers(html, candidate.Start));
        var rest = new OccurrenceList(list.Text, [.. isInHtml[false]], buffers);
        Add(pieces, rest);
        if (!isInHtml.Contains(true))
        {
            return new Located(rest.Found);
        }

        var page = HtmlLocator.Locate(
            new OccurrenceList(OnlyHtml(list.Text.Span, html, buffers), [.. isInHtml[true]], buffers), limits);
        var all = page.Occurrences.Concat(rest.Found).OrderBy(occurrence => occurrence.Start);
        return page with { Occurrences = [.. all] };
    }

    /// <summary>For a text that may be Markdown, and whose HTML has been read already.</summary>
    public static void AddDestinations(OccurrenceList list)
    {
        if (list.Text.Span.IndexOf("]("u8) >= 0 || list.Text.Span.IndexOf("]:"u8) >= 0)
        {
            Add(PiecesOf(list.Text.Span).FindAll(piece => piece.Kind == Kind.Destination), list);
        }
    }

    private static void Add(List<Piece> pieces, OccurrenceList list)
    {
        foreach (var (kind, start, end) in pieces)
        {
            list.LeaveBefore(start);
            if (kind == Kind.FrontMatter && list.HasCandidateBefore(end))
            {
                list.AddNested(new NestedValue(start, end, Element: null, Escaping.None, FrontMatter));
            }
            else if (kind == Kind.Destination && list.HasCandidateBefore(end))
            {
                list.AddUrls(start, end, CharacterReferences.Instance, UrlIn);
            }
        }

        list.LeaveBefore(int.MaxValue);
    }

    private static List<UrlRange> UrlIn(ReadOnlySpan<byte> destination)
    {
        var brackets = destination is [(byte)'<', .., (byte)'>'] ? 1 : 0;
        return [new UrlRange(brackets, destination.Length - brackets, Punctuation)];
    }

    private static List<Piece> PiecesOf(ReadOnlySpan<byte> text)
    {
        // Markdig misplaces what follows a tab.
        var skeleton = Skeleton.WithoutLongWords(text, expandsTabs: true);
        List<Piece> pieces = [];
        foreach (var node in Parse(skeleton.Text).Descendants())
        {
            var (kind, span) = node switch
            {
                Inline inline when IsInLabel(inline) => (default, SourceSpan.Empty),
                LinkInline { Reference: null } link => (Kind.Destination, link.UrlSpan),
                LinkReferenceDefinition definition => (Kind.Destination, definition.UrlSpan),
                HtmlInline or HtmlBlock => (Kind.Html, node.Span),
                YamlFrontMatterBlock => (Kind.FrontMatter, node.Span),
                _ => (default, SourceSpan.Empty),
            };

            if (!span.IsEmpty && span.Start >= 0 && span.End < skeleton.Text.Length)
            {
                pieces.Add(new Piece(kind, skeleton.OffsetOf(span.Start), skeleton.OffsetOf(span.End + 1)));
            }
        }

        return [.. pieces.OrderBy(piece => piece.Start)];
    }

    /// <summary>An image's description is only text, and a link's label must go on matching its definition.</summary>
    private static bool IsInLabel(Inline inline) => inline.FindParentOfType<LinkInline>().Any(link =>
        link != inline
            && (link.IsImage || link.Reference?.Label?.Contains("base64", StringComparison.OrdinalIgnoreCase) == true));

    private static MarkdownPipelineBuilder NewPipeline() =>
        new MarkdownPipelineBuilder().UsePreciseSourceLocation().UseFootnotes();

    private static MarkdownDocument Parse(string text)
    {
        if (StepsForUnclosedLinks(text) > MostSteps)
        {
            throw TooComplex();
        }

        try
        {
            return Markdig.Markdown.Parse(text, FrontMatterStart().IsMatch(text) ? WithFrontMatter : Plain);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw TooComplex();
        }
    }

    private static LimitExceededException TooComplex() => new(
        "MarkupComplexity",
        "The Markdown nests too deeply, or has too many unclosed links, to parse (MarkupComplexity).");

    /// <summary>Markdig reads each destination that is not closed to the end of its word.</summary>
    private static long StepsForUnclosedLinks(ReadOnlySpan<char> text)
    {
        var (steps, open, previous) = (0L, 0, ' ');
        foreach (var next in text)
        {
            open = next switch
            {
                <= ' ' => 0,
                '(' when open > 0 || previous == ']' => open + 1,
                ')' when open > 0 => open - 1,
                _ => open,
            };
            (steps, previous) = (steps + open, next);
        }

        return steps;
    }

    private static bool Covers(List<Piece> pieces, int offset)
    {
        var index = pieces.BinarySearch(
            new Piece(default, offset, offset), Comparer<Piece>.Create((a, b) => a.Start - b.Start));
        return index >= 0 || (~index > 0 && pieces[~index - 1].End > offset);
    }

    /// <summary>The text with spaces in place of all else, so that a tag in a code span opens nothing.</summary>
    private static Memory<byte> OnlyHtml(ReadOnlySpan<byte> text, List<Piece> html, Buffers buffers)
    {
        var copy = buffers.Rent(text.Length);
        copy.Span.Fill((byte)' ');
        foreach (var (_, start, end) in html)
        {
            text[start..end].CopyTo(copy.Span[start..]);
            var line = text[Math.Max(start - Labels.MaxBytes, 0)..start];
            var isQuoted = line[(line.LastIndexOf((byte)'\n') + 1)..].TrimStart((byte)' ').StartsWith((byte)'>');
            BlankQuoteMarkers(isQuoted ? copy.Span[start..(end - 1)] : []);
        }

        return copy;
    }

    /// <summary>The markers of a block quote would end a tag that spans lines.</summary>
    private static void BlankQuoteMarkers(Span<byte> html)
    {
        for (var index = html.IndexOf((byte)'\n'); index >= 0; index = html.IndexOf((byte)'\n'))
        {
            html = html[(index + 1)..];
            html[..(html.Length - html.TrimStart("> "u8).Length)].Fill((byte)' ');
        }
    }

    /// <summary>Without a key, the dashes are a thematic break.</summary>
    [GeneratedRegex(@"\A---\s*\n(?>#.*\s+)*[\w""'][\w ""'.-]*:\s")]
    private static partial Regex FrontMatterStart();

    private readonly record struct Piece(Kind Kind, int Start, int End);

    /// <summary>Before anything but punctuation, a backslash stands for itself (CommonMark, section 2.4).</summary>
    private sealed class PunctuationEscaping() : BackslashEscaping(letters: "", required: "")
    {
        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
            raw is [_, > 0x20 and < 0x7F, ..] && !char.IsAsciiLetterOrDigit((char)raw[1])
                ? base.ReadEscape(raw, text)
                : One(1, '\\', text);
    }
}
