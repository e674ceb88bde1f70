using System.Globalization;
using System.Text;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// Finds what PHP's <c>serialize()</c> wrote, anywhere in a text, where every length and count in it is right.
/// </summary>
internal ref struct SerializedValues
{
    /// <summary>PHP's own limit.</summary>
    private const int Deepest = 4096;

    private readonly ReadOnlySpan<byte> text;
    private readonly Counting counting;
    private readonly List<Stretch> parts = [];
    private int at;

    private SerializedValues(ReadOnlySpan<byte> text, Counting counting)
    {
        this.text = text;
        this.counting = counting;
    }

    /// <summary>
    /// What a length counts. A dump in another character set than its table's has converted the text but not the
    /// lengths.
    /// </summary>
    public enum Counting
    {
        Bytes,
        Latin1AsUtf8,
        Utf8AsLatin1,
    }

    /// <summary>Those of Windows-1252, which MySQL calls Latin-1, that take two bytes in UTF-8 and not three.</summary>
    private static ReadOnlySpan<byte> ShortAmongControls =>
        [0x81, 0x83, 0x88, 0x8A, 0x8C, 0x8D, 0x8E, 0x8F, 0x90, 0x98, 0x9A, 0x9C, 0x9D, 0x9E, 0x9F];

    /// <summary>Reads a text in the way of counting that accounts for most of it.</summary>
    public static Serialized In(ReadOnlySpan<byte> text)
    {
        var best = In(text, Counting.Bytes);
        if (best.HasStart && best.Unread > 0 && !Ascii.IsValid(text))
        {
            var converted = In(
                text, System.Text.Unicode.Utf8.IsValid(text) ? Counting.Utf8AsLatin1 : Counting.Latin1AsUtf8);
            return converted.Unread < best.Unread ? converted : best;
        }

        return best;
    }

    public static Serialized In(ReadOnlySpan<byte> text, Counting counting) =>
        new SerializedValues(text, counting).Find();

    private Serialized Find()
    {
        var (end, unread, hasStart) = (0, 0, false);
        for (var start = NextStart(0); start >= 0; start = NextStart(Math.Max(end, start + 1)))
        {
            var count = parts.Count;
            parts.Add(new Stretch(end, start));
            (at, hasStart) = (start, true);
            if (Value(depth: 0))
            {
                (end, unread) = (at, unread + start - end);
            }
            else
            {
                parts.RemoveRange(count, parts.Count - count);
            }
        }

        var endsText = end > 0 && text[end..].Trim(" \t\r\n"u8).IsEmpty;
        parts.Add(new Stretch(end, text.Length));
        return new Serialized(parts, counting, unread + text.Length - end, hasStart, endsText);
    }

    /// <summary>The next string, array or object.</summary>
    private readonly int NextStart(int from)
    {
        for (var colon = from + 1; colon < text.Length; colon++)
        {
            var index = text[colon..].IndexOf((byte)':');
            if (index < 0)
            {
                break;
            }

            colon += index;
            var digits = text[(colon + 1)..].IndexOfAnyExceptInRange((byte)'0', (byte)'9');
            if ("saOC"u8.Contains(text[colon - 1]) && digits > 0 && text[colon + 1 + digits] == ':')
            {
                return colon - 1;
            }
        }

        return -1;
    }

    private bool Value(int depth) => depth < Deepest && at < text.Length && (char)text[at++] switch
    {
        'N' => Skip(";"u8),
        'b' or 'i' or 'd' or 'r' or 'R' => Skip(":"u8) && Number() && Skip(";"u8),
        's' or 'E' => Counted("\""u8, "\";"u8),
        'a' => Members(depth),
        'O' => Counted("\""u8, "\""u8) && Members(depth),
        'C' => Counted("\""u8, "\""u8) && Counted("{"u8, "}"u8),
        _ => false,
    };

    private bool Members(int depth)
    {
        if (Count() is not { } count || !Skip("{"u8))
        {
            return false;
        }

        for (var i = 0; i < count; i++)
        {
            if (!Value(depth + 1) || !Value(depth + 1))
            {
                return false;
            }
        }

        return Skip("}"u8);
    }

    private bool Counted(ReadOnlySpan<byte> opener, ReadOnlySpan<byte> closer)
    {
        var digits = at + 1;
        if (Count() is not { } count || !Skip(opener) || LengthOf(count) is not { } length)
        {
            return false;
        }

        parts.Add(new Stretch(at, at + length, digits));
        at += length;
        return Skip(closer);
    }

    /// <summary>How many of the bytes that come next make up a count.</summary>
    private readonly int? LengthOf(int count)
    {
        var rest = text[at..];
        if (counting == Counting.Bytes)
        {
            return count <= rest.Length ? count : null;
        }

        var length = 0;
        for (; length < rest.Length && Weight(rest[length]) <= count; length++)
        {
            count -= Weight(rest[length]);
        }

        return count == 0 ? length : null;
    }

    private readonly int Weight(byte value) =>
        value < 0x80 ? 1
        : counting == Counting.Utf8AsLatin1 ? (value < 0xC0 ? 0 : 1)
        : value >= 0xA0 || ShortAmongControls.Contains(value) ? 2
        : 3;

    /// <summary>Reads digits between colons.</summary>
    private int? Count()
    {
        var digits = Skip(":"u8) ? text[at..].IndexOfAnyExceptInRange((byte)'0', (byte)'9') : -1;
        if (digits <= 0)
        {
            return null;
        }

        var count = Escapes.Number(text.Slice(at, digits), NumberStyles.None);
        at += digits;
        return Skip(":"u8) ? count : null;
    }

    private bool Number()
    {
        var start = at;
        while (at < text.Length && "0123456789+-.eEINFA"u8.Contains(text[at]))
        {
            at++;
        }

        return at > start;
    }

    private bool Skip(ReadOnlySpan<byte> expected)
    {
        var isNext = text[at..].StartsWith(expected);
        at += isNext ? expected.Length : 0;
        return isNext;
    }
}

/// <summary>A counted string, or text around the serialized values.</summary>
/// <param name="Start">Where it starts.</param>
/// <param name="End">Where it ends.</param>
/// <param name="Digits">Where its length is written; 0 if it has none.</param>
internal readonly record struct Stretch(int Start, int End, int Digits = 0);

/// <summary>The serialized values of a text.</summary>
/// <param name="Stretches">Their strings, and the text around them.</param>
/// <param name="Counting">What the lengths count.</param>
/// <param name="Unread">How many bytes are in no such value.</param>
/// <param name="HasStart">Whether anything starts like one.</param>
/// <param name="EndsText">Whether one ends the text.</param>
internal sealed record Serialized(
    List<Stretch> Stretches,
    SerializedValues.Counting Counting,
    int Unread,
    bool HasStart,
    bool EndsText)
{
    public bool HasValue => Stretches.Count > 1;

    /// <summary>The stretches, each after its length.</summary>
    public IEnumerable<Part> Parts()
    {
        foreach (var (start, end, digits) in Stretches)
        {
            if (digits > 0)
            {
                yield return new Part(digits, start - 2, Kind: PartKind.Length);
            }

            yield return new Part(start, end);
        }
    }
}
