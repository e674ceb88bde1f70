using System.Buffers;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Unembed.Text;

/// <summary>How hashes and signatures look once they are written as text.</summary>
internal static class Digests
{
    /// <summary>MD5 in base64 without its padding.</summary>
    public const int Shortest = 22;

    public const int ShortestHex = 32;

    public static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    /// <summary>Both of base64's alphabets.</summary>
    public static readonly SearchValues<byte> Digits =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/-_"u8);

    /// <summary>The lengths of MD5, SHA-1 and SHA-2 in hex, and in base64 with and without padding.</summary>
    public static ReadOnlySpan<int> Lengths => [128, 96, 88, 86, 64, 56, 44, 43, 40, 32, 28, 27, 24, 22];

    /// <summary>Whether a word is exactly as long as a common digest, and looks as random as one.</summary>
    public static bool IsOne(ReadOnlySpan<byte> word)
    {
        if (IsHex(word))
        {
            return word.Length is 32 or 40 or 56 or 64 or 96 or 128;
        }

        var digits = word.TrimEnd((byte)'=');
        return digits.Length is 22 or 27 or 43 or 64 or 86
            && (IsPadded(word) || (digits == word && IsBase64(word, isNamed: false)));
    }

    /// <summary>Whether a value ends in a digest or signature of any length, as <c>t=1,v1=…</c> does.</summary>
    public static bool Ends(ReadOnlySpan<byte> value)
    {
        // The address of a picture of somebody's signature is none.
        if (value.Contains((byte)' ') || value.IndexOf("://"u8) >= 0)
        {
            return false;
        }

        value = value.TrimEnd((byte)'"');
        var digits = LastRun(value.TrimEnd((byte)'='), Digits);
        var padding = value.Length - value.TrimEnd((byte)'=').Length;
        return IsHex(LastRun(value, HexDigits))
            || IsBase64(digits, isNamed: true)
            || IsPadded(value[^(digits.Length + padding)..]);
    }

    /// <summary>Whether a label ends in the hash of a text. Only a label of a digest's length costs a hash.</summary>
    public static bool IsHashOf(ReadOnlySpan<byte> label, ReadOnlySpan<byte> text)
    {
        label = label.TrimEnd("=\""u8);
        var hex = LastRun(label, HexDigits);
        var word = IsHex(hex) ? hex : LastRun(label, Digits);
        var algorithm = (IsHex(hex) ? word.Length / 2 : word.Length * 3 / 4) switch
        {
            16 => HashAlgorithmName.MD5,
            20 => HashAlgorithmName.SHA1,
            32 => HashAlgorithmName.SHA256,
            48 => HashAlgorithmName.SHA384,
            64 => HashAlgorithmName.SHA512,
            _ => default,
        };
        if (algorithm.Name is null)
        {
            return false;
        }

        var hash = CryptographicOperations.HashData(algorithm, text);
        return Ascii.EqualsIgnoreCase(word, Convert.ToHexString(hash))
            || Ascii.Equals(word, Convert.ToBase64String(hash).TrimEnd('='))
            || Ascii.Equals(word, Base64Url.EncodeToString(hash));
    }

    public static ReadOnlySpan<byte> LastRun(ReadOnlySpan<byte> text, SearchValues<byte> digits) =>
        text[(text.LastIndexOfAnyExcept(digits) + 1)..];

    /// <summary>A long number is no digest, and nor is a row of one letter.</summary>
    public static bool IsHex(ReadOnlySpan<byte> word) =>
        word.Length >= ShortestHex
        && !word.ContainsAnyExcept(HexDigits)
        && word.ContainsAnyInRange((byte)'0', (byte)'9')
        && word.ContainsAnyExceptInRange((byte)'0', (byte)'9');

    private static bool IsPadded(ReadOnlySpan<byte> word) =>
        word is [.., (byte)'='] and { Length: > Shortest }
        && word.Length % 4 == 0
        && !word.TrimEnd((byte)'=').ContainsAnyExcept(Digits);

    /// <summary>Slugs, UUIDs and names in camel case use the same characters, but few capitals or no others.</summary>
    private static bool IsBase64(ReadOnlySpan<byte> word, bool isNamed)
    {
        if (word.Length < Shortest || word.ContainsAnyExcept(Digits))
        {
            return false;
        }

        var capitals = 0;
        var small = 0;
        foreach (var digit in word)
        {
            capitals += char.IsAsciiLetterUpper((char)digit) ? 1 : 0;
            small += char.IsAsciiLetterLower((char)digit) ? 1 : 0;
        }

        // The longer a word, the less likely it is a name.
        var isMixed = isNamed || word.ContainsAnyInRange((byte)'0', (byte)'9') || word.Length > ShortestHex;
        return capitals >= (isMixed ? Math.Max(word.Length / 10, 2) : (word.Length / 3) + 1) && small > 1;
    }
}
