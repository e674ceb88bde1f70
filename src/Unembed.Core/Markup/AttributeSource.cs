using System.Buffers;
using AngleSharp.Html.Parser.Tokens;
using Unembed.Text;

namespace Unembed.Markup;

/// <summary>Where an attribute is written in a document's bytes. The parser gives only the start of its name.</summary>
/// <param name="ValueStart">The value's first byte, after any quote.</param>
/// <param name="ValueEnd">The offset after its last byte.</param>
/// <param name="End">The offset after the whole attribute.</param>
/// <param name="HasValue">Whether an equals sign follows the name.</param>
internal readonly record struct AttributeSource(int ValueStart, int ValueEnd, int End, bool HasValue)
{
    private const string Whitespace = " \t\n\f\r";

    private static readonly SearchValues<char> NameEnds = SearchValues.Create(Whitespace + "/>=");
    private static readonly SearchValues<char> UnquotedEnds = SearchValues.Create(Whitespace + ">");
    private static readonly SearchValues<char> DoubleQuote = SearchValues.Create("\"");
    private static readonly SearchValues<char> SingleQuote = SearchValues.Create("'");

    public static AttributeSource Of(HtmlAttributeToken attribute, Skeleton skeleton)
    {
        var text = skeleton.Text.AsSpan();
        var nameEnd = Until(text, attribute.Position.Index + 1, NameEnds);
        var equals = text.Length - text[nameEnd..].TrimStart(Whitespace).Length;
        if (!text[equals..].StartsWith('='))
        {
            var offset = skeleton.OffsetOf(nameEnd);
            return new AttributeSource(offset, offset, offset, HasValue: false);
        }

        var start = text.Length - text[(equals + 1)..].TrimStart(Whitespace).Length;
        var quotes = text[start..] is ['"' or '\'', ..] ? 1 : 0;
        var end =
            skeleton.OffsetOf(
                Until(
                    text, start + quotes, quotes == 0 ? UnquotedEnds : text[start] == '"' ? DoubleQuote : SingleQuote));
        return new AttributeSource(skeleton.OffsetOf(start + quotes), end, end + quotes, HasValue: true);
    }

    public bool Covers(int offset) => ValueStart <= offset && offset < ValueEnd;

    private static int Until(ReadOnlySpan<char> text, int position, SearchValues<char> ends)
    {
        var index = text[position..].IndexOfAny(ends);
        return index < 0 ? text.Length : position + index;
    }
}
