using System.Buffers;
using System.Text;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>What a wrapper that we do not know may have counted.</summary>
internal enum Unit
{
    Byte,

    /// <summary>
    /// Code points, which are also the bytes of binary data that was read as Latin-1 or Windows-1252.
    /// </summary>
    Character,

    /// <summary>What JavaScript, Java and .NET call characters.</summary>
    Utf16,

    /// <summary>The bytes that text had in UTF-8, before it was exported in a code page.</summary>
    Utf8,

    /// <summary>Bytes, of which some are spelled as <c>\x80</c>, <c>\200</c>, <c>\u0080</c> or <c>\n</c>.</summary>
    Unescaped,

    /// <summary>Bytes, of which each quote is written twice.</summary>
    Undoubled,

    /// <summary>Bytes, of which some are spelled as <c>%80</c>.</summary>
    PercentDecoded,
}

/// <summary>Reads a text unit by unit, and skips long runs at the speed of a search.</summary>
internal ref struct UnitReader(ReadOnlySpan<byte> text, Unit unit, int position)
{
    /// <summary>No unit is spelled with more bytes.</summary>
    public const int LongestUnit = 6;

    /// <summary>What Windows-1252 makes of the bytes from 0x80 to 0x9F.</summary>
    private const string Windows1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

    private readonly ReadOnlySpan<byte> text = text;

    public int Position { get; private set; } = position;

    public readonly ReadOnlySpan<byte> Rest => text[Position..];

    /// <returns>The next unit as a byte, or -1 at the end and for a character that no byte stands for.</returns>
    public int Read()
    {
        if (Position == text.Length)
        {
            return -1;
        }

        var (length, value, _) = Next();
        Position += length;
        return value <= byte.MaxValue ? value : -1;
    }

    /// <summary>Reads an integer of some bytes, or gives -1.</summary>
    public long ReadBigEndian(int bytes)
    {
        long number = 0;
        for (var i = 0; i < bytes; i++)
        {
            var next = Read();
            if (next < 0 || number > uint.MaxValue)
            {
                // What is larger counts no text, so its value does not matter.
                number = next < 0 ? -1 : number;
                return Skip(bytes - i - 1) ? number : -1;
            }

            number = (number << 8) | (uint)next;
        }

        return number;
    }

    /// <summary>Reads an integer of seven bits to a byte, the lowest first, or gives -1.</summary>
    public long ReadVarint()
    {
        long number = 0;
        for (var shift = 0; shift < 70 && Read() is >= 0 and var next; shift += 7)
        {
            number |= shift < 56 ? (long)(next & 0x7F) << shift : 0;
            if (next < 0x80)
            {
                return number;
            }
        }

        return -1;
    }

    /// <returns>Whether the text has exactly so many more units, or goes on after them.</returns>
    public bool Skip(long count)
    {
        while (count > 0 && Position < text.Length)
        {
            var run = Rest[..(int)Math.Min(count, Rest.Length)];
            var plain = IndexOfSpecial(run) is >= 0 and var index ? index : run.Length;
            Position += plain;
            count -= plain;
            if (plain < run.Length)
            {
                var (length, _, units) = Next();
                Position += length;
                count -= units;
            }
        }

        return count == 0;
    }

    private static (int Length, int Value) ReadEscape(ReadOnlySpan<byte> escape)
    {
        var letter = (char)escape.At(1);
        var (start, digits, radix) = letter switch
        {
            'x' => (2, 2, 16),
            'u' => (2, 4, 16),
            >= '0' and <= '3' => (1, 3, 8),
            _ => (0, 0, 0),
        };
        var value = digits == 0 ? -1 : 0;
        for (var i = 0; i < digits && value >= 0; i++)
        {
            var digit = Infra.HexValue(escape.At(start + i));
            value = (uint)digit < radix ? (value * radix) + digit : -1;
        }

        if (value >= 0)
        {
            return (start + digits, value);
        }

        if ("0abtnvfreZ".IndexOf(letter) is >= 0 and var control)
        {
            return (2, "\0\a\b\t\n\v\f\r\e\u001A"[control]);
        }

        return letter is '\0' or >= '\u0080' || char.IsAsciiLetterOrDigit(letter) ? (1, '\\') : (2, letter);
    }

    private readonly int IndexOfSpecial(ReadOnlySpan<byte> run) => unit switch
    {
        Unit.Byte => -1,
        Unit.Unescaped => run.IndexOf((byte)'\\'),
        Unit.PercentDecoded => run.IndexOf((byte)'%'),
        Unit.Undoubled => run.IndexOfAny((byte)'"', (byte)'\''),
        _ => run.IndexOfAnyExceptInRange((byte)0, (byte)0x7F),
    };

    private readonly (int Length, int Value, int Units) Next()
    {
        var first = text[Position];
        if (IndexOfSpecial(Rest[..1]) < 0)
        {
            return (1, first, 1);
        }

        if (unit == Unit.Undoubled)
        {
            return (Rest.At(1) == first ? 2 : 1, first, 1);
        }

        if (unit == Unit.PercentDecoded)
        {
            var high = Infra.HexValue(Rest.At(1));
            var low = Infra.HexValue(Rest.At(2));
            return (uint)high < 16 && (uint)low < 16 ? (3, (high << 4) | low, 1) : (1, first, 1);
        }

        if (unit == Unit.Unescaped)
        {
            var (escapeLength, value) = ReadEscape(Rest);
            return (escapeLength, value, 1);
        }

        if (Rune.DecodeFromUtf8(Rest, out var rune, out var length) != OperationStatus.Done)
        {
            var widened = new Rune(first < 0xA0 ? Windows1252[first - 0x80] : (char)first);
            return (1, first, unit == Unit.Utf8 ? widened.Utf8SequenceLength : 1);
        }

        var narrowed = rune.IsBmp ? Windows1252.IndexOf((char)rune.Value) : -1;
        var units = unit switch
        {
            Unit.Utf16 => rune.Utf16SequenceLength,
            Unit.Utf8 => length,
            _ => 1,
        };
        return (length, narrowed < 0 ? rune.Value : 0x80 + narrowed, units);
    }
}
