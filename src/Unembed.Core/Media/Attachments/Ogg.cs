namespace Unembed.Media.Attachments;

/// <summary>Ogg (RFC 3533): whole pages, up to the last page of each stream that began.</summary>
internal static class Ogg
{
    private const int FirstPage = 2;
    private const int LastPage = 4;

    private static ReadOnlySpan<byte> Capture => "OggS\0"u8;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(Capture))
        {
            return null;
        }

        var pages = ByteCursor.LittleEndian(bytes);
        var (type, openStreams) = (FileType.Ogg, 0);
        while (pages.Rest.StartsWith(Capture))
        {
            pages.Skip(Capture.Length);
            var flags = pages.Byte();
            pages.Skip(20);
            var length = 0;
            foreach (var segment in pages.Take(pages.Byte()))
            {
                length += segment;
            }

            var content = pages.Take(length);
            var isFirst = (flags & FirstPage) != 0;
            type = isFirst && content is [0x80, .. var codec] && codec.StartsWith("theora"u8) ? FileType.Ogv : type;
            openStreams += (isFirst ? 1 : 0) - ((flags & LastPage) != 0 ? 1 : 0);
        }

        var media = MediaInfo.Of(type);
        var isCut = pages.Overran || (openStreams > 0 && pages.Rest.Length < Capture.Length);
        return isCut ? media.Truncated() : media.Ended(openStreams <= 0);
    }
}
