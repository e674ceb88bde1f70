namespace Unembed.Media;

/// <summary>AVIF and HEIC, which share the HEIF container (ISO/IEC 23008-12): whole boxes, with every item's data in the file.</summary>
internal static class Heif
{
    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        var boxes = new IsoBoxes(bytes);
        if (!boxes.MoveNext() || !boxes.Is("ftyp"u8) || TypeOf(boxes.Content) is not { } type)
        {
            return null;
        }

        var isSequence = HasBrand(boxes.Content, "avis"u8) || HasBrand(boxes.Content, "msf1"u8);
        var meta = IsoBoxes.Find(bytes, "meta"u8);
        var movie = IsoBoxes.Find(bytes, "moov"u8);
        var items = meta[Math.Min(4, meta.Length)..];
        var image = WithSizeOfPrimaryItem(MediaInfo.Of(type), items);
        image = image.Width > 0 ? image : WithSizeOfTrack(image, movie);

        var hasMedia = false;
        while (boxes.MoveNext())
        {
            // Anything else that does not fit is taken as trailing data.
            if (boxes.IsCut && (boxes.Is("meta"u8) || boxes.Is("moov"u8) || boxes.Is("mdat"u8)))
            {
                return image.Truncated();
            }

            hasMedia |= boxes.Is("mdat"u8);
        }

        var end = EndOfItems(IsoBoxes.Find(items, "iloc"u8));
        var lacksPart = isSequence ? movie.IsEmpty || !hasMedia : meta.IsEmpty;
        return lacksPart || end > bytes.Length ? image.Truncated() : image.Ended(end >= 0 && (isSequence || end > 0));
    }

    private static FileType? TypeOf(ReadOnlySpan<byte> brands) =>
        HasBrand(brands, "avif"u8) || HasBrand(brands, "avis"u8) ? FileType.Avif
        : HasBrand(brands, "hei"u8) || HasBrand(brands, "hevc"u8) || HasBrand(brands, "hevx"u8) ? FileType.Heic
        : null;

    private static bool HasBrand(ReadOnlySpan<byte> brands, ReadOnlySpan<byte> prefix)
    {
        for (var i = 0; i + 4 <= brands.Length; i += 4)
        {
            if (brands[i..].StartsWith(prefix))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A file also holds the sizes of its thumbnails and grid tiles, so only the primary item's properties count.</summary>
    private static MediaInfo WithSizeOfPrimaryItem(MediaInfo image, ReadOnlySpan<byte> items)
    {
        var primary = ByteCursor.BigEndian(IsoBoxes.Find(items, "pitm"u8));
        var id = primary.Number(VersionOf(primary.Number(4)) == 0 ? 2 : 4);
        var container = IsoBoxes.Find(items, "iprp"u8);
        var own = PropertiesOf(id, IsoBoxes.Find(container, "ipma"u8));
        var properties = new IsoBoxes(IsoBoxes.Find(container, "ipco"u8));
        for (var index = 1; properties.MoveNext(); index++)
        {
            var values = ByteCursor.BigEndian(properties.Content);
            if (properties.Is("ispe"u8) && own.Contains(index) && image.Width == 0)
            {
                values.Skip(4);
                image = image.Sized(values.Number(4), values.Number(4));
            }
            else if (properties.Is("clap"u8) && own.Contains(index))
            {
                // Encoders pad to the codec's block size, and crop back with a clean aperture.
                image = image.Sized(values.Number(4) / Math.Max(1, values.Number(4)), values.Number(4) / Math.Max(1, values.Number(4)));
            }
        }

        return image;
    }

    private static HashSet<long> PropertiesOf(long item, ReadOnlySpan<byte> ipma)
    {
        HashSet<long> indexes = [];
        var box = ByteCursor.BigEndian(ipma);
        var header = box.Number(4);
        var (idSize, indexSize) = (VersionOf(header) == 0 ? 2 : 4, (header & 1) == 0 ? 1 : 2);
        for (var entries = box.Number(4); entries > 0 && !box.Overran; entries--)
        {
            var id = box.Number(idSize);
            var associations = ByteCursor.BigEndian(box.Take(box.Byte() * indexSize));
            while (id == item && !associations.Rest.IsEmpty)
            {
                indexes.Add(associations.Number(indexSize) & (indexSize == 1 ? 0x7F : 0x7FFF));
            }
        }

        return indexes;
    }

    private static MediaInfo WithSizeOfTrack(MediaInfo image, ReadOnlySpan<byte> movie)
    {
        // The track header ends with the size, in 16.16 fixed point.
        var header = IsoBoxes.Find(IsoBoxes.Find(movie, "trak"u8), "tkhd"u8);
        var size = ByteCursor.BigEndian(header[Math.Max(0, header.Length - 8)..]);
        return image.Sized(size.Number(4) >> 16, size.Number(4) >> 16);
    }

    /// <returns>How long the file must be to hold every item: 0 with no item, and -1 where the list is broken.</returns>
    private static long EndOfItems(ReadOnlySpan<byte> iloc)
    {
        var box = ByteCursor.BigEndian(iloc);
        var version = VersionOf(box.Number(4));
        var sizes = (int)box.Number(2);
        var (offsetSize, lengthSize, baseSize) = (sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15);
        var (indexSize, idSize) = (version == 0 ? 0 : sizes & 15, version < 2 ? 2 : 4);
        var end = 0L;
        for (var items = box.Number(idSize); items > 0 && !box.Overran; items--)
        {
            box.Skip(idSize);

            // Other construction methods count from a box or an item, not from the start of the file.
            var isInFile = version == 0 || (box.Number(2) & 15) == 0;
            box.Skip(2);
            var start = box.Number(baseSize);
            var extents = ByteCursor.BigEndian(box.Take(box.Number(2) * (indexSize + offsetSize + lengthSize)));
            end = Math.Max(end, isInFile ? start : 1);
            while (isInFile && !extents.Rest.IsEmpty)
            {
                extents.Skip(indexSize);
                end = Math.Max(end, start + extents.Number(offsetSize) + extents.Number(lengthSize));
            }
        }

        return box.Overran && !iloc.IsEmpty ? -1 : end;
    }

    private static long VersionOf(long fullBoxHeader) => fullBoxHeader >> 24;
}
