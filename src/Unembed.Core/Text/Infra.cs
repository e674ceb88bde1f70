using System.Buffers;
using System.Text;

namespace Unembed.Text;

/// <summary>Code points and steps that the WHATWG's Infra standard defines for the others, here on bytes.</summary>
internal static class Infra
{
    public static readonly SearchValues<byte> WhitespaceValues = SearchValues.Create(Whitespace);

    public static readonly SearchValues<byte> Base64Digits =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"u8);

    public static ReadOnlySpan<byte> Whitespace => " \t\n\f\r"u8;

    /// <summary>What the URL parser removes wherever it stands.</summary>
    public static ReadOnlySpan<byte> TabOrNewline => "\t\n\r"u8;

    public static bool IsWhitespace(int character) => character is ' ' or '\t' or '\n' or '\f' or '\r';

    public static bool IsTabOrNewline(int character) => character is '\t' or '\n' or '\r';

    /// <returns>The digit's value, or -1.</returns>
    public static int HexValue(int character) => character switch
    {
        >= '0' and <= '9' => character - '0',
        (>= 'a' and <= 'f') or (>= 'A' and <= 'F') => (character | 0x20) - 'a' + 10,
        _ => -1,
    };

    /// <summary>The first position from this one that is not white space, or the length.</summary>
    public static int SkipWhitespace(this ReadOnlySpan<byte> text, int position) =>
        text.SkipAll(position, WhitespaceValues);

    public static int SkipAll(this ReadOnlySpan<byte> text, int position, SearchValues<byte> values) =>
        text[position..].IndexOfAnyExcept(values) is >= 0 and var index ? position + index : text.Length;

    /// <summary>The first position from this one that holds one of the values, or the length.</summary>
    public static int SkipUntil(this ReadOnlySpan<byte> text, int position, SearchValues<byte> values) =>
        text[position..].IndexOfAny(values) is >= 0 and var index ? position + index : text.Length;

    /// <summary>The first position from this one that holds either byte, or the length.</summary>
    public static int SkipUntil(this ReadOnlySpan<byte> text, int position, byte one, byte other)
    {
        var index = text[position..].IndexOfAny(one, other);
        return index < 0 ? text.Length : position + index;
    }

    /// <summary>The byte at a position, or 0 where the text has none.</summary>
    public static byte At(this ReadOnlySpan<byte> text, int position) =>
        (uint)position < (uint)text.Length ? text[position] : (byte)0;

    public static bool StartsWithIgnoreCase(this ReadOnlySpan<byte> text, ReadOnlySpan<byte> prefix) =>
        text.Length >= prefix.Length && Ascii.EqualsIgnoreCase(text[..prefix.Length], prefix);

    public static bool EndsWithIgnoreCase(this ReadOnlySpan<byte> text, ReadOnlySpan<byte> suffix) =>
        text.Length >= suffix.Length && Ascii.EqualsIgnoreCase(text[^suffix.Length..], suffix);
}
