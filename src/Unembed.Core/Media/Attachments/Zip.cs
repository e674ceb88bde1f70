namespace Unembed.Media.Attachments;

/// <summary>ZIP (PKWARE's APPNOTE, 4.3): a directory at the end, each of whose entries is where it says.</summary>
/// <remarks>Entries are not unpacked to test their checksums, as a small archive can hold any amount.</remarks>
internal static class Zip
{
    private const int EndLength = 22;
    private const long SeeZip64 = uint.MaxValue;

    private static ReadOnlySpan<byte> LocalHeader => "PK\u0003\u0004"u8;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(LocalHeader))
        {
            return null;
        }

        var zip = MediaInfo.Of(FileType.Zip);
        var end = bytes.LastIndexOf("PK\u0005\u0006"u8);
        var record = ByteCursor.LittleEndian(bytes[Math.Max(end, 0)..]);
        record.Skip(EndLength - 2);
        record.Skip(record.Number(2));
        if (end < 0 || record.Overran)
        {
            return zip.Truncated();
        }

        var (start, length) = DirectoryOf(bytes, end);
        if (start + length > end || length == 0)
        {
            return zip.Malformed();
        }

        var directory = ByteCursor.LittleEndian(bytes.Slice((int)start, (int)length));
        ZipEntry manifest = default;
        while (!directory.Rest.IsEmpty)
        {
            if (!TryReadEntry(ref directory, bytes[..(int)start], out var entry))
            {
                return zip.Malformed();
            }

            manifest = manifest.Name.IsEmpty && ZipPackages.IsManifest(entry.Name) ? entry : manifest;
        }

        return zip.Whole() with { Type = ZipPackages.TypeOf(manifest) ?? FileType.Zip, HasExactOffsets = true };
    }

    private static (long Start, long Length) DirectoryOf(ReadOnlySpan<byte> bytes, int end)
    {
        const int LocatorLength = 20;
        var locator = ByteCursor.LittleEndian(bytes[Math.Max(end - LocatorLength, 0)..end]);
        var isZip64 = locator.Take(4).SequenceEqual("PK\u0006\u0007"u8);
        locator.Skip(4);

        var record = ByteCursor.LittleEndian(bytes);
        record.Skip(isZip64 ? locator.Number(8) + 40 : end + 12L);
        var length = record.Number(isZip64 ? 8 : 4);
        return (record.Number(isZip64 ? 8 : 4), length);
    }

    private static bool TryReadEntry(scoped ref ByteCursor directory, ReadOnlySpan<byte> entries, out ZipEntry entry)
    {
        var isEntry = directory.Take(4).SequenceEqual("PK\u0001\u0002"u8);
        directory.Skip(6);
        var method = directory.Number(2);
        directory.Skip(8);
        var (packed, unpacked) = (directory.Number(4), directory.Number(4));
        var (nameLength, extraLength, commentLength) = (directory.Number(2), directory.Number(2), directory.Number(2));
        directory.Skip(8);
        var offset = directory.Number(4);
        directory.Skip(nameLength);
        var zip64 = ByteCursor.LittleEndian(Zip64Field(directory.Take(extraLength)));
        directory.Skip(commentLength);

        zip64.Skip(unpacked == SeeZip64 ? 8 : 0);
        packed = packed == SeeZip64 ? zip64.Number(8) : packed;
        offset = offset == SeeZip64 ? zip64.Number(8) : offset;

        var local = ByteCursor.LittleEndian(entries);
        local.Skip(offset);
        var isThere = local.Take(4).SequenceEqual(LocalHeader);
        local.Skip(22);
        (nameLength, extraLength) = (local.Number(2), local.Number(2));
        var name = local.Take(nameLength);
        local.Skip(extraLength);
        entry = new ZipEntry(name, local.Take(packed), isDeflated: method == 8);
        return isEntry && isThere && !directory.Overran && !zip64.Overran && !local.Overran;
    }

    private static ReadOnlySpan<byte> Zip64Field(ReadOnlySpan<byte> extra)
    {
        var fields = ByteCursor.LittleEndian(extra);
        while (!fields.Rest.IsEmpty)
        {
            var id = fields.Number(2);
            var data = fields.Take(fields.Number(2));
            if (id == 1)
            {
                return data;
            }
        }

        return [];
    }
}

internal readonly ref struct ZipEntry(ReadOnlySpan<byte> name, ReadOnlySpan<byte> data, bool isDeflated)
{
    public ReadOnlySpan<byte> Name { get; } = name;

    /// <summary>The content as it is stored.</summary>
    public ReadOnlySpan<byte> Data { get; } = data;

    public bool IsDeflated { get; } = isDeflated;
}
