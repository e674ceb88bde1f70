using System.Globalization;
using System.Text;
using AngleSharp.Html;

namespace Unembed.Verification.Syntaxes;

/// <summary>The spellings that several formats share. Each is an <see cref="Unescape"/>, or a step of one.</summary>
internal static class Escapes
{
    private const int LongestReference = 34;

    /// <summary>
    /// What JSON, <c>addslashes</c>, COPY, <c>mysql --batch</c> and <c>INTO OUTFILE</c> write. No escape has two
    /// meanings among them, and a backslash that starts none is kept.
    /// </summary>
    public static void Backslashes(Decoded text)
    {
        while (text.KeepUntil('\\', '\\'))
        {
            Backslash(text);
        }
    }

    /// <summary>
    /// What COPY reads. It drops a backslash that starts no escape, so JSON's escapes do not survive it.
    /// </summary>
    public static void Copy(Decoded text)
    {
        while (text.KeepUntil('\\', '\\'))
        {
            if (text.Rest is [_, var letter and not (>= (byte)'0' and <= (byte)'3'), ..] && Meaning(letter) is null)
            {
                text.Replace(2, [letter]);
            }
            else
            {
                Backslash(text);
            }
        }
    }

    /// <summary>A quote is doubled, and <paramref name="backslash"/>, if there is one, reads each backslash.</summary>
    public static Unescape Quoted(char quote, Unescape? backslash = null) => text =>
    {
        while (text.KeepUntil(quote, backslash is null ? quote : '\\'))
        {
            if (text.Rest[0] != quote)
            {
                backslash!(text);
            }
            else if (text.Rest is [_, var second, ..] && second == quote)
            {
                text.Replace(2, quote);
            }
            else
            {
                text.Keep(1);
            }
        }
    };

    public static void References(Decoded text)
    {
        while (text.KeepUntil('&', '&'))
        {
            Reference(text);
        }
    }

    /// <summary>Reads the backslash that comes next.</summary>
    public static void Backslash(Decoded text)
    {
        var rest = text.Rest;
        if (CodeUnit(rest) is { } unit)
        {
            var low = char.IsHighSurrogate(unit) ? CodeUnit(rest[6..]) : null;
            var isPair = low is { } second && char.IsLowSurrogate(second);
            text.Replace(isPair ? 12 : 6, isPair ? char.ConvertToUtf32(unit, low!.Value) : unit);
        }
        else if (rest is [_, <= (byte)'3', _, _, ..] && !rest[1..4].ContainsAnyExceptInRange((byte)'0', (byte)'7'))
        {
            text.Replace(4, [(byte)(((rest[1] & 7) << 6) | ((rest[2] & 7) << 3) | (rest[3] & 7))]);
        }
        else if (rest is [_, var letter, ..] && Meaning(letter) is { } meaning)
        {
            text.Replace(2, meaning);
        }
        else
        {
            text.Keep(1);
        }
    }

    /// <summary>Reads the ampersand that comes next.</summary>
    public static void Reference(Decoded text)
    {
        var end = text.Rest[..Math.Min(text.Rest.Length, LongestReference)].IndexOf((byte)';');
        var name = text.Rest[1..Math.Max(1, end)];
        var number = name switch
        {
            [(byte)'#', (byte)'x' or (byte)'X', .. var digits] => Number(digits, NumberStyles.AllowHexSpecifier),
            [(byte)'#', .. var digits] => Number(digits, NumberStyles.None),
            _ => null,
        };
        if (number is not null)
        {
            text.Replace(end + 1, number.Value);
        }
        else if (end > 1 && HtmlEntityProvider.Resolver.GetSymbol(Encoding.ASCII.GetString(name) + ";") is { } symbol)
        {
            text.Replace(end + 1, Encoding.UTF8.GetBytes(symbol));
        }
        else
        {
            text.Keep(1);
        }
    }

    public static int? Number(ReadOnlySpan<byte> digits, NumberStyles style) =>
        int.TryParse(digits, style, CultureInfo.InvariantCulture, out var number) && number >= 0 ? number : null;

    /// <summary>What a letter stands for after a backslash.</summary>
    public static char? Meaning(byte letter) => (char)letter switch
    {
        '\\' or '"' or '\'' or '/' or '\n' or '\r' or '\t' or ',' or ';' or '|' => (char)letter,
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\b',
        'f' => '\f',
        'v' => '\v',
        '0' => '\0',
        'Z' => '\u001A',
        _ => null,
    };

    private static char? CodeUnit(ReadOnlySpan<byte> text) =>
        text.Length >= 6 && text.StartsWith(@"\u"u8) ? (char?)Number(text[2..6], NumberStyles.AllowHexSpecifier) : null;
}
