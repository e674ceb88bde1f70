namespace Unembed.Media;

/// <summary>
/// TIFF and BigTIFF: a chain of directories, whose values, strips and tiles must lie in the file. The size is the first page's.
/// </summary>
internal ref struct Tiff
{
    private const int ImageWidth = 256;
    private const int ImageLength = 257;
    private const int StripOffsets = 273;
    private const int StripByteCounts = 279;
    private const int TileOffsets = 324;
    private const int TileByteCounts = 325;

    private readonly ReadOnlySpan<byte> bytes;
    private readonly bool bigEndian;
    private readonly int offsetSize;
    private MediaInfo image = MediaInfo.Of(FileType.Tiff);
    private bool hasPixels;

    // Directories can point at each other, and share their lists. A sound file has fewer entries and strips than bytes.
    private long stepsLeft;

    private Tiff(ReadOnlySpan<byte> bytes, int offsetSize)
    {
        this.bytes = bytes;
        this.offsetSize = offsetSize;
        bigEndian = bytes[0] == 'M';
        stepsLeft = bytes.Length;
    }

    /// <summary>The size of one value, by field type.</summary>
    private static ReadOnlySpan<byte> ValueSizes => [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x49, 0x49, 42, 0, ..] or [0x4D, 0x4D, 0, 42, ..] => new Tiff(bytes, offsetSize: 4).ReadPages(),
        [0x49, 0x49, 43, 0, ..] or [0x4D, 0x4D, 0, 43, ..] => new Tiff(bytes, offsetSize: 8).ReadPages(),
        _ => null,
    };

    private MediaInfo ReadPages()
    {
        var file = At(offsetSize);
        while (file.Number(offsetSize) is > 0 and var next)
        {
            file = At(next);
            if (!ReadDirectory(ref file))
            {
                return image.Truncated();
            }

            if (--stepsLeft < 0)
            {
                return image.Malformed();
            }
        }

        return file.Overran ? image.Truncated() : image.Ended(hasPixels);
    }

    /// <returns>Whether all that the directory points at is in the file.</returns>
    private bool ReadDirectory(ref ByteCursor directory)
    {
        Field starts = default, lengths = default;
        var (width, height) = (0L, 0L);
        for (var left = directory.Number(offsetSize == 4 ? 2 : 8); left > 0; left--, stepsLeft--)
        {
            var (tag, type, count) = (directory.Number(2), directory.Number(2), directory.Number(offsetSize));
            var size = type < ValueSizes.Length ? ValueSizes[(int)type] : 0;
            var field = new Field(bytes.Length - directory.Rest.Length, size, count);
            var offset = directory.Number(offsetSize);
            field = size * count > offsetSize ? field with { Start = offset } : field;
            if (directory.Overran || field.Start + (size * count) > bytes.Length)
            {
                return false;
            }

            width = tag == ImageWidth ? ValueOf(field, 0) : width;
            height = tag == ImageLength ? ValueOf(field, 0) : height;
            starts = tag is StripOffsets or TileOffsets ? field : starts;
            lengths = tag is StripByteCounts or TileByteCounts ? field : lengths;
        }

        image = image.Width > 0 ? image : image.Sized(width, height);
        hasPixels |= starts.Count > 0;
        for (var i = 0; i < starts.Count && stepsLeft >= 0; i++, stepsLeft--)
        {
            if (ValueOf(starts, i) + ValueOf(lengths, i) > bytes.Length)
            {
                return false;
            }
        }

        return !directory.Overran;
    }

    private readonly long ValueOf(Field field, long index) =>
        index < field.Count ? At(field.Start + (index * field.Size)).Number(field.Size) : 0;

    private readonly ByteCursor At(long offset)
    {
        var cursor = new ByteCursor(bytes, bigEndian);
        cursor.Skip(offset);
        return cursor;
    }

    private readonly record struct Field(long Start, int Size, long Count);
}
