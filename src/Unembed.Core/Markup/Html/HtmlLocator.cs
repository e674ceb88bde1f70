using System.Text;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using Unembed.Layers;
using Unembed.Layers.Json;
using Unembed.Markup.Css;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Markup.Html;

/// <summary>
/// Parses a skeleton to learn what each candidate is, and reads the references from the text's own bytes.
/// </summary>
/// <remarks>
/// It follows the parser's tokens, not its tree. So occurrences come in source order and once each, wherever the tree
/// has moved, copied or hidden their elements. A token is looked at when the next one arrives: by then its end is
/// known, and its element is made.
/// </remarks>
internal sealed class HtmlLocator(OccurrenceList list, Skeleton skeleton)
{
    private HtmlToken? previous;
    private int previousStart;
    private IElement? openStyle;
    private int openBlocks;

    /// <summary>Gives what <see cref="Parse"/> does, but parses tidy HTML only if its elements are asked for.</summary>
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Located Locate(OccurrenceList list, Limits limits)
    {
        if (new PlainHtml(list.Text.Span, list.Candidates, limits).FindImages() is not { } images)
        {
            return Parse(list, limits);
        }

        foreach (var (src, entity) in images)
        {
            list.AddUrls(src.ValueStart, src.ValueEnd, CharacterReferences.Instance, UrlAttributes.Image, entity);
            list.LeaveBefore(src.ValueEnd);
        }

        return new Located(list.Found, new(() => Parse(list.Anew(), limits).Elements!.Value));
    }

    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Located Parse(OccurrenceList list, Limits limits)
    {
        var skeleton = new Skeleton(list.Text.Span, Masks.ForLocating(list.Candidates), limits);
        var tree = HtmlTree.Parse(skeleton.Text, limits, onToken: new HtmlLocator(list, skeleton).Follow);

        // The parser drops a tag that the text ends in, so no token covers it.
        list.Element = null;
        list.LeaveBefore(int.MaxValue, Reason.DocumentTruncated, isInText: true);
        return new Located(list.Found, new(() => new Elements(tree, list.Found)));
    }

    /// <summary>
    /// The element that a start tag has just made; <see langword="null"/> where the parser dropped the tag.
    /// </summary>
    private static IElement? ElementOf(HtmlToken tag, HtmlTree tree) =>
        tree.Latest is { } element
        && tree.LatestStart == tag.Position.Index
        && (element.LocalName.Equals(tag.Name, StringComparison.OrdinalIgnoreCase) || tag.Name == "image")
            ? element
            : null;

    /// <summary>The element that text or a comment has just gone into: the last, unless a table displaced it.</summary>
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

    private static bool IsInCode(IElement? element)
    {
        while (element is { LocalName: not ("code" or "pre" or "kbd" or "samp" or "script" or "textarea" or "xmp") })
        {
            element = element.ParentElement;
        }

        return element is not null;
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
            if (list.HasCandidateBefore(start))
            {
                Examine(previous, start, tree);
            }

            openStyle = previous is { Type: HtmlTokenType.StartTag, Name: "style" } ? ElementOf(previous, tree) : null;
        }

        if (token.Type == HtmlTokenType.Comment)
        {
            openBlocks = BlockComments.DepthAfter(Encoding.UTF8.GetBytes(token.Data), openBlocks);
        }

        (previous, previousStart) = (token, start);
    }

    private void Examine(HtmlToken token, int end, HtmlTree tree)
    {
        var source = list.Text.Span[previousStart..end];
        list.Element = token.Type switch
        {
            HtmlTokenType.StartTag => ElementOf(token, tree),
            HtmlTokenType.Character or HtmlTokenType.Comment => openStyle ?? ParentOf(token, tree),
            _ => null,
        };

        switch (token.Type)
        {
            // Markdown may put a destination in angle brackets, which HTML takes for a tag.
            case HtmlTokenType.StartTag when source.StartsWithIgnoreCase("<data:"u8):
                list.LeaveBefore(end, isInText: !IsInCode(list.Element));
                break;
            case HtmlTokenType.StartTag when list.Element is not null || UrlAttributes.IsStructural(token.Name):
                ExamineAttributes(token.AsTag(), end);
                break;
            case HtmlTokenType.Character when openStyle is not null:
                // SVG's style element, unlike HTML's, holds ordinary text with character references, or else CDATA.
                var isRaw = openStyle is IHtmlElement || source.IndexOf("<![CDATA["u8) >= 0;
                list.AddUrls(previousStart, end, isRaw ? Escaping.None : CharacterReferences.Instance, CssUrls.In);
                break;
            case HtmlTokenType.Character:
                list.LeaveBefore(end, isInText: !IsInCode(list.Element));
                break;
            case HtmlTokenType.Comment when BlockComments.AttributesIn(source) is { } json:
                AddComment(json, JsonLayer.Instance, isInBlock: true);
                break;
            case HtmlTokenType.Comment when VmlComment.MarkupIn(source) is { } vml:
                AddComment(vml, VmlComment.Layer, isInBlock: openBlocks > 0);
                break;
        }

        list.LeaveBefore(end);
    }

    private void ExamineAttributes(HtmlTagToken tag, int end)
    {
        var name = list.Element?.LocalName ?? tag.Name;
        for (var index = 0; index < tag.Attributes.Count && list.HasCandidateBefore(end); index++)
        {
            var attribute = tag.Attributes[index];
            var source = AttributeSource.Of(attribute, skeleton);
            list.LeaveBefore(source.ValueStart);
            if (!list.HasCandidateBefore(source.ValueEnd))
            {
                continue;
            }

            if (UrlAttributes.MayHoldJson(attribute))
            {
                AddJson(source);
            }
            else if (UrlAttributes.SyntaxOf(name, attribute, tag) is { } urlsIn)
            {
                // The block editor rejects a block whose markup has attributes that it would not write.
                var entity = (name, attribute.Name, openBlocks) is ("img", "src", 0)
                    ? EntityAttributesOf(tag, source)
                    : null;
                list.AddUrls(source.ValueStart, source.ValueEnd, CharacterReferences.Instance, urlsIn, entity);
            }
        }
    }

    private void AddJson(AttributeSource source)
    {
        var value = new NestedValue(
            source.ValueStart, source.ValueEnd, list.Element, CharacterReferences.Instance, JsonLayer.Instance);
        list.AddNested(value with { IsInBlock = openBlocks > 0 });
    }

    private void AddComment(Range part, ILayer layer, bool isInBlock)
    {
        var (start, end) = (previousStart + part.Start.Value, previousStart + part.End.Value);
        list.AddNested(new NestedValue(start, end, list.Element, Escaping.None, layer) { IsInBlock = isInBlock });
    }

    private EntityAttributes EntityAttributesOf(HtmlTagToken tag, AttributeSource src) =>
        new(src, SourceOf(EntityAttributes.UuidName, tag), SourceOf(EntityAttributes.TypeName, tag));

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
}
