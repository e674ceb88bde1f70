using System.Text;
using AngleSharp.Html;
using Unembed.Text;

namespace Unembed.Layers;

/// <summary>Character references, as HTML reads them in an attribute's value. XML's are among them.</summary>
internal sealed class CharacterReferences() : Escaping("&")
{
    private const int LongestName = 32;

    public static CharacterReferences Instance { get; } = new();

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) => raw switch
    {
        [_, (byte)'#', ..] => ReadNumber(raw, text),
        _ when raw.StartsWith("&quot;"u8) => One(6, '"', text),
        _ when raw.StartsWith("&lt;"u8) => One(4, '<', text),
        _ when raw.StartsWith("&gt;"u8) => One(4, '>', text),
        _ when raw.StartsWith("&amp;"u8) => One(5, '&', text),
        _ => ReadName(raw, text),
    };

    public override ReadOnlySpan<byte> Spell(byte character) => (char)character switch
    {
        '&' => "&amp;"u8,
        '<' => "&lt;"u8,
        '>' => "&gt;"u8,
        '"' => "&quot;"u8,
        '\'' => "&#39;"u8,
        _ => [],
    };

    public override bool CanRepeat(ReadOnlySpan<byte> escape) => escape.EndsWith((byte)';');

    /// <summary>No reference grows by more than one byte.</summary>
    public override int MaxDecodedLength(ReadOnlySpan<byte> raw) => raw.Length + raw.Count((byte)'&');

    private static (int Read, int Written) ReadName(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var end = 1;
        while (end <= LongestName && char.IsAsciiLetterOrDigit((char)raw.At(end)))
        {
            end++;
        }

        // An old name without its semicolon counts only where no letter, digit or equals sign follows.
        var length = raw.At(end) == ';' ? end + 1 : end;
        var isName = end > 1 && raw.At(end) != '=';
        var symbol = isName ? HtmlEntityProvider.Resolver.GetSymbol(Encoding.ASCII.GetString(raw[1..length])) : null;
        return symbol is null ? One(1, '&', text) : (length, Encoding.UTF8.GetBytes(symbol, text));
    }

    private static (int Read, int Written) ReadNumber(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var (radix, first) = raw.At(2) is (byte)'x' or (byte)'X' ? (16, 3) : (10, 2);
        var (end, value) = (first, 0);
        for (; (uint)Infra.HexValue(raw.At(end)) < radix; end++)
        {
            value = Math.Min((value * radix) + Infra.HexValue(raw[end]), 0x110000);
        }

        if (end == first)
        {
            return One(1, '&', text);
        }

        var codePoint = value is >= 0x80 and <= 0x9F ? TextEncodings.Windows1252.GetString([(byte)value])[0] : value;
        return (raw.At(end) == ';' ? end + 1 : end, WriteCodePoint(codePoint, text));
    }
}
