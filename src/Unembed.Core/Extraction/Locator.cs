using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Extraction;

/// <summary>Parses a document's skeleton to learn what each candidate is, and reads the references from the document's own bytes.</summary>
/// <remarks>
/// It follows the parser's tokens, not its tree. So occurrences come in source order and once each, wherever the tree has moved, copied
/// or hidden their elements. A token is looked at when the next one arrives: by then its end is known, and its element is made.
/// </remarks>
internal sealed class Locator
{
    private readonly ReadOnlyMemory<byte> document;
    private readonly IReadOnlyList<Candidate> candidates;
    private readonly Skeleton skeleton;
    private readonly Buffers buffers;
    private readonly List<Occurrence> found = [];
    private int next;
    private HtmlToken? previous;
    private int previousStart;
    private IElement? openStyle;

    private Locator(ReadOnlyMemory<byte> document, IReadOnlyList<Candidate> candidates, Limits limits, Buffers buffers)
    {
        (this.document, this.candidates, this.buffers) = (document, candidates, buffers);
        List<Edit> masks = [];
        foreach (var candidate in candidates)
        {
            Masks.AddForLocating(candidate.Payload, masks);
        }

        skeleton = new Skeleton(document.Span, masks, limits);
    }

    /// <exception cref="LimitExceededException">The document is past a limit.</exception>
    public static (HtmlTree Tree, List<Occurrence> Occurrences) Locate(
        ReadOnlyMemory<byte> document, IReadOnlyList<Candidate> candidates, Limits limits, Buffers buffers)
    {
        var locator = new Locator(document, candidates, limits, buffers);
        var tree = HtmlTree.Parse(locator.skeleton.Text, limits, onToken: locator.Follow);
        locator.AddUnfinishedTag();
        return (tree, locator.found);
    }

    /// <summary>The element that a start tag has just made; <see langword="null"/> where the parser dropped the tag.</summary>
    private static IElement? ElementOf(HtmlToken tag, HtmlTree tree) =>
        tree.Latest is { } element
        && tree.LatestStart == tag.Position.Index
        && (element.LocalName.Equals(tag.Name, StringComparison.OrdinalIgnoreCase) || tag.Name == "image")
            ? element
            : null;

    /// <summary>The element that text or a comment has just gone into. That is the tree's last node, unless a table displaced it.</summary>
    private static IElement? ParentOf(HtmlToken token, HtmlTree tree)
    {
        INode? node = tree.Latest;
        while (node?.Parent is { } parent)
        {
            node = parent;
        }

        while (node?.LastChild is { } child)
        {
            node = child;
        }

        var ending = token.Data.AsSpan(Math.Max(token.Data.Length - 16, 0));
        return node is ICharacterData text && text.Data.AsSpan().EndsWith(ending) ? node.ParentElement : null;
    }

    private void Follow(HtmlTree tree, HtmlToken token)
    {
        if (previous?.Type == HtmlTokenType.Character && token.Type == HtmlTokenType.Character)
        {
            previous = token;
            return;
        }

        var start = skeleton.OffsetOf(Math.Clamp(token.Position.Index, 0, skeleton.Text.Length));
        if (previous is not null)
        {
            if (HasCandidateBefore(start))
            {
                Examine(previous, start, tree);
            }

            openStyle = previous is { Type: HtmlTokenType.StartTag, Name: "style" } ? ElementOf(previous, tree) : null;
        }

        (previous, previousStart) = (token, start);
    }

    private void Examine(HtmlToken token, int end, HtmlTree tree)
    {
        var element = token.Type switch
        {
            HtmlTokenType.StartTag => ElementOf(token, tree),
            HtmlTokenType.Character or HtmlTokenType.Comment => ParentOf(token, tree),
            _ => null,
        };
        switch (token.Type)
        {
            case HtmlTokenType.StartTag when element is not null || Places.IsStructural(token.Name):
                ExamineAttributes(token.AsTag(), end, element);
                break;
            case HtmlTokenType.Character when openStyle is not null:
                // SVG's style element, unlike HTML's, holds ordinary text with character references, or else CDATA.
                var isRaw = openStyle is IHtmlElement || document.Span[previousStart..end].IndexOf("<![CDATA["u8) >= 0;
                AddReferences(previousStart, end, isRaw ? Escaping.None : Escaping.Html, Places.Css, openStyle);
                break;
            case HtmlTokenType.Comment:
                AddReferences(previousStart, end, Escaping.None, Places.BlockComment, element);
                break;
        }

        AddMentionsBefore(end, element);
    }

