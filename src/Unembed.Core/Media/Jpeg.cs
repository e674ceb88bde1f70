using System.Numerics;
using System.Runtime.CompilerServices;
using Unembed.Text;

namespace Unembed.Media;

/// <summary>JPEG (ITU-T T.81, annex B): marker segments and entropy-coded data, from SOI to EOI.</summary>
/// <remarks>JPEG has no checksum, so this is stricter than a decoder, which skips what it does not understand.</remarks>
internal static class Jpeg
{
    private const int HuffmanTables = 0xC4;
    private const int ArithmeticTables = 0xCC;
    private const int FirstRestart = 0xD0;
    private const int EndOfImage = 0xD9;
    private const int StartOfScan = 0xDA;
    private const int QuantizationTables = 0xDB;
    private const int NumberOfLines = 0xDC;
    private const int RestartInterval = 0xDD;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes) => Read(bytes, scans: null);

    /// <summary>Whether each scan is known to hold exactly the blocks that it should. This is far slower than reading.</summary>
    public static bool HasExactScans(ReadOnlySpan<byte> bytes)
    {
        var scans = new JpegScans(bytes.Length);
        return Read(bytes, scans)?.Integrity == Integrity.Whole && scans.AreExact;
    }

    private static MediaInfo? Read(ReadOnlySpan<byte> bytes, JpegScans? scans)
    {
        if (bytes is not [0xFF, 0xD8, 0xFF, ..])
        {
            return null;
        }

        var image = MediaInfo.Of(FileType.Jpeg);
        var file = ByteCursor.BigEndian(bytes[2..]);
        var (hasScan, restartInterval) = (false, 0);
        while (true)
        {
            var marker = ReadMarker(ref file);
            if (marker == EndOfImage)
            {
                return image.Ended(hasScan);
            }

            if (!file.Overran && !StartsSegment(marker))
            {
                return image.Malformed();
            }

            var length = file.Number(2);
            var segment = file.Take(Math.Max(length - 2, 0));
            if (file.Overran)
            {
                return image.Truncated();
            }

            if (length < 2 || !HasItsLength(marker, segment) || (IsFrame(marker) && image.Width > 0))
            {
                return image.Malformed();
            }

            switch (marker)
            {
                case var _ when IsFrame(marker):
                    image = image.Sized(width: (segment[3] << 8) | segment[4], height: (segment[1] << 8) | segment[2]);
                    scans?.StartFrame(marker, image.Width, image.Height, components: segment[6..]);
                    break;
                case HuffmanTables:
                    scans?.DefineTables(segment);
                    break;
                case NumberOfLines:
                    image = image.Sized(image.Width, (segment[0] << 8) | segment[1]);
                    break;
                case RestartInterval:
                    restartInterval = (segment[0] << 8) | segment[1];
                    break;
                case StartOfScan:
                    hasScan = image.Width > 0;
                    var data = file.Take(LengthOfScan(file.Rest, hasRestarts: restartInterval > 0));
                    scans?.Walk(segment, data, restartInterval);
                    break;
            }
        }
    }

    /// <returns>The marker's code, or 0 where something else stands.</returns>
    private static int ReadMarker(ref ByteCursor file)
    {
        // Some cameras pad between segments with zeros, and the standard allows any number of 0xFF before a marker.
        SkipAll(ref file, 0);
        if (file.Byte() != 0xFF)
        {
            return 0;
        }

        SkipAll(ref file, 0xFF);
        return file.Byte();
    }

    private static void SkipAll(ref ByteCursor file, byte value) => file.Skip(file.Rest.Length - file.Rest.TrimStart(value).Length);

    private static bool IsFrame(int marker) => marker is >= 0xC0 and <= 0xCF and not (HuffmanTables or 0xC8 or ArithmeticTables);

    private static bool StartsSegment(int marker) =>
        marker is (>= 0xC0 and <= 0xCF and not 0xC8) or (>= StartOfScan and <= RestartInterval) or (>= 0xE0 and <= 0xEF) or 0xFE;

    private static bool HasItsLength(int marker, ReadOnlySpan<byte> segment) => marker switch
    {
        _ when IsFrame(marker) => segment.Length > 6 && segment.Length == 6 + (3 * segment[5]),
        StartOfScan => segment is [>= 1 and <= 4, ..] && segment.Length == 4 + (2 * segment[0]),
        NumberOfLines or RestartInterval => segment.Length == 2,
        HuffmanTables => HoldsHuffmanTables(segment),
        QuantizationTables => HoldsQuantizationTables(segment),
        _ => true,
    };

    private static bool HoldsHuffmanTables(ReadOnlySpan<byte> segment)
    {
        var tables = ByteCursor.BigEndian(segment);
        while (tables.Rest is [<= 0x13, ..])
        {
            tables.Skip(1);
            var symbols = 0;
            foreach (var count in tables.Take(16))
            {
                symbols += count;
            }

            tables.Skip(symbols);
        }

        return tables.Rest.IsEmpty && !tables.Overran;
    }

    private static bool HoldsQuantizationTables(ReadOnlySpan<byte> segment)
    {
        var tables = ByteCursor.BigEndian(segment);
        while (tables.Rest is [<= 0x13, ..])
        {
            tables.Skip(tables.Byte() < 0x10 ? 64 : 128);
        }

        return tables.Rest.IsEmpty && !tables.Overran;
    }

    /// <summary>The entropy-coded data ends at the first marker that is not the restart marker due next.</summary>
    private static int LengthOfScan(ReadOnlySpan<byte> data, bool hasRestarts)
    {
        var (position, restarts) = (0, 0);
        while (true)
        {
            position = IndexOfMarker(data, position);
            if (position == data.Length)
            {
                return position;
            }

            if (hasRestarts && data[position + 1] == FirstRestart + (restarts % 8))
            {
                restarts++;
            }
            else if (data[position + 1] != 0xFF)
            {
                return position;
            }

            position++;
        }
    }

    /// <summary>Finds a 0xFF with anything but the stuffed zero after it; else gives the length.</summary>
    [MethodImpl(Hot.Loop)]
    private static int IndexOfMarker(ReadOnlySpan<byte> data, int position)
    {
        // IndexOf(0xFF) would stop at every stuffed byte, about once in 200.
        for (; position < data.Length - Vector<byte>.Count; position += Vector<byte>.Count)
        {
            var isPrefix = Vector.Equals(new Vector<byte>(data[position..]), Vector<byte>.AllBitsSet);
            if ((isPrefix & new Vector<byte>(data[(position + 1)..])) != Vector<byte>.Zero)
            {
                break;
            }
        }

        for (; position < data.Length - 1; position++)
        {
            if (data[position] == 0xFF && data[position + 1] != 0)
            {
                return position;
            }
        }

        return data.Length;
    }
}
