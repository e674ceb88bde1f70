namespace Unembed.Media;

/// <summary>WebP (RFC 9649): chunks that fill a RIFF container.</summary>
internal static class WebP
{
    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < 12 || !bytes.StartsWith("RIFF"u8) || !bytes[8..].StartsWith("WEBP"u8))
        {
            return null;
        }

        var image = MediaInfo.Of(FileType.WebP);
        var file = ByteCursor.LittleEndian(bytes[4..]);
        var chunks = ByteCursor.LittleEndian(file.Take(file.Number(4)));
        chunks.Skip(4);
        var hasPixels = false;
        while (!chunks.Rest.IsEmpty)
        {
            var name = chunks.Take(4);
            var data = chunks.Take(chunks.Number(4));
            if (!chunks.Rest.IsEmpty)
            {
                chunks.Skip(data.Length % 2);
            }

            image = image.Width > 0 ? image : WithSize(image, name, data);
            hasPixels |= name.SequenceEqual("VP8 "u8) || name.SequenceEqual("VP8L"u8) || name.SequenceEqual("ANMF"u8);
        }

        return file.Overran ? image.Truncated() : image.Ended(hasPixels && !chunks.Overran);
    }

    private static MediaInfo WithSize(MediaInfo image, ReadOnlySpan<byte> name, ReadOnlySpan<byte> data)
    {
        if (name.SequenceEqual("VP8X"u8) && data.Length >= 10)
        {
            var canvas = ByteCursor.LittleEndian(data[4..]);
            return image.Sized(canvas.Number(3) + 1, canvas.Number(3) + 1);
        }

        if (name.SequenceEqual("VP8 "u8) && data is [_, _, _, 0x9D, 0x01, 0x2A, ..])
        {
            var frame = ByteCursor.LittleEndian(data[6..]);
            return image.Sized(frame.Number(2) & 0x3FFF, frame.Number(2) & 0x3FFF);
        }

        if (name.SequenceEqual("VP8L"u8) && data is [0x2F, _, _, _, _, ..])
        {
            var bits = ByteCursor.LittleEndian(data[1..]).Number(4);
            return image.Sized((bits & 0x3FFF) + 1, ((bits >> 14) & 0x3FFF) + 1);
        }

        return image;
    }
}
