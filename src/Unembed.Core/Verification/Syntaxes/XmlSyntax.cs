using System.Buffers;
using System.Xml;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// The tags of XML and the text between them, judged one by one by <see cref="XmlReader"/>, so that a file need not be
/// well-formed as a whole. Carriage returns are kept, since serialized lengths count them.
/// </summary>
internal sealed class XmlSyntax : Syntax
{
    private static readonly SearchValues<byte> BeforeNames = SearchValues.Create(" \t\r\n\"',"u8);

    private static readonly XmlReaderSettings Document =
        new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    private static readonly XmlReaderSettings Fragment =
        new() { ConformanceLevel = ConformanceLevel.Fragment, XmlResolver = null };

    public static XmlSyntax Instance { get; } = new();

    public override string Noun => "XML";

    private static ReadOnlySpan<byte> Open => "<![CDATA["u8;

    private static ReadOnlySpan<byte> Close => "]]>"u8;

    public static bool StartsWithTag(ReadOnlySpan<byte> text) => text.TrimStart(" \t\r\n"u8).StartsWith((byte)'<');

    /// <summary>Whether a text has what HTML has not.</summary>
    public static bool IsMeantAsXml(ReadOnlySpan<byte> text) =>
        text.StartsWith("<?xml"u8) || (StartsWithTag(text) && text.IndexOf(Open) >= 0);

    public static bool IsXml(ReadOnlyMemory<byte> text) => IsWellFormed(text.TrimStart(" \t\r\n"u8), Document);

    /// <summary>The quoted values of a tag's attributes.</summary>
    public static IEnumerable<Part> AttributesOf(ReadOnlyMemory<byte> tag)
    {
        for (var at = 0; tag.Span[at..].IndexOfAny("\"'"u8) is >= 0 and var index;)
        {
            var start = at + index + 1;
            at = After(tag.Span.Slice(start - 1, 1), tag.Span, start);
            yield return new Part(start, Math.Max(start, at - 1), Escapes.References);
        }
    }

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        var isText = text[0] != '<' || text.StartsWith(Open);
        var end = isText ? EndOfText(text) : EndOfMarkup(text);
        return new Piece(end, isText ? new Part(0, end, Text) : new Part(0, end, Kind: PartKind.Tag));
    }

    /// <summary>A start tag is read alone, since nothing in the piece closes it.</summary>
    public override bool Parses(ReadOnlyMemory<byte> piece, Part value) =>
        IsWellFormed(piece, Fragment, mostNodes: value.Kind == PartKind.Tag ? 1 : int.MaxValue);

    /// <summary>
    /// Leaves only what edits can break: no encoding, no namespaces, and none of the controls that WXR holds.
    /// </summary>
    private static char Plain(byte character) => character switch
    {
        < (byte)' ' => ' ',
        >= 0x7F or (byte)':' => '_',
        _ => (char)character,
    };

    private static bool IsWellFormed(
        ReadOnlyMemory<byte> text, XmlReaderSettings settings, int mostNodes = int.MaxValue)
    {
        try
        {
            using var characters = new ShortenedReader(text, Plain);
            using var reader = XmlReader.Create(characters, settings);
            for (var nodes = 0; nodes < mostNodes && reader.Read(); nodes++)
            {
            }

            return true;
        }
        catch (XmlException)
        {
            return false;
        }
    }

    private static int EndOfText(ReadOnlySpan<byte> text)
    {
        for (var at = 0; ; at = After(Close, text, at))
        {
            var index = text[at..].IndexOf((byte)'<');
            at = index < 0 ? text.Length : at + index;
            if (!text[at..].StartsWith(Open))
            {
                return at;
            }
        }
    }

    private static int EndOfMarkup(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith("<!--"u8) || text.StartsWith("<?"u8))
        {
            return After(text[1] == '?' ? "?>"u8 : "-->"u8, text, 2);
        }

        for (var at = 1; ;)
        {
            var index = text[at..].IndexOfAny("<>\"'"u8);
            if (index < 0)
            {
                return text.Length;
            }

            at += index;
            if (text[at] is (byte)'<' or (byte)'>')
            {
                return text[at] == '<' ? at : at + 1;
            }

            at = EndsWithName(text[..at]) ? After(text.Slice(at, 1), text, at + 1) : at + 1;
        }
    }

    /// <summary>Whether a text ends in an attribute's name and equals sign, and not in a payload's padding.</summary>
    private static bool EndsWithName(ReadOnlySpan<byte> text)
    {
        if (text.TrimEnd(" \t\r\n"u8) is not [.. var name, (byte)'='])
        {
            return false;
        }

        var before = name.LastIndexOfAny(BeforeNames);
        return before < 0 || name[before] != ',';
    }

    private static void Text(Decoded text)
    {
        while (text.KeepUntil('&', '<'))
        {
            if (text.Rest[0] == '&')
            {
                Escapes.Reference(text);
                continue;
            }

            text.Replace(Open.Length, []);
            var length = text.Rest.IndexOf(Close);
            if (length < 0)
            {
                return;
            }

            text.Keep(length);
            text.Replace(Close.Length, []);
        }
    }
}
