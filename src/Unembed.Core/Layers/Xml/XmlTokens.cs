using System.Buffers;
using Unembed.Text;

namespace Unembed.Layers.Xml;

internal enum XmlToken
{
    /// <summary>The text ends here, or within the next token.</summary>
    None,
    StartTag,
    EmptyTag,
    EndTag,
    Text,

    /// <summary>One CDATA section, or several that follow each other directly.</summary>
    CData,

    /// <summary>A comment, a processing instruction or a DTD, which is never interpreted.</summary>
    Other,
}

/// <summary>Finds the tokens of XML 1.0 in bytes.</summary>
/// <remarks>
/// <see cref="System.Xml.XmlReader"/> gives no byte offsets, drops CR, and refuses the control characters that
/// WordPress writes. This takes any byte as text, and leaves nesting to its caller.
/// </remarks>
/// <param name="xml">The text.</param>
/// <param name="isWhole">False where more may follow, so that a token which reaches the end may go on.</param>
internal ref struct XmlTokens(ReadOnlySpan<byte> xml, bool isWhole = true)
{
    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\r\n/>="u8);
    private static readonly SearchValues<byte> TagStops = SearchValues.Create("\"'>"u8);
    private static readonly SearchValues<byte> DtdStops = SearchValues.Create("\"'<>"u8);

    private readonly ReadOnlySpan<byte> xml = xml;
    private int attribute;

    public static ReadOnlySpan<byte> CDataStart => "<![CDATA["u8;

    public XmlToken Type { get; private set; }

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>A tag's name, or the characters of text and CDATA.</summary>
    public Range Range { get; private set; }

    public readonly ReadOnlySpan<byte> Value => xml[Range];

    public bool Read()
    {
        Start = End;
        var rest = xml[Start..];
        var (type, end) = rest switch
        {
            [] => (XmlToken.None, -1),
            _ when !BeginsMarkup(rest) => (XmlToken.Text, EndOfText()),
            _ when rest.StartsWith(CDataStart) => (XmlToken.CData, EndOfCData()),
            _ when rest.StartsWith("<!--"u8) => (XmlToken.Other, After("-->"u8, Start + 4)),
            [_, (byte)'?', ..] => (XmlToken.Other, After("?>"u8, Start + 2)),
            [_, (byte)'!', ..] => (XmlToken.Other, EndOfDtd()),
            [_, (byte)'/', ..] => (XmlToken.EndTag, EndOfTag(Start + 2)),
            _ => (XmlToken.StartTag, EndOfTag(Start + 1)),
        };

        End = end < 0 ? Start : end;
        Type = end < 0 ? XmlToken.None : type == XmlToken.StartTag && xml[end - 2] == '/' ? XmlToken.EmptyTag : type;
        return end >= 0;
    }

    /// <summary>Reads the current tag's next attribute. One without quotes is passed over.</summary>
    public bool ReadAttribute(out Range name, out Range value)
    {
        var tag = xml[..End];
        var quote = tag.SkipUntil(Math.Min(attribute, End), (byte)'"', (byte)'\'');
        (name, value) = (default, default);
        if (quote == End)
        {
            return false;
        }

        var before = tag[attribute..quote].TrimEnd(" \t\r\n="u8);
        name = (attribute + before.LastIndexOfAny(NameEnds) + 1)..(attribute + before.Length);
        value = (quote + 1)..tag.SkipUntil(quote + 1, tag[quote], tag[quote]);
        attribute = value.End.Value + 1;
        return true;
    }

    /// <summary>The value of one of the current tag's attributes; empty where there is none.</summary>
    public readonly ReadOnlySpan<byte> Attribute(ReadOnlySpan<byte> wanted)
    {
        var tag = this;
        tag.attribute = Range.End.Value;
        while (tag.ReadAttribute(out var name, out var value))
        {
            if (xml[name].SequenceEqual(wanted))
            {
                return xml[value];
            }
        }

        return [];
    }

    /// <summary>Whether the current tag holds HTML as elements, as Atom's <c>type="xhtml"</c> does.</summary>
    public readonly bool HoldsXhtml() =>
        Attribute("type"u8).SequenceEqual("xhtml"u8)
            || Attribute("xmlns"u8).SequenceEqual("http://www.w3.org/1999/xhtml"u8);

    /// <summary>A careless writer leaves a bare less-than sign in text.</summary>
    private static bool BeginsMarkup(ReadOnlySpan<byte> text) =>
        text is [(byte)'<'] or [(byte)'<', >= 0x80 or (byte)'/' or (byte)'!' or (byte)'?' or (byte)'_', ..]
        || (text[0] == '<' && char.IsAsciiLetter((char)text[1]));

    private readonly int After(ReadOnlySpan<byte> delimiter, int position)
    {
        var index = xml[position..].IndexOf(delimiter);
        return index < 0 ? -1 : position + index + delimiter.Length;
    }

    private int EndOfText()
    {
        var end = Start;
        do
        {
            end = xml.SkipUntil(end + 1, (byte)'<', (byte)'<');
        }
        while (end < xml.Length && !BeginsMarkup(xml[end..]));

        Range = Start..end;
        return isWhole || end < xml.Length - 1 ? end : -1;
    }

    private int EndOfCData()
    {
        var end = Start;
        while (end >= 0 && xml[end..].StartsWith(CDataStart))
        {
            end = After("]]>"u8, end + CDataStart.Length);
        }

        var isCertain = end >= 0 && (isWhole || xml.Length - end >= CDataStart.Length);
        Range = isCertain ? (Start + CDataStart.Length)..(end - 3) : default;
        return isCertain ? end : -1;
    }

    private int EndOfTag(int name)
    {
        attribute = xml.SkipUntil(name, NameEnds);
        Range = name..attribute;
        var position = attribute;
        while (position >= 0 && (position = xml.SkipUntil(position, TagStops)) < xml.Length && xml[position] != '>')
        {
            position = After(xml.Slice(position, 1), position + 1);
        }

        return position < 0 || position == xml.Length ? -1 : position + 1;
    }

    private readonly int EndOfDtd()
    {
        var (position, depth) = (Start + 1, 1);
        while (depth > 0 && position >= 0 && (position = xml.SkipUntil(position, DtdStops)) < xml.Length)
        {
            (position, depth) = (char)xml[position] switch
            {
                '<' when xml[position..].StartsWith("<!--"u8) => (After("-->"u8, position + 4), depth),
                '<' => (position + 1, depth + 1),
                '>' => (position + 1, depth - 1),
                _ => (After(xml.Slice(position, 1), position + 1), depth),
            };
        }

        return depth == 0 ? position : -1;
    }
}
