using System.Buffers;
using System.Text;

namespace Unembed.Verification.Dumps;

/// <summary>Gives the bytes that each engine makes of what stands between a string's quotes.</summary>
internal static class SqlStrings
{
    /// <summary>Reads the escape after a backslash, and writes what it stands for.</summary>
    /// <returns>How many bytes it read.</returns>
    private delegate int Escape(ReadOnlySpan<byte> rest, ArrayBufferWriter<byte> value);

    public static byte[] Doubled(ReadOnlySpan<byte> text, byte quote) => Decode(text, quote, escape: null);

    public static byte[] MySql(ReadOnlySpan<byte> text, byte quote) => Decode(text, quote, MySqlEscape);

    /// <summary>A string written as <c>E'…'</c>.</summary>
    public static byte[] Postgres(ReadOnlySpan<byte> text) => Decode(text, (byte)'\'', StringEscape);

    public static byte[] Copy(ReadOnlySpan<byte> text) => Decode(text, quote: null, CopyEscape);

    /// <summary>What SQLite's <c>unistr</c> returns.</summary>
    public static byte[] Unistr(ReadOnlySpan<byte> text) => Decode(text, quote: null, UnistrEscape);

    /// <summary>The bytes of a <c>bytea</c>, from its text in either format.</summary>
    public static byte[] Bytea(ReadOnlySpan<byte> text) =>
        (text.StartsWith(@"\x"u8) ? Hex(text[2..]) : null) ?? Decode(text, quote: null, CopyEscape);

    public static byte[]? Hex(ReadOnlySpan<byte> digits)
    {
        var bytes = new byte[digits.Length / 2];
        return Convert.FromHexString(digits, bytes, out _, out _) == OperationStatus.Done ? bytes : null;
    }

    /// <summary>What SQLite's <c>replace</c> returns.</summary>
    public static byte[] Replace(ReadOnlySpan<byte> text, ReadOnlySpan<byte> marker, byte meaning)
    {
        var value = new ArrayBufferWriter<byte>(text.Length + 1);
        for (var index = text.IndexOf(marker); index >= 0 && !marker.IsEmpty; index = text.IndexOf(marker))
        {
            value.Write(text[..index]);
            value.Write([meaning]);
            text = text[(index + marker.Length)..];
        }

        return [.. value.WrittenSpan, .. text];
    }

    private static byte[] Decode(ReadOnlySpan<byte> text, byte? quote, Escape? escape)
    {
        ReadOnlySpan<byte> marks = [quote ?? (byte)'\\', escape is null ? quote!.Value : (byte)'\\'];
        if (!text.ContainsAny(marks))
        {
            return text.ToArray();
        }

        var value = new ArrayBufferWriter<byte>(text.Length);
        for (var index = text.IndexOfAny(marks); index >= 0 && index + 1 < text.Length; index = text.IndexOfAny(marks))
        {
            var isQuote = text[index] == quote;
            value.Write(text[..(isQuote ? index + 1 : index)]);
            var rest = text[(index + 1)..];
            text = rest[(isQuote ? 1 : escape!(rest, value))..];
        }

        return [.. value.WrittenSpan, .. text];
    }

    private static int MySqlEscape(ReadOnlySpan<byte> rest, ArrayBufferWriter<byte> value)
    {
        value.Write((char)rest[0] switch
        {
            '%' => @"\%"u8,
            '_' => @"\_"u8,
            '0' => "\0"u8,
            'Z' => "\u001A"u8,
            'f' or 'v' => rest[..1],
            _ => Control(rest),
        });
        return 1;
    }

    private static int CopyEscape(ReadOnlySpan<byte> rest, ArrayBufferWriter<byte> value)
    {
        var start = rest[0] == 'x' ? 1 : 0;
        var (digits, number) = start == 1 ? Number(rest[1..], radix: 16, most: 2) : Number(rest, radix: 8, most: 3);
        value.Write(digits > 0 ? [(byte)number] : Control(rest));
        return digits > 0 ? start + digits : 1;
    }

    private static int StringEscape(ReadOnlySpan<byte> rest, ArrayBufferWriter<byte> value) => (char)rest[0] switch
    {
        'u' or 'U' => UnistrEscape(rest, value),
        'v' => MySqlEscape(rest, value),
        _ => CopyEscape(rest, value),
    };

    private static int UnistrEscape(ReadOnlySpan<byte> rest, ArrayBufferWriter<byte> value)
    {
        var (start, length) = (char)rest[0] switch
        {
            'u' => (1, 4),
            'U' => (1, 8),
            '+' => (1, 6),
            _ => (0, 4),
        };
        var (digits, number) = Number(rest[start..], radix: 16, length);
        if (digits < length)
        {
            value.Write(rest[..1]);
            return 1;
        }

        var end = start + length;
        if (number is >= 0xD800 and < 0xDC00 && rest[end..].StartsWith(@"\u"u8)
            && Number(rest[(end + 2)..], radix: 16, most: 4) is (4, >= 0xDC00 and < 0xE000 and var low))
        {
            number = char.ConvertToUtf32((char)number, (char)low);
            end += 6;
        }

        var character = Rune.TryCreate(number, out var valid) ? valid : Rune.ReplacementChar;
        value.Advance(character.EncodeToUtf8(value.GetSpan(character.Utf8SequenceLength)));
        return end;
    }

    private static ReadOnlySpan<byte> Control(ReadOnlySpan<byte> rest) => (char)rest[0] switch
    {
        'b' => "\b"u8,
        'f' => "\f"u8,
        'n' => "\n"u8,
        'r' => "\r"u8,
        't' => "\t"u8,
        'v' => "\v"u8,
        _ => rest[..1],
    };

    private static (int Digits, int Value) Number(ReadOnlySpan<byte> text, int radix, int most)
    {
        var digits = 0;
        var value = 0;
        for (; digits < Math.Min(most, text.Length); digits++)
        {
            var digit = "0123456789abcdef".IndexOf(char.ToLowerInvariant((char)text[digits]), StringComparison.Ordinal);
            if (digit < 0 || digit >= radix)
            {
                break;
            }

            value = (value * radix) + digit;
        }

        return (digits, value);
    }
}
