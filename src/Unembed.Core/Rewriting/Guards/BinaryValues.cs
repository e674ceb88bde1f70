using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>
/// Tells binary data that passes for text: as it is, read as a code page, or under backslash or percent escapes.
/// </summary>
internal static class BinaryValues
{
    /// <summary>How many units before the markup are looked at.</summary>
    private const int HeaderUnits = 64;

    private static readonly SearchValues<byte> Quotes = SearchValues.Create("\"'"u8);

    private delegate bool Format(ref UnitReader reader, int change);

    public static bool Includes(EditedValue value)
    {
        // Every one of these formats begins with a type or a length, and none with a tag.
        var lead = value.Head[..Sniffing.IndexOfMarkup(value.Head)];
        if (lead.IsEmpty)
        {
            return false;
        }

        ReadOnlySpan<int> origins = [0, AfterOpenQuote(lead), lead.IndexOfAnyExceptInRange((byte)0, (byte)0x7F)];
        foreach (var origin in origins)
        {
            foreach (var unit in value.Units)
            {
                var spellsBytes = unit is Unit.Byte or Unit.Character or Unit.Unescaped or Unit.PercentDecoded;
                if (origin >= 0 && spellsBytes && IsBinary(value, origin, unit))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The start of a literal such as <c>b'…</c> that is still open where the markup begins, or -1.</summary>
    private static int AfterOpenQuote(ReadOnlySpan<byte> lead)
    {
        var open = -1;
        for (var position = 0; position < lead.Length; position++)
        {
            if (lead[position] == '\\')
            {
                position++;
            }
            else if (open < 0 && Quotes.Contains(lead[position]))
            {
                open = position + 1;
            }
            else if (open >= 0 && lead[position] == lead[open - 1])
            {
                open = -1;
            }
        }

        return open;
    }

    private static bool IsBinary(EditedValue value, int origin, Unit unit) =>
        IsWhole(value, origin, unit, BinaryFormats.SkipMessagePack)
        || IsWhole(value, origin, unit, BinaryFormats.SkipCbor)
        || ((origin == 0 || IsQuoted(value, origin)) && IsWhole(value, origin, unit, BinaryFormats.SkipProtobuf))
        || HasBareLength(value, origin, unit)
        || (unit == Unit.Unescaped && HasEscapedHeader(value, origin))
        || (unit == Unit.PercentDecoded && origin == 0 && HasPercentHeader(value))
        || (unit == Unit.Character && value.Text is [0xC2, >= 0x80 and < 0xA0, 0xC2, >= 0x80 and < 0xA0, ..]);

    private static bool IsQuoted(EditedValue value, int origin) => Quotes.Contains(value.Text.At(origin - 1));

    private static bool IsWhole(EditedValue value, int origin, Unit unit, Format format)
    {
        var reader = new UnitReader(value.Text, unit, origin);
        var change = value.Changes[0].Start;
        do
        {
            if (!format(ref reader, change))
            {
                return false;
            }

            if (reader.Position > change && IsAtEnd(value, origin, reader.Rest))
            {
                return true;
            }
        }
        while (format != BinaryFormats.SkipProtobuf && BeginsCollection(reader));

        return false;
    }

    /// <summary>A stream has one map or array after another.</summary>
    private static bool BeginsCollection(UnitReader reader) => reader.Read() is >= 0x80 and < 0xC0 or 0xDC or 0xDE;

    private static bool IsAtEnd(EditedValue value, int origin, ReadOnlySpan<byte> rest) =>
        rest is [] or [(byte)'\n'] or [(byte)'\r', (byte)'\n']
        || (IsQuoted(value, origin) && rest[0] == value.Text[origin - 1]);

    /// <summary>Whether the bytes just before the content are an integer that counts all the rest.</summary>
    private static bool HasBareLength(EditedValue value, int origin, Unit unit)
    {
        Span<byte> header = stackalloc byte[HeaderUnits];
        var reader = new UnitReader(value.Text, unit, origin);
        for (var length = 1; length <= HeaderUnits && reader.Position < value.Head.Length; length++)
        {
            var next = reader.Read();
            if (next < 0)
            {
                return false;
            }

            header[length - 1] = (byte)next;
            var isAtContent = reader.Position == value.Head.Length || Sniffing.BeginsContent(reader.Rest);
            if (CountsRest(header[..length], isAtContent, reader, value, origin))
            {
                return true;
            }
        }

        return false;
    }

    private static bool CountsRest(
        ReadOnlySpan<byte> header, bool isAtContent, UnitReader reader, EditedValue value, int origin)
    {
        // Letters make numbers too, so it takes another sign that these are none.
        var isFirst = header.Length <= 3;
        var isOdd = header.Length > 1 && (header[^1] < '\t' || header[^2] < '\t' || header[^2] >= 0x80);
        var opensValue = isFirst && (origin == 0 || IsQuoted(value, origin));
        if (!(isAtContent && (isFirst || isOdd)) && !(opensValue && isOdd))
        {
            return false;
        }

        Span<long> numbers = [-1, -1, -1, -1, -1];
        var isOneByte = header.Length == 1 || (header is [>= 0x80, _] && !Utf8.IsValid(header));
        numbers[0] = opensValue && isOneByte && (isAtContent || header[^1] >= 0x80) ? header[^1] : -1;
        if (header.Length > 1)
        {
            numbers[1] = BinaryPrimitives.ReadUInt16BigEndian(header[^2..]);
            numbers[2] = BinaryPrimitives.ReadUInt16LittleEndian(header[^2..]);
            var digits = header[(header[..^1].LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1)..];
            numbers[3] = digits.Length > 1 ? new UnitReader(digits, Unit.Byte, 0).ReadVarint() : -1;

            // Avro's lengths are signed, and so twice as large.
            numbers[4] = numbers[3] % 2 == 0 ? numbers[3] / 2 : -1;
        }

        foreach (var number in numbers)
        {
            var end = reader;
            var isInReach = number > value.Head.Length - reader.Position && number <= reader.Rest.Length;
            if (isInReach && end.Skip(number) && IsAtEnd(value, origin, end.Rest))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether the first word spells bytes that no text has. A path or a sample of code has text around its
    /// backslashes.
    /// </summary>
    private static bool HasEscapedHeader(EditedValue value, int origin)
    {
        var head = value.Head[..Sniffing.IndexOfMarkup(value.Head)];
        var isBytesLiteral = IsQuoted(value, origin) && head.At(origin - 2) == 'b';
        var reader = new UnitReader(head, Unit.Unescaped, origin);
        Span<byte> header = stackalloc byte[HeaderUnits];
        var length = 0;
        var escapes = 0;
        var isText = false;
        while (length < HeaderUnits && reader.Rest is [var first, ..])
        {
            // Any byte of a length may be a space.
            if (Infra.IsWhitespace(first) && length > 2 && !isBytesLiteral)
            {
                break;
            }

            var escape = reader.Rest;
            var next = reader.Read();
            escape = escape[..^reader.Rest.Length];
            isText |= first == '\\' && escapes == 0 && !isBytesLiteral && BeginsText(header[..length], reader.Rest);
            if (next < 0 || escape is [(byte)'\\'])
            {
                return false;
            }

            // A letter after a backslash begins a word of TeX as often as it spells a control character.
            var isNumber = escape.Length > 2 || escape is [(byte)'\\', (byte)'0'];
            escapes += isNumber ? 1 : 0;
            header[length++] = isNumber || next >= ' ' || first != '\\' ? (byte)next : (byte)' ';
        }

        // The low bytes of a length, such as BSON begins with, can be any, but its fourth is zero.
        if (isText && header[..length] is not [_, _, _, 0, ..])
        {
            return false;
        }

        // One control character alone may be what a sentence is about.
        var odd = CountOddBytes(header[..length]);
        return escapes > 0 && (odd > 1 || (odd == 1 && (isBytesLiteral || escapes > 1)));
    }

    /// <summary>Whether the first word spells control characters, which no address or code page has.</summary>
    private static bool HasPercentHeader(EditedValue value)
    {
        var head = value.Head[..Sniffing.IndexOfMarkup(value.Head)];
        var reader = new UnitReader(head[..head.SkipUntil(0, (byte)' ', (byte)'\n')], Unit.PercentDecoded, 0);
        Span<byte> header = stackalloc byte[HeaderUnits];
        var length = 0;
        while (length < HeaderUnits && reader.Read() is >= 0 and var next)
        {
            header[length++] = (byte)next;
        }

        return Sniffing.IsBinary(header[..length]) && CountOddBytes(header[..length]) > 1;
    }

    /// <summary>
    /// For a word's first escape: whether it follows a drive or the quote of a sample, or is a folder such as
    /// <c>\2019</c>.
    /// </summary>
    private static bool BeginsText(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
        before is [.., >= (byte)'A' and <= (byte)'z', (byte)':'] or [(byte)'\\', ..]
        || before.ContainsAny("`\"'"u8)
        || (before.Length > 3 && char.IsAsciiDigit((char)after.At(0)));

    /// <summary>Counts control characters, but not the bytes of UTF-8 or Windows-1252's quotes and dashes.</summary>
    private static int CountOddBytes(ReadOnlySpan<byte> header)
    {
        var count = 0;
        for (int length; !header.IsEmpty; header = header[length..])
        {
            var isCharacter = Rune.DecodeFromUtf8(header, out _, out length) == OperationStatus.Done;
            var isControl = header[0] < ' ' && header[0] != '\e' && !Infra.IsWhitespace(header[0]);
            count += isControl || (!isCharacter && header[0] < 0x91) ? 1 : 0;
        }

        return count;
    }
}
