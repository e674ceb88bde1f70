using System.Buffers;
using System.Text.Unicode;

namespace Unembed.Text;

/// <summary>Tells a binary file from a text, which may have stray control characters and raw cells.</summary>
/// <remarks>
/// Binary formats count their bytes, so any edit corrupts them. Nearly all begin with a signature or a length that no
/// text would begin with. Protocol Buffers and MessagePack need not, and are known by their structure.
/// </remarks>
internal static class BinarySniffing
{
    private const int HeaderBytes = 32;
    private const int SampleBytes = 512;

    /// <summary>Compressed or encrypted data has about 50 in a sample.</summary>
    private const int ManyControls = 16;

    /// <summary>All below the space but tabs, line and page breaks, and the escape of ISO 2022.</summary>
    private static readonly SearchValues<byte> Controls = SearchValues.Create(
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29, 30, 31]);

    /// <summary>A tag, or the end of a cell or a line.</summary>
    private static readonly SearchValues<byte> SignsOfText = SearchValues.Create("<,;|\t\r\n"u8);

    private static readonly SearchValues<byte> KeyCharacters =
        SearchValues.Create("$-0123456789@ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"u8);

    /// <param name="head">The beginning of a file, in single-byte units.</param>
    /// <param name="isWhole">Whether that is all of it.</param>
    public static bool IsBinary(ReadOnlySpan<byte> head, bool isWhole) =>
        BeginsWithNumber(head.WithoutByteOrderMark())
        || head.StartsWith("%PDF-"u8)
        || HasBinaryHeader(head[..Math.Min(head.Length, SampleBytes)])
        || IsMessagePack(head)
        || IsProtobuf(head, isWhole);

    /// <summary>A length of four bytes has a zero, though its first byte can be any character.</summary>
    public static bool BeginsWithNumber(ReadOnlySpan<byte> head) =>
        head[..Math.Min(head.Length, sizeof(int))].Contains((byte)0);

    private static bool HasBinaryHeader(ReadOnlySpan<byte> sample)
    {
        var control = sample.IndexOfAny(Controls);
        if (control < 0)
        {
            return false;
        }

        var before = sample[..control].TrimStart(Infra.Whitespace);
        if (!Utf8.IsValid(before) && !before.StartsWith((byte)'<'))
        {
            return control < HeaderBytes || sample.CountAny(Controls) > ManyControls;
        }

        return control < HeaderBytes && !before.ContainsAny(SignsOfText);
    }

    /// <summary>A map, alone or first in an array, whose first key is a word. No UTF-8 begins so.</summary>
    private static bool IsMessagePack(ReadOnlySpan<byte> head)
    {
        var map = head switch
        {
            [>= 0x91 and <= 0x9F, ..] => head[1..],
            [0xDC, _, _, ..] => head[3..],
            _ => head,
        };
        if (map is not [>= 0x81 and <= 0x8F, >= 0xA1 and <= 0xBF, ..])
        {
            return false;
        }

        var keyEnd = 2 + (map[1] - 0xA0);
        return keyEnd < map.Length && !map[2..keyEnd].ContainsAnyExcept(KeyCharacters);
    }

    /// <summary>The tag of a first field that is a string reads as a line feed. The fields must then add up.</summary>
    private static bool IsProtobuf(ReadOnlySpan<byte> head, bool isWhole)
    {
        if (!head.StartsWith((byte)'\n'))
        {
            return false;
        }

        var position = 0L;
        var hasBinaryTag = false;
        while (position < head.Length)
        {
            var field = head[(int)position..];
            if (MeasureField(field) is not (int header, long payload))
            {
                return false;
            }

            var tag = field[..Math.Min(header, field.Length)];
            hasBinaryTag |= tag.ContainsAny(Controls) || !Utf8.IsValid(tag);
            position += header + payload;
        }

        return hasBinaryTag && (!isWhole || position == head.Length);
    }

    private static (int Header, long Payload)? MeasureField(ReadOnlySpan<byte> field)
    {
        var length = 0;
        switch (ReadVarint(field, ref length) & 7)
        {
            case 0:
                ReadVarint(field, ref length);
                return (length, 0);
            case 1:
                return (length, sizeof(long));
            case 2:
                var payload = ReadVarint(field, ref length);
                return payload <= int.MaxValue ? (length, (long)payload) : null;
            case 5:
                return (length, sizeof(int));
            default:
                return null;
        }
    }

    private static ulong ReadVarint(ReadOnlySpan<byte> bytes, ref int position)
    {
        var value = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = bytes.At(position++);
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                break;
            }
        }

        return value;
    }
}
