namespace Unembed.Media;

/// <summary>Windows and OS/2 bitmaps: two headers, then as many bytes of pixels as they promise.</summary>
internal static class Bmp
{
    private const int FileHeader = 14;
    private const int CoreHeader = 12;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith("BM"u8))
        {
            return null;
        }

        var file = ByteCursor.LittleEndian(bytes[2..]);
        var fileSize = file.Number(4);
        file.Skip(4);
        var (start, headerSize) = (file.Number(4), file.Number(4));

        // Two letters are a weak signature, so the header's size counts as part of it.
        if (headerSize is not (CoreHeader or 16 or 40 or 52 or 56 or 64 or 108 or 124))
        {
            return null;
        }

        var header = ByteCursor.LittleEndian(file.Take(headerSize - 4));
        var field = headerSize == CoreHeader ? 2 : 4;

        // A negative height means rows from the top down.
        var image = MediaInfo.Of(FileType.Bmp).Sized(header.Number(field), Math.Abs((long)(int)header.Number(field)));
        header.Skip(2);
        var (depth, compression, compressedSize) = (header.Number(2), header.Number(4), header.Number(4));
        if (file.Overran)
        {
            return image.Truncated();
        }

        if (depth > 64 || start < FileHeader + headerSize)
        {
            return image.Malformed();
        }

        var isUncompressed = compression is 0 or 3 or 6;
        var rowSize = ((image.Width * depth) + 31) / 32 * 4;
        var size = isUncompressed ? (Int128)rowSize * image.Height : compressedSize > 0 ? compressedSize : fileSize - start;
        return start + size > bytes.Length ? image.Truncated() : image.Ended(size > 0);
    }
}
