using AngleSharp.Dom;
using Unembed.Text;

namespace Unembed.Markup;

/// <summary>The elements that hold a text's occurrences, also those that were found without a parse.</summary>
/// <param name="tree">The text's HTML.</param>
/// <param name="parsed">The occurrences that its parse found.</param>
internal sealed class Elements(HtmlTree tree, IReadOnlyList<Occurrence> parsed)
{
    private ILookup<int, IElement?>? byStart;

    public XPaths Paths { get; } = new(tree);

    public IElement? Of(Occurrence occurrence)
    {
        byStart ??= parsed.ToLookup(found => found.Start, found => found.Element);
        return occurrence.Element ?? byStart[occurrence.Start].FirstOrDefault();
    }

    public string? PathOf(Occurrence occurrence) => Paths.Of(Of(occurrence));
}
