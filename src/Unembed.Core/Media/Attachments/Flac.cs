namespace Unembed.Media.Attachments;

/// <summary>FLAC (RFC 9639): metadata blocks, then frames whose checksums hold.</summary>
/// <remarks>
/// A frame gives no length, but ends in a CRC that leaves the register at 0. So a run of whole frames does too.
/// </remarks>
internal static class Flac
{
    private const int Id3v1Length = 128;

    private static readonly ushort[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith("fLaC"u8))
        {
            return null;
        }

        var blocks = ByteCursor.BigEndian(bytes[4..]);
        for (var isLast = false; !isLast && !blocks.Overran;)
        {
            isLast = blocks.Byte() >= 0x80;
            blocks.Skip(blocks.Number(3));
        }

        var flac = MediaInfo.Of(FileType.Flac);
        var frames = blocks.Rest;
        var isTagged = frames.Length > Id3v1Length && frames[^Id3v1Length..].StartsWith("TAG"u8);
        frames = isTagged ? frames[..^Id3v1Length] : frames;
        return frames.IsEmpty || Crc(frames) != 0 ? flac.Truncated() : flac.Ended(frames is [0xFF, 0xF8 or 0xF9, ..]);
    }

    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        var (crc, table) = ((ushort)0, CrcTable);
        foreach (var next in bytes)
        {
            crc = (ushort)((crc << 8) ^ table[(crc >> 8) ^ next]);
        }

        return crc;
    }

    private static ushort CrcOfByte(int value)
    {
        const int Polynomial = 0x8005;
        var crc = value << 8;
        for (var bit = 0; bit < 8; bit++)
        {
            crc = (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : Polynomial);
        }

        return (ushort)crc;
    }
}
