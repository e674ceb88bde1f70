using System.Text;
using System.Xml;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// The tags of XML and the text between them, judged one by one by <see cref="XmlReader"/>, so that a file need not be
/// well-formed as a whole. Carriage returns are kept, since serialized lengths count them.
/// </summary>
internal sealed class XmlSyntax : Syntax
{
    private static readonly XmlReaderSettings Settings =
        new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    public static XmlSyntax Instance { get; } = new();

    public override string Noun => "XML";

    private static ReadOnlySpan<byte> Open => "<![CDATA["u8;

    private static ReadOnlySpan<byte> Close => "]]>"u8;

    /// <summary>Whether a text may be XML with values of its own, and not merely tidy HTML.</summary>
    public static bool MayBeXml(ReadOnlySpan<byte> text) =>
        IsMeantAsXml(text) || (StartsWithTag(text) && text.IndexOf("&lt;"u8) >= 0);

    /// <summary>Whether a text has what HTML has not.</summary>
    public static bool IsMeantAsXml(ReadOnlySpan<byte> text) =>
        text.StartsWith("<?xml"u8) || (StartsWithTag(text) && text.IndexOf(Open) >= 0);

    public static bool IsXml(ReadOnlySpan<byte> text) => IsWellFormed(Plain(text).TrimStart());

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        var isText = text[0] != '<' || text.StartsWith(Open);
        var end = isText ? EndOfText(text) : EndOfMarkup(text);
        return new Piece(end, isText ? new Part(0, end, Text) : new Part(0, end, Kind: PartKind.Html));
    }

    public override bool Parses(ReadOnlySpan<byte> piece, Part value)
    {
        var isStartTag = value.Kind == PartKind.Html
            && piece is [_, not ((byte)'!' or (byte)'?' or (byte)'/'), .., (byte)'>'];
        return IsWellFormed(isStartTag ? Plain(piece[..^1]).TrimEnd('/') + "/>" : $"<a>{Plain(piece)}</a>");
    }

    private static bool StartsWithTag(ReadOnlySpan<byte> text) => text.TrimStart(" \t\r\n"u8).StartsWith((byte)'<');

    /// <summary>
    /// Leaves only what edits can break: no encoding, no namespaces, and none of the controls that WXR holds.
    /// </summary>
    private static string Plain(ReadOnlySpan<byte> text)
    {
        var plain = text.ToArray();
        foreach (ref var character in plain.AsSpan())
        {
            character = character < ' ' ? (byte)' ' : character is >= 0x7F or (byte)':' ? (byte)'_' : character;
        }

        return Encoding.ASCII.GetString(plain);
    }

    private static bool IsWellFormed(string text)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(text), Settings);
            while (reader.Read())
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

            var opensValue = text[..at].TrimEnd(" \t\r\n"u8).EndsWith((byte)'=');
            at = opensValue ? After(text.Slice(at, 1), text, at + 1) : at + 1;
        }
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
