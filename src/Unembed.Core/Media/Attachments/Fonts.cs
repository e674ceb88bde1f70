namespace Unembed.Media.Attachments;

/// <summary>
/// OpenType, its collections, and its wrappers WOFF, WOFF2 and EOT: every table lies within the file.
/// </summary>
internal static class Fonts
{
    // Real fonts have about twenty. The fonts of a collection can share one list, so its length needs a bound.
    private const int MostTables = 128;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("wOFF"u8) ? ReadWoff(bytes)
        : bytes.StartsWith("wOF2"u8) ? ReadWoff2(bytes)
        : bytes.StartsWith("ttcf\0"u8) ? ReadCollection(bytes)
        : ReadEot(bytes) ?? ReadOpenType(bytes, start: 0);

    private static MediaInfo? ReadOpenType(ReadOnlySpan<byte> bytes, long start)
    {
        var list = ByteCursor.BigEndian(bytes);
        list.Skip(start);
        var version = list.Take(4);
        var count = list.Number(2);
        list.Skip(6);
        var isTrueType = version is [0, 1, 0, 0] || version.SequenceEqual("true"u8);
        var firstTag = list.Rest[..Math.Min(list.Rest.Length, 4)];
        var hasTables = count is > 0 and <= MostTables && !firstTag.ContainsAnyExceptInRange((byte)' ', (byte)'~');
        if (!(isTrueType || version.SequenceEqual("OTTO"u8)) || !hasTables)
        {
            return null;
        }

        var (end, hasHead) = (0L, false);
        for (; count > 0; count--)
        {
            hasHead |= list.Take(4).SequenceEqual("head"u8);
            list.Skip(4);
            end = Math.Max(end, list.Number(4) + list.Number(4));
        }

        var font = MediaInfo.Of(isTrueType ? FileType.Ttf : FileType.Otf);
        return list.Overran || end > bytes.Length ? font.Truncated() : font.Ended(hasHead);
    }

    private static MediaInfo ReadCollection(ReadOnlySpan<byte> bytes)
    {
        var collection = MediaInfo.Of(FileType.Ttc);
        var header = ByteCursor.BigEndian(bytes);
        header.Skip(8);
        var starts = ByteCursor.BigEndian(header.Take(4 * header.Number(4)));
        var integrity =
            header.Overran ? Integrity.Truncated : starts.Rest.IsEmpty ? Integrity.Malformed : Integrity.Whole;
        while (integrity == Integrity.Whole && !starts.Rest.IsEmpty)
        {
            var start = starts.Number(4);
            var unread = start + 6 > bytes.Length ? Integrity.Truncated : Integrity.Malformed;
            integrity = ReadOpenType(bytes, start)?.Integrity ?? unread;
        }

        return collection with { Integrity = integrity };
    }

    private static MediaInfo ReadWoff(ReadOnlySpan<byte> bytes)
    {
        var header = ByteCursor.BigEndian(bytes);
        header.Skip(8);
        var (length, count) = (header.Number(4), header.Number(2));
        header.Skip(30);
        var tables = ByteCursor.BigEndian(header.Take(20 * count));
        var end = 0L;
        while (!tables.Rest.IsEmpty)
        {
            tables.Skip(4);
            end = Math.Max(end, tables.Number(4) + tables.Number(4));
            tables.Skip(8);
        }

        var font = MediaInfo.Of(FileType.Woff);
        return header.Overran || length > bytes.Length ? font.Truncated() : font.Ended(count > 0 && end <= length);
    }

    private static MediaInfo ReadWoff2(ReadOnlySpan<byte> bytes)
    {
        const int HeaderLength = 48;
        var header = ByteCursor.BigEndian(bytes);
        header.Skip(8);
        var (length, count) = (header.Number(4), header.Number(2));
        header.Skip(6);
        var compressed = header.Number(4);
        var font = MediaInfo.Of(FileType.Woff2);
        return header.Overran || length > bytes.Length
            ? font.Truncated()
            : font.Ended(count > 0 && compressed > 0 && HeaderLength + compressed <= length);
    }

    private static MediaInfo? ReadEot(ReadOnlySpan<byte> bytes)
    {
        const int Magic = 0x504C;
        var header = ByteCursor.LittleEndian(bytes);
        var (length, fontLength, version) = (header.Number(4), header.Number(4), header.Number(4));
        header.Skip(22);
        if (header.Number(2) != Magic || version is not (0x10000 or 0x20001 or 0x20002))
        {
            return null;
        }

        var font = MediaInfo.Of(FileType.Eot);
        return length > bytes.Length ? font.Truncated() : font.Ended(fontLength > 0 && fontLength < length);
    }
}
