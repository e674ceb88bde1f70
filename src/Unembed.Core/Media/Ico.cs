namespace Unembed.Media;

/// <summary>Windows icons and cursors: a directory of bitmaps or PNGs. The size is that of the largest.</summary>
internal static class Ico
{
    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        // The signature is weak, so the first entry must also point past the directory.
        if (bytes is not [0, 0, 1 or 2, 0, > 0 and var count, 0, ..]
            || bytes.Length < 22
            || ByteCursor.LittleEndian(bytes[18..]).Number(4) < 6 + (16 * count))
        {
            return null;
        }

        var image = MediaInfo.Of(FileType.Ico);
        var directory = ByteCursor.LittleEndian(bytes[6..]);
        ReadOnlySpan<byte> largest = [];
        for (var i = 0; i < count; i++)
        {
            var (width, height) = (Pixels(directory.Byte()), Pixels(directory.Byte()));
            directory.Skip(6);
            var (length, start) = (directory.Number(4), directory.Number(4));
            if (directory.Overran || start + length > bytes.Length)
            {
                return image.Truncated();
            }

            var picture = bytes.Slice((int)start, (int)length);
            if (picture is not ([0x89, 0x50, 0x4E, 0x47, ..] or [40 or 108 or 124, 0, 0, 0, ..]))
            {
                return image.Malformed();
            }

            if (width * height > image.Width * image.Height)
            {
                image = image.Sized(width, height);
                largest = picture;
            }
        }

        return Png.Read(largest) is { } png ? png with { Type = FileType.Ico } : image.Whole();
    }

    private static int Pixels(int field) => field == 0 ? 256 : field;
}
