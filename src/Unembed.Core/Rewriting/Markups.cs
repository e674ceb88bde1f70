using Unembed.Layers;
using Unembed.Markup;
using Unembed.Markup.BBCode;
using Unembed.Markup.Css;
using Unembed.Markup.Html;
using Unembed.Markup.Markdown;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Chooses the markup languages that say what a text's candidates are.</summary>
internal static class Markups
{
    /// <summary>What a value of unknown kind may be written in, besides HTML.</summary>
    private static readonly Action<OccurrenceList>[] Others =
    [
        list => MarkdownLocator.AddDestinations(list),
        list => list.AddUrls(BBCodeUrls.In),
        list => list.AddUrls(css => CssUrls.LooksLikeCss(css) ? CssUrls.In(css) : []),
    ];

    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Located Locate(
        ReadOnlyMemory<byte> text, IReadOnlyList<Candidate> candidates, ValueKind kind, Limits limits, Buffers buffers)
    {
        var list = new OccurrenceList(text, candidates, buffers);
        switch (kind)
        {
            case ValueKind.HtmlDocument:
                return HtmlLocator.Locate(list, limits);
            case ValueKind.MarkdownDocument:
                return MarkdownLocator.Locate(list, limits, buffers);
            case ValueKind.CssDocument:
                list.AddUrls(CssUrls.In);
                return new Located(list.Found);
            case var _ when candidates[0] is { IsImage: true } or { IsBase64: true } && BareUrl.In(text) is { } url:
                return new Located([url]);
            case ValueKind.FormattedText:
                return HtmlLocator.Locate(list, limits);
            default:
                return Others.Aggregate(HtmlLocator.Locate(list, limits), WithReferencesOf);
        }

        // Another language has a say only where HTML sees running text, so it never changes how HTML is read.
        Located WithReferencesOf(Located html, Action<OccurrenceList> other)
        {
            if (!html.Occurrences.Any(occurrence => occurrence is Leftover { IsInText: true }))
            {
                return html;
            }

            var second = list.Anew();
            other(second);
            var references = new Queue<Reference>(second.Found.OfType<Reference>());
            return html with { Occurrences = [.. Merge(html.Occurrences, references)] };
        }
    }

    private static IEnumerable<Occurrence> Merge(IReadOnlyList<Occurrence> first, Queue<Reference> references)
    {
        foreach (var (index, occurrence) in first.Index())
        {
            while (references.TryPeek(out var passed) && passed.End <= occurrence.Start)
            {
                references.Dequeue();
            }

            var next = index + 1 < first.Count ? first[index + 1].Start : int.MaxValue;
            var previous = index > 0 ? first[index - 1].Start : -1;
            var coversOnlyThis = references.TryPeek(out var reference)
                && reference.Start > previous && reference.Start <= occurrence.Start && reference.End <= next;
            yield return coversOnlyThis && occurrence is Leftover { IsInText: true }
                ? reference! with { Element = occurrence.Element }
                : occurrence;
        }
    }
}
