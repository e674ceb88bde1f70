using System.IO.Hashing;

namespace Unembed.Media;

/// <summary>PNG and APNG: chunks from <c>IHDR</c> to <c>IEND</c>.</summary>
internal static class Png
{
    private static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(Signature[..4]))
        {
            return null;
        }

        var image = MediaInfo.Of(FileType.Png);
        var file = ByteCursor.BigEndian(bytes);
        if (!Signature.StartsWith(file.Take(Signature.Length)))
        {
            return image.Malformed();
        }

        var hasPixels = false;
        while (true)
        {
            var length = file.Number(4);
            var chunk = file.Take(4 + length);
            var crc = file.Number(4);
            var name = chunk[..Math.Min(4, chunk.Length)];
            if (!IsLetters(name))
            {
                return image.Malformed();
            }

            if (file.Overran)
            {
                return image.Truncated();
            }

            if (name.SequenceEqual("IEND"u8))
            {
                return image.Ended(hasPixels);
            }

            // Browsers ignore an ancillary chunk with a wrong CRC, and some metadata editors write one.
            var isCritical = char.IsAsciiLetterUpper((char)name[0]);
            if (isCritical && Crc32.HashToUInt32(chunk) != crc)
            {
                return image.Malformed();
            }

            if (name.SequenceEqual("IHDR"u8))
            {
                var header = ByteCursor.BigEndian(chunk[4..]);
                image = image.Sized(header.Number(4), header.Number(4));
            }

            hasPixels |= name.SequenceEqual("IDAT"u8);
        }
    }

    private static bool IsLetters(ReadOnlySpan<byte> name)
    {
        foreach (var letter in name)
        {
            if (!char.IsAsciiLetter((char)letter))
            {
                return false;
            }
        }

        return true;
    }
}