    private void ExamineAttributes(HtmlTagToken tag, int end, IElement? element)
    {
        var name = element?.LocalName ?? tag.Name;
        for (var index = 0; index < tag.Attributes.Count && HasCandidateBefore(end); index++)
        {
            var attribute = tag.Attributes[index];
            var source = AttributeSource.Of(attribute, skeleton);
            AddMentionsBefore(source.ValueStart, element);
            if (HasCandidateBefore(source.ValueEnd) && Places.Of(name, attribute, tag) is { } place)
            {
                var entity = (name, attribute.Name) is ("img", "src")
                    ? new EntityAttributes(source.End, SourceOf(EntityAttributes.UuidName, tag), SourceOf(EntityAttributes.TypeName, tag))
                    : null;
                AddReferences(source.ValueStart, source.ValueEnd, Escaping.Html, place, element, entity);
            }
        }
    }

    private AttributeSource? SourceOf(string name, HtmlTagToken tag)
    {
        foreach (var attribute in tag.Attributes)
        {
            if (attribute.Name == name)
            {
                return AttributeSource.Of(attribute, skeleton);
            }
        }

        return null;
    }

    private void AddReferences(int start, int end, Escaping escaping, Place place, IElement? element, EntityAttributes? entity = null)
    {
        var value = new UnescapedText(document[start..end], MayHoldReferences(start, end) ? escaping : Escaping.None, buffers);
        ReadOnlySpan<UrlRange> ranges = place.Syntax switch
        {
            UrlSyntax.Srcset => [.. SrcsetUrls.In(value.Bytes.Span)],
            UrlSyntax.Css => [.. CssUrls.In(value.Bytes.Span)],
            UrlSyntax.BlockComment => [.. BlockCommentUrls.In(value.Bytes.Span)],
            _ => [new UrlRange(0, value.Bytes.Length)],
        };
        foreach (var range in ranges)
        {
            var urlStart = start + value.SourceOffset(range.Start);
            var urlEnd = range.End == value.Bytes.Length ? end : start + value.SourceOffset(range.End);
            AddMentionsBefore(urlStart, element);
            if (!HasCandidateBefore(urlEnd))
            {
                continue;
            }

            var url = UnescapedText.Of(value.Bytes[range.Start..range.End], range.Escaping, buffers);
            if (DataUrl.Parse(url) is { } dataUrl)
            {
                var reference = new Reference(urlStart, urlEnd, element, dataUrl)
                {
                    IsForImages = place.IsForImages,
                    HasStraySpace = range.HasStraySpace,
                    Entity = entity,
                };
                Claim(reference, urlEnd);
            }
            else if ((place.IsForImages || place.Syntax == UrlSyntax.Css) && LostPictures.Includes(url.Span))
            {
                Claim(new Mention(urlStart, element, Remark.NoBytes), urlEnd);
            }
        }
    }

    /// <summary>Spares a second search of the payload for character references.</summary>
    private bool MayHoldReferences(int start, int end) =>
        candidates[next].Payload is not { HasEscapes: false } payload
        || payload.Start < start
        || payload.End > end
        || document.Span[start..payload.Start].Contains((byte)'&')
        || document.Span[payload.End..end].Contains((byte)'&');

    private bool HasCandidateBefore(int offset) => next < candidates.Count && candidates[next].Start < offset;

    private void Claim(Occurrence occurrence, int end)
    {
        found.Add(occurrence);
        while (HasCandidateBefore(end))
        {
            next++;
        }
    }

    private void AddMentionsBefore(int offset, IElement? element)
    {
        for (; HasCandidateBefore(offset); next++)
        {
            if (candidates[next].HoldsImage)
            {
                found.Add(new Mention(candidates[next].Start, element, Remark.NotAReference));
            }
        }
    }

    /// <summary>The parser drops a tag that the document ends in, so no token covers it.</summary>
    private void AddUnfinishedTag() =>
        found.AddRange(candidates
            .Skip(next)
            .Where(candidate => candidate.IsImage)
            .Select(candidate => new Mention(candidate.Start, null, Remark.DocumentTruncated)));
}
