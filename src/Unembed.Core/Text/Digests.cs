using System.Buffers;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Text;

/// <summary>How hashes and signatures look once they are written as text.</summary>
internal static partial class Digests
{
    /// <summary>MD5 in base64 without its padding.</summary>
    public const int Shortest = 22;

    public const int ShortestHex = 32;

    public const int ShortestTruncated = 16;

    public static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    /// <summary>Both of base64's alphabets.</summary>
    public static readonly SearchValues<byte> Digits =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/-_"u8);

    private static readonly SearchValues<byte> Base32 = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"u8);
    private static readonly SearchValues<byte> SmallBase32 = SearchValues.Create("abcdefghijklmnopqrstuvwxyz234567"u8);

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
            && (IsPadded(word) || (digits == word && EndsOnWholeByte(word) && IsBase64(word, isNamed: false)));
    }

    /// <summary>Whether a digest is none that people paste, as they do a commit's or an MD5 in hex.</summary>
    public static bool IsUncommon(ReadOnlySpan<byte> digest) => digest.Length > 40 || digest[^1] == '=';

    /// <summary>Whether a word may be a digest in hex that was cut short, to no less than 64 bits.</summary>
    public static bool IsTruncated(ReadOnlySpan<byte> word) =>
        word.Length is >= ShortestTruncated and < 64
        && !word.ContainsAnyExcept(HexDigits)
        && word.ContainsAnyInRange((byte)'0', (byte)'9')
        && word.ContainsAnyInRange((byte)'a', (byte)'f');

    /// <summary>Whether a text begins as the signatures of PGP, SSH and S/MIME do in ASCII armour.</summary>
    public static bool IsArmoured(ReadOnlySpan<byte> text)
    {
        if (!text.StartsWith("-----BEGIN "u8))
        {
            return false;
        }

        var label = text[..text.SkipUntil("-----".Length, (byte)'-', (byte)'-')];
        return label.EndsWith("SIGNATURE"u8) || label.EndsWith("PKCS7"u8) || label.EndsWith("CMS"u8);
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
            || IsBase32(digits)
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

    /// <summary>Has the length of MD5, SHA-1 or SHA-2, or is longer than any word.</summary>
    private static bool IsBase32(ReadOnlySpan<byte> word) =>
        word.Length is 26 or 32 or >= 45
        && (!word.ContainsAnyExcept(Base32)
            || (!word.ContainsAnyExcept(SmallBase32) && word.ContainsAnyInRange((byte)'2', (byte)'7')));

    /// <summary>The bits of base64's last digit that belong to no byte are zero.</summary>
    private static bool EndsOnWholeByte(ReadOnlySpan<byte> word) => (word.Length % 4) switch
    {
        2 => "AQgw"u8.Contains(word[^1]),
        3 => "AEIMQUYcgkosw048"u8.Contains(word[^1]),
        _ => true,
    };

    /// <summary>Whether nearly all of it is words and numbers, as in a hashtag. Random digits seldom are.</summary>
    private static bool ReadsAsWords(ReadOnlySpan<byte> word)
    {
        var readable = 0;
        foreach (var match in WordOrNumber().EnumerateMatches(Encoding.ASCII.GetString(word)))
        {
            readable += match.Length;
        }

        // An initial, a short name or a lone digit may stand among them.
        return readable >= word.Length - Math.Max(word.Length / 12, 1);
    }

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
        var fewestCapitals = isMixed ? Math.Max(word.Length / 10, 2) : (word.Length / 3) + 1;
        return capitals >= fewestCapitals && small > 1 && !ReadsAsWords(word);
    }

    /// <summary>A word has a vowel among its first four letters, and one of two letters is a common one.</summary>
    [GeneratedRegex("""
        [-_]?(
            (?=[A-Za-z][a-z]{2})([AEIOU]|[A-Z]?[a-z]{0,3}[aeiouy])[a-z]*
            |Of|To|In|On|At|My|We|Is|It|Be|Go|Up|By
            |[0-9]{2,}
        )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex WordOrNumber();
}
