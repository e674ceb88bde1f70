namespace Unembed.Media;

/// <summary>GIF: extensions and frames, each a chain of sub-blocks, up to the trailer.</summary>
internal static class Gif
{
    private const int Extension = 0x21;
    private const int Frame = 0x2C;
    private const int Trailer = 0x3B;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith("GIF87a"u8) && !bytes.StartsWith("GIF89a"u8))
        {
            return null;
        }

        var file = ByteCursor.LittleEndian(bytes[6..]);
        var image = MediaInfo.Of(FileType.Gif).Sized(file.Number(2), file.Number(2));
        file.Skip(LengthOfPalette(file.Byte()) + 2);
        var hasFrame = false;
        while (!file.Overran)
        {
            switch (file.Byte())
            {
                case Trailer:
                    return image.Ended(hasFrame);
                case Extension:
                    file.Skip(1);
                    SkipSubBlocks(ref file);
                    break;
                case Frame:
                    var (left, top, width, height) = (file.Number(2), file.Number(2), file.Number(2), file.Number(2));
                    if (!hasFrame)
                    {
                        // Browsers grow the canvas to fit the first frame.
                        image = image.Sized(Math.Max(image.Width, left + width), Math.Max(image.Height, top + height));
                    }

                    file.Skip(LengthOfPalette(file.Byte()) + 1);
                    SkipSubBlocks(ref file);
                    hasFrame = true;
                    break;
                case 0:
                    // Some encoders end a chain of sub-blocks twice.
                    break;
                default:
                    return image.Malformed();
            }
        }

        return image.Truncated();
    }

    private static int LengthOfPalette(int flags) => (flags & 0x80) == 0 ? 0 : 3 << ((flags & 7) + 1);

    private static void SkipSubBlocks(ref ByteCursor file)
    {
        var (rest, end) = (file.Rest.Length, 0L);
        while (end < rest && file.Rest[(int)end] is > 0 and var length)
        {
            end += 1 + length;
        }

        file.Skip(end + 1);
    }
}
