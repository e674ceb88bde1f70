using Unembed.Fields;
using Unembed.Layers.Xml;

namespace Unembed.Containers.Xml;

internal enum XmlShape
{
    /// <summary>More must be read to tell.</summary>
    Unknown,

    /// <summary>An element that is held whole.</summary>
    Record,

    /// <summary>The start tag of an element whose children are read one at a time.</summary>
    Envelope,

    /// <summary>The characters of an envelope, up to its next tag.</summary>
    Characters,
    EndTag,

    /// <summary>A comment, a processing instruction or a DTD.</summary>
    Other,
}

/// <summary>Looks ahead through an element, to tell a record from an envelope around records.</summary>
/// <remarks>
/// Feeds and database exports show which is which by their names. Otherwise an envelope has a list of elements with
/// parts of their own, and no id before it; or it has so many children that they are too much to hold.
/// </remarks>
internal static class XmlProbe
{
    private const int CrowdedBytes = 16 * 1024 * 1024;
    private const int ManyTags = 1000;

    /// <summary>Gives the shape of what the text begins with, and its length.</summary>
    public static (XmlShape Shape, int Length) Run(ReadOnlySpan<byte> text, bool isAtEnd)
    {
        var tokens = new XmlTokens(text, isAtEnd);
        tokens.Read();
        return tokens.Type switch
        {
            XmlToken.None => default,
            XmlToken.StartTag => OfElement(tokens),
            XmlToken.EmptyTag => (XmlShape.Record, tokens.End),
            XmlToken.EndTag => (XmlShape.EndTag, tokens.End),
            XmlToken.Other => (XmlShape.Other, tokens.End),
            _ => OfCharacters(tokens, isAtEnd),
        };
    }

    private static (XmlShape, int) OfCharacters(XmlTokens tokens, bool isAtEnd)
    {
        while (tokens.Read() && tokens.Type is XmlToken.Text or XmlToken.CData)
        {
        }

        return tokens.Type != XmlToken.None || isAtEnd ? (XmlShape.Characters, tokens.Start) : default;
    }

    private static (XmlShape, int) OfElement(XmlTokens tokens)
    {
        var name = tokens.Value;
        var envelope = (XmlShape.Envelope, tokens.End);
        if (IsOneOf(name, "rss feed channel RDF svg database table_data"u8))
        {
            return envelope;
        }

        var isNamedRecord = IsOneOf(name, "item entry row"u8) || tokens.HoldsXhtml();
        var isRecord = isNamedRecord || !tokens.Attribute("id"u8).IsEmpty;
        var (same, depth, tags, previous) = (1, 1, 0, XmlToken.StartTag);
        ReadOnlySpan<byte> lastParent = [];
        while (tokens.Read())
        {
            if (tokens.Type == XmlToken.StartTag)
            {
                if (!isRecord && tokens.Value.SequenceEqual(lastParent))
                {
                    return envelope;
                }

                isRecord |= depth++ == 1 && RecordIdentity.IsIdKey(LocalName(tokens.Value));
                same += tokens.Value.SequenceEqual(name) ? 1 : 0;
            }
            else if (tokens.Type == XmlToken.EndTag && tokens.Value.SequenceEqual(name) && --same == 0)
            {
                return (XmlShape.Record, tokens.End);
            }

            if (tokens.Type is XmlToken.StartTag or XmlToken.EmptyTag or XmlToken.EndTag)
            {
                // An end tag after another tag than its start tag closes an element that has children.
                lastParent = tokens.Type == XmlToken.EndTag && previous != XmlToken.StartTag ? tokens.Value : [];
                (depth, tags, previous) = (depth - (tokens.Type == XmlToken.EndTag ? 1 : 0), tags + 1, tokens.Type);
            }

            var isTooMuch = depth > XmlSearch.MaxDepth || (tokens.End > CrowdedBytes && tags > ManyTags);
            if (isTooMuch && !isNamedRecord)
            {
                return envelope;
            }
        }

        return default;
    }

    private static ReadOnlySpan<byte> LocalName(ReadOnlySpan<byte> name) => name[(name.IndexOf((byte)':') + 1)..];

    private static bool IsOneOf(ReadOnlySpan<byte> name, ReadOnlySpan<byte> names)
    {
        foreach (var range in names.Split((byte)' '))
        {
            if (LocalName(name).SequenceEqual(names[range]))
            {
                return true;
            }
        }

        return false;
    }
}
