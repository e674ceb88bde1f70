using System.Numerics;

namespace Unembed.Media.Attachments;

/// <summary>WebM and Matroska (RFC 8794, RFC 9559): a segment of whole elements, with a cluster among them.</summary>
/// <remarks>
/// Browsers record with segments and clusters of unknown size. Their children are then read in their place.
/// </remarks>
internal static class Matroska
{
    private const long DocType = 0x4282;
    private const long Segment = 0x18538067;
    private const long Cluster = 0x1F43B675;
    private const long UnknownSize = -1;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [0x1A, 0x45, 0xDF, 0xA3, ..])
        {
            return null;
        }

        var file = ByteCursor.BigEndian(bytes);
        if (TypeOf(file.Take(Next(ref file).Size)) is not { } type)
        {
            return null;
        }

        var media = MediaInfo.Of(type);
        var (id, size) = Next(ref file);
        var segment = ByteCursor.BigEndian(file.Take(size == UnknownSize ? file.Rest.Length : size));
        var hasCluster = false;
        while (!segment.Rest.IsEmpty)
        {
            var child = Next(ref segment);
            segment.Skip(Math.Max(child.Size, 0));
            hasCluster |= child.Id == Cluster;
        }

        var isOpenAndCut = size == UnknownSize && (segment.Overran || !hasCluster);
        return file.Overran || isOpenAndCut
            ? media.Truncated()
            : media.Ended(id == Segment && hasCluster && !segment.Overran);
    }

    private static FileType? TypeOf(ReadOnlySpan<byte> header)
    {
        var elements = ByteCursor.BigEndian(header);
        while (!elements.Rest.IsEmpty)
        {
            var (id, size) = Next(ref elements);
            var value = elements.Take(size);
            if (id == DocType)
            {
                return value.StartsWith("webm"u8) ? FileType.WebM
                    : value.StartsWith("matroska"u8) ? FileType.Mkv
                    : null;
            }
        }

        return null;
    }

    /// <summary>Reads an element's id and size. The leading zeros of each say how many more bytes it has.</summary>
    private static (long Id, long Size) Next(ref ByteCursor cursor)
    {
        var id = cursor.Number(WidthOf(cursor.Rest));
        var width = WidthOf(cursor.Rest);
        var size = cursor.Byte() & (0xFFL >> width);
        for (var index = 1; index < width; index++)
        {
            size = (size << 8) + cursor.Byte();
        }

        return (id, size == (1L << (7 * width)) - 1 ? UnknownSize : size);
    }

    private static int WidthOf(ReadOnlySpan<byte> number) =>
        number.IsEmpty ? 1 : BitOperations.LeadingZeroCount(number[0] | 1u) - 23;
}
