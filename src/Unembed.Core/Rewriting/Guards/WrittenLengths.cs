using System.Buffers;
using System.Buffers.Text;
using System.Text;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>
/// Finds a number, written in digits, that counts a span in which something is to change: that of a netstring, of
/// bencode, of Redis's protocol, of a chunk or of a <c>Content-Length</c>.
/// </summary>
/// <remarks>
/// Any large number in a page counts some span. So the number must stand as a header does, and the span must end where
/// the value or a frame does. A length that a layer owns is itself a change, and is not seen here.
/// </remarks>
internal sealed class WrittenLengths(EditedValue value)
{
    private const int MostDigits = 20;
    private const int LongestSeparator = 4;
    private const int LongestHeader = 4096;
    private const int LongestKey = 96;

    /// <summary>What sets a length off from the text that it counts.</summary>
    private static readonly SearchValues<byte> Separators = SearchValues.Create(":|#;~{}]\r\n\t"u8);

    private static readonly SearchValues<byte> Punctuation = SearchValues.Create(":|#;,~{})]\r\n\t \"'>=-@!$/"u8);

    private readonly int firstTag = Sniffing.IndexOfMarkup(value.Head);

    /// <summary>How many more units other than bytes may be counted off. It keeps countless numbers cheap.</summary>
    private long budget = (64L * value.Text.Length) + 100_000;

    /// <summary>The start of the first change after the number.</summary>
    private int change;

    public static bool Includes(EditedValue value) => new WrittenLengths(value).Search();

    /// <summary>Whether a word before a number says that it is a length, as in <c>Content-Length: 180</c>.</summary>
    private static bool FollowsName(ReadOnlySpan<byte> before)
    {
        var sign = before.Length - 1;
        while (before.At(sign) is (byte)' ' or (byte)'"' or (byte)'\'')
        {
            sign--;
        }

        if (before.At(sign) is not ((byte)':' or (byte)'=' or (byte)'('))
        {
            return false;
        }

        var name = before[..sign].TrimEnd(" \"'"u8);
        var word = name[(name.LastIndexOfAny(Frames.NoLetters) + 1)..];
        return word.EndsWithIgnoreCase("length"u8) || word.EndsWithIgnoreCase("size"u8)
            || Ascii.EqualsIgnoreCase(word, "len"u8) || Ascii.EqualsIgnoreCase(word, "bytes"u8)
            || word.SequenceEqual("string"u8);
    }

    private static bool FollowsBencodedString(ReadOnlySpan<byte> before)
    {
        var length = before.Length - before.LastIndexOf((byte)':') - 1;
        return length < before.Length && before[..^(length + 1)].EndsWith(Encoding.ASCII.GetBytes($"{length}"));
    }

    private static bool IsTagged(ReadOnlySpan<byte> before, byte separator)
    {
        var tag = before[(before.LastIndexOf((byte)'\n') + 1)..];
        return (separator == '\r' && tag.SequenceEqual("$"u8)) || (separator == '\n' && tag.SequenceEqual("V "u8));
    }

    private static int After(ReadOnlySpan<byte> text, ReadOnlySpan<byte> mark) =>
        text.IndexOf(mark) is >= 0 and var index ? index + mark.Length : -1;

    private bool Search()
    {
        var position = 0;
        foreach (var (start, end) in value.Changes)
        {
            change = start;
            if (HasDecimal(value.Text[..start], position) || HasHex(value.Text[..start], position))
            {
                return true;
            }

            position = end;
        }

        return EndsInLength();
    }

    private bool HasDecimal(ReadOnlySpan<byte> text, int position)
    {
        while ((position = text.SkipUntil(position, Frames.Decimals)) < text.Length)
        {
            var end = text.SkipAll(position, Frames.Decimals);
            var mayBeLength = end - position is > 1 and <= MostDigits;
            if (mayBeLength && (Counts(position, end, 'D') || CountsAfterKey(position, end)))
            {
                return true;
            }

            position = end;
        }

        return false;
    }

