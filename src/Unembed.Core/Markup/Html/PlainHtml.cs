using System.Buffers;
using System.Text;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Markup.Html;

/// <summary>Finds the images of tidy HTML, such as an editor writes, without building its tree.</summary>
/// <remarks>
/// It takes a small part of the language: well-nested tags in lower case, of elements that cannot make the parser drop
/// an <c>img</c> or read on in another way, with their attributes in quotes. There, the tokens follow from the bytes
/// alone. At anything else, and at a candidate that is not in an image's <c>src</c>, it leaves the text to the parser.
/// </remarks>
internal ref struct PlainHtml(ReadOnlySpan<byte> html, IReadOnlyList<Candidate> candidates, Limits limits)
{
    /// <summary>The parser may imply two elements for a tag, as it does a body and a row for a table's cell.</summary>
    private const int ElementsPerTag = 3;
    private const int LongestName = 16;

    private static readonly SearchValues<byte> NameBytes =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789-:_"u8);

    private readonly ReadOnlySpan<byte> html = html;
    private readonly List<PlainImage> images = [];

    /// <summary>Where the names of the open elements are.</summary>
    private readonly List<int> open = [];
    private int position;
    private int tags;
    private int openBlocks;
    private int claimed;

    private enum Content
    {
        NotPlain,
        Nothing,
        Markup,
        Text,
    }

    private readonly bool IsWithinLimits =>
        ElementsPerTag * (open.Count + 2L) <= limits.MaxNesting && ElementsPerTag * (tags + 2L) <= limits.MaxElements;

    /// <returns>The images that hold the candidates; <see langword="null"/> where the parser has to decide.</returns>
    public List<PlainImage>? FindImages()
    {
        while (TrySkipPast("<"u8))
        {
            if (!TakeMarkup() || !IsWithinLimits)
            {
                return null;
            }
        }

        return claimed == candidates.Count ? images : null;
    }

    private static Content ContentOf(ReadOnlySpan<byte> name)
    {
        Span<char> letters = stackalloc char[LongestName];
        Ascii.ToUtf16(name, letters, out var length);
        return letters[..length] switch
        {
            "br" or "col" or "hr" or "img" or "link" or "meta" or "source" or "track" or "wbr" => Content.Nothing,
            "script" or "style" or "title" => Content.Text,
            "html" or "head" or "body" or "main" or "header" or "footer" or "nav" or "aside" or "article" or "section"
                or "div" or "p" or "pre" or "blockquote" or "address" or "center" or "details" or "summary"
                or "h1" or "h2" or "h3" or "h4" or "h5" or "h6" or "ul" or "ol" or "li" or "dl" or "dt" or "dd"
                or "table" or "caption" or "colgroup" or "thead" or "tbody" or "tfoot" or "tr" or "th" or "td"
                or "figure" or "figcaption" or "picture" or "audio" or "video" or "oembed" or "drupal-media"
                or "a" or "abbr" or "b" or "cite" or "code" or "del" or "em" or "font" or "i" or "ins" or "kbd"
                or "mark" or "q" or "s" or "small" or "span" or "strike" or "strong" or "sub" or "sup" or "time"
                or "u" or "o:p" => Content.Markup,
            _ => Content.NotPlain,
        };
    }

    private bool TakeMarkup() =>
        Take("/"u8) ? TakeEndTag()
        : Take("!--"u8) ? TakeComment()
        : html[position..].StartsWithIgnoreCase("!doctype"u8) ? TrySkipPast(">"u8)
        : TakeStartTag();

    private bool TakeComment()
    {
        var start = position;
        if (html.At(start) is (byte)'>' or (byte)'-' || !TrySkipPast("--"u8))
        {
            return false;
        }

        openBlocks = BlockComments.DepthAfter(html[start..(position - 2)], openBlocks);
        return Take(">"u8);
    }

    private bool TakeEndTag()
    {
        if (open.Count == 0 || !TakeName().SequenceEqual(NameAt(open[^1])))
        {
            return false;
        }

        open.RemoveAt(open.Count - 1);
        return Take(">"u8);
    }

    private bool TakeStartTag()
    {
        var start = position;
        var name = TakeName();
        var content = ContentOf(name);
        if (content == Content.NotPlain || !TakeAttributes(isImage: name.SequenceEqual("img"u8)))
        {
            return false;
        }

        tags++;
        if (content != Content.Nothing)
        {
            open.Add(start);
        }

        // What looks like a tag would be none in there, so the next has to be the element's end.
        return content != Content.Text || (TrySkipPast("<"u8) && Take("/"u8) && TakeEndTag());
    }

    /// <summary>Of attributes with one name, the first counts.</summary>
    private bool TakeAttributes(bool isImage)
    {
        AttributeSource? src = null, uuid = null, type = null;
        while (TakeWhitespace() && char.IsAsciiLetterLower((char)html.At(position)))
        {
            var name = TakeName();
            if (TakeValue() is not { } value)
            {
                return false;
            }

            src ??= name.SequenceEqual("src"u8) ? value : null;
            uuid ??= Ascii.Equals(name, EntityAttributes.UuidName) ? value : null;
            type ??= Ascii.Equals(name, EntityAttributes.TypeName) ? value : null;
        }

        if (isImage && src is { } source && Claim(source))
        {
            images.Add(new PlainImage(source, openBlocks > 0 ? null : new EntityAttributes(source, uuid, type)));
        }

        return Take(">"u8) || Take("/>"u8);
    }

    private AttributeSource? TakeValue()
    {
        if (!Take("="u8))
        {
            return new AttributeSource(position, position, position, HasValue: false);
        }

        var (quote, start) = (html.At(position), position + 1);
        return (Take("\""u8) || Take("'"u8)) && TrySkipPast(new ReadOnlySpan<byte>(in quote))
            ? new AttributeSource(start, position - 1, position, HasValue: true)
            : null;
    }

    /// <summary>Takes the candidates in a <c>data:</c> URL. After one that nothing has taken, none is.</summary>
    private bool Claim(AttributeSource url)
    {
        var before = claimed;
        while (claimed < candidates.Count && url.Covers(candidates[claimed].Start))
        {
            claimed++;
        }

        claimed = html[url.ValueStart..].StartsWith("data:"u8) ? claimed : before;
        return claimed > before;
    }

    private readonly ReadOnlySpan<byte> NameAt(int start) => html[start..html.SkipAll(start, NameBytes)];

    private ReadOnlySpan<byte> TakeName()
    {
        var name = NameAt(position);
        position += name.Length;
        return name;
    }

    private bool TakeWhitespace()
    {
        var start = position;
        position = html.SkipWhitespace(start);
        return position > start;
    }

    private bool Take(scoped ReadOnlySpan<byte> text)
    {
        var isNext = html[position..].StartsWith(text);
        position += isNext ? text.Length : 0;
        return isNext;
    }

    private bool TrySkipPast(scoped ReadOnlySpan<byte> text)
    {
        var index = html[position..].IndexOf(text);
        position += index < 0 ? 0 : index + text.Length;
        return index >= 0;
    }
}

/// <param name="Src">Its <c>src</c>.</param>
/// <param name="Entity">Its entity attributes, unless it is in one of WordPress's blocks.</param>
internal sealed record PlainImage(AttributeSource Src, EntityAttributes? Entity);