    /// <summary>In bencode a key that ends in a digit runs into the next length, as in <c>5:page1180:</c>.</summary>
    private bool CountsAfterKey(int first, int last)
    {
        var text = value.Text;
        for (var start = first + 1; text.At(last) == ':' && start < last - 1; start++)
        {
            if (FollowsBencodedString(text[Math.Max(start - LongestKey, 0)..start]) && Counts(start, last, 'D'))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A chunk's length has a line to itself. One of fixed width begins the value.</summary>
    private bool HasHex(ReadOnlySpan<byte> text, int position)
    {
        for (; position < text.Length; position = text.SkipUntil(position, (byte)'\n', (byte)'\n') + 1)
        {
            var end = text.SkipAll(position, Digests.HexDigits);
            var isChunk = text.At(end) is (byte)'\r' or (byte)'\n' or (byte)';';
            var isFixed = position == 0 && (text[0] == '0' || end is 4 or 8);
            if (isChunk && end - position is > 1 and <= 16 && Counts(position, end, 'X'))
            {
                return true;
            }

            // The value's first letters may be digits of hex too.
            if (isFixed && ((end >= 4 && Counts(0, 4, 'X')) || (end >= 8 && Counts(0, 8, 'X'))))
            {
                return true;
            }
        }

        return false;
    }

    private bool Counts(int first, int last, char format)
    {
        var text = value.Text;
        var separator = text.At(last);
        var before = text[Math.Max(first - LongestKey, 0)..first];
        var isFirst = first <= LongestSeparator && before.TrimEnd("$#*{[(=~!\"'"u8).IsEmpty;
        var isNamed = FollowsName(before);
        var isTagged = IsTagged(before, separator);
        if (!isFirst && !isNamed && !isTagged && !IsSetOff(first, last))
        {
            return false;
        }

        var isInReach = Utf8Parser.TryParse(text[first..last], out int number, out _, format)
            && number > 0
            && number / 3 <= text.Length - first
            && (long)number * UnitReader.LongestUnit > change - last - (first <= firstTag ? LongestHeader : 0);
        if (!isInReach)
        {
            return false;
        }

        var header = new LengthHeader(number, separator, format, isNamed, isTagged);
        var countsItself = first == 0 && !Separators.Contains(separator);
        var isAmongOthers = last <= Math.Min(firstTag, LongestHeader) && (isNamed || isFirst || separator == '|');
        return CountsNext(last, header)
            || (countsItself && SpanEnds(0, header))
            || (isAmongOthers && CountsBody(last, header));
    }

    /// <summary>Whether a number stands as no number of a sentence, a reference, CSS or JSON does.</summary>
    private bool IsSetOff(int first, int last)
    {
        var previous = (char)value.Text.At(first - 1);
        return value.Text.At(last + 1) != ' ' && (char)value.Text.At(last) switch
        {
            ':' or '|' or '#' or '~' or '{' => previous != ' ',
            '\r' when previous == ' ' => last <= firstTag,
            '\r' or '\n' or '\t' or ';' => previous is '\n' or '$' or '|' or '{',
            '}' => previous == '{',
            ']' => previous == '[',
            _ => false,
        };
    }

    private bool CountsNext(int last, LengthHeader header)
    {
        for (var start = last; start <= Math.Min(last + LongestSeparator, change); start++)
        {
            // A separator is no part of what it sets off.
            var isSeparator = start == last ? Punctuation.Contains(header.Separator) : value.Text[start - 1] == '\r';
            if (!isSeparator && SpanEnds(start, header))
            {
                return true;
            }

            if (!Punctuation.Contains(value.Text.At(start)))
            {
                break;
            }
        }

        return false;
    }

    /// <summary>A length among other headers counts what follows them all.</summary>
    private bool CountsBody(int last, LengthHeader header)
    {
        var rest = value.Text[last..Math.Min(change, last + LongestHeader)];
        var content = rest.IndexOfAny("<{"u8);
        ReadOnlySpan<int> starts = [After(rest, "\n"u8), After(rest, "\n\n"u8), After(rest, "\r\n\r\n"u8), content];
        foreach (var start in starts)
        {
            // A sentence that begins with a number is no header.
            if (start > 0 && (header.IsNamed || rest[..start].Count((byte)' ') < 2) && SpanEnds(last + start, header))
            {
                return true;
            }
        }

        return false;
    }

    private bool SpanEnds(int start, LengthHeader header)
    {
        foreach (var unit in value.Units)
        {
            var reader = new UnitReader(value.Text, unit, start);
            budget -= unit == Unit.Byte ? 0 : Math.Min(header.Number, reader.Rest.Length);
            if (unit != Unit.Byte && budget < 0)
            {
                return false;
            }

            if (reader.Skip(header.Number) && reader.Position > change && IsEnd(start, reader, header))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsEnd(int start, UnitReader end, LengthHeader header)
    {
        var text = value.Text;
        if (Frames.EndValue(end, header, isBencode: text[0] is (byte)'d' or (byte)'l'))
        {
            return true;
        }

        var span = text[start..end.Position];
        var rest = end.Rest;
        var followsHeaders = header.IsNamed && start <= firstTag && text[..start].EndsWith((byte)'\n');
        if (header.IsTagged || followsHeaders)
        {
            return rest[0] is (byte)'\r' or (byte)'\n' || (followsHeaders && span[^1] is (byte)'>' or (byte)'}');
        }

        // Otherwise the span must be something whole, with a delimiter after it.
        var isDelimited = ",;|}\"'"u8.Contains(rest[0]) && rest.At(1) != ' ';
        var isWhole = Sniffing.BeginsContent(span) && span[^1] is (byte)'>' or (byte)'}' or (byte)']';
        var isFirstNetstring = header.Separator == ':' && start <= MostDigits && rest[0] == ',';
        return (isDelimited && (isWhole || isFirstNetstring)) || (header.IsNamed && IsContent(start, end.Position));
    }

    /// <summary>Whether a span is all that an element holds, as in <c>&lt;value length="180"&gt;</c>.</summary>
    private bool IsContent(int start, int end)
    {
        var text = value.Text;
        if (text.At(start - 1) != '>' || !text[end..].StartsWith("</"u8))
        {
            return false;
        }

        var endTag = text[end..text.SkipUntil(end, (byte)'>', (byte)'>')];
        var startTag = text[(text[..start].LastIndexOf((byte)'<') + 1)..start];
        return startTag.StartsWith(endTag[2..]) && text[start..end].IndexOf(endTag) < 0;
    }

    /// <summary>Whether the value ends in a separator and the length of all before that.</summary>
    private bool EndsInLength()
    {
        var tail = value.Tail.TrimEnd("\r\n"u8);
        var digits = Digests.LastRun(tail, Frames.Decimals);
        var separator = tail.Length - digits.Length - 1;
        return Separators.Contains(tail.At(separator))
            && Utf8Parser.TryParse(digits, out int number, out _)
            && value.HasLength(number, value.Changes[^1].End + separator);
    }
}
