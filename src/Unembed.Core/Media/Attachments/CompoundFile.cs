using System.Text;

namespace Unembed.Media.Attachments;

/// <summary>Word, Excel and PowerPoint 97 to 2003 ([MS-CFB]): every sector that the file allocates is there.</summary>
/// <remarks>Installers and mail have the same container, so the type comes from the streams in its root.</remarks>
internal readonly ref struct CompoundFile(ReadOnlySpan<byte> bytes, int sectorSize)
{
    private const int HeaderLength = 512;
    private const int EntryLength = 128;
    private const long LastRegularSector = 0xFFFFFFFA;
    private const long FreeSector = 0xFFFFFFFF;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    private int SectorCount => Math.Max((bytes.Length / sectorSize) - 1, 0);

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, ..])
        {
            return null;
        }

        // What is cut short may have lost the directory that would name its type.
        var unnamed = MediaInfo.Of(FileType.Doc);
        if (bytes.Length < HeaderLength)
        {
            return unnamed.Truncated();
        }

        const int SectorShift = 30;
        return bytes[SectorShift] is 9 or 12 ? new CompoundFile(bytes, 1 << bytes[SectorShift]).Read(unnamed) : null;
    }

    private static long NumberAt(ReadOnlySpan<byte> bytes, int offset) =>
        ByteCursor.LittleEndian(bytes[offset..]).Number(4);

    private static FileType? TypeOfStream(ReadOnlySpan<byte> entry) =>
        Encoding.Unicode.GetString(entry[..Math.Clamp(entry[64] - 2, 0, 62)]).ToUpperInvariant() switch
        {
            "WORDDOCUMENT" => FileType.Doc,
            "WORKBOOK" or "BOOK" => FileType.Xls,
            "POWERPOINT DOCUMENT" => FileType.Ppt,
            _ => null,
        };

    private MediaInfo? Read(MediaInfo unnamed)
    {
        if (AllocationTable() is not { } table || table.FindLastIndex(next => next != FreeSector) >= SectorCount)
        {
            return unnamed.Truncated();
        }

        const int FirstDirectorySector = 48;
        List<long> directory = [];
        var sector = NumberAt(bytes, FirstDirectorySector);
        while (sector < Math.Min(table.Count, SectorCount) && directory.Count < SectorCount)
        {
            directory.Add(sector);
            sector = table[(int)sector];
        }

        return TypeInRoot(directory) is { } type ? MediaInfo.Of(type).Ended(sector > LastRegularSector) : null;
    }

    /// <returns>For each sector the next one; <see langword="null"/> where a part of the table is missing.</returns>
    private List<long>? AllocationTable()
    {
        const int TableSectorCount = 44, FirstListSector = 68, ListInHeader = 76;
        var (remaining, nextList) = (NumberAt(bytes, TableSectorCount), NumberAt(bytes, FirstListSector));
        if (remaining > SectorCount)
        {
            return null;
        }

        List<long> table = [];
        var list = ByteCursor.LittleEndian(bytes[ListInHeader..HeaderLength]);
        for (; remaining > 0; remaining--)
        {
            if (list.Rest.IsEmpty && nextList < SectorCount)
            {
                list = ByteCursor.LittleEndian(Sector(nextList)[..^4]);
                nextList = NumberAt(Sector(nextList), sectorSize - 4);
            }

            var sector = list.Number(4);
            if (list.Overran || sector >= SectorCount)
            {
                return null;
            }

            for (var offset = 0; offset < sectorSize; offset += 4)
            {
                table.Add(NumberAt(Sector(sector), offset));
            }
        }

        return table;
    }

    /// <summary>
    /// Walks the root's tree of siblings. A storage below it can hold a whole document of another type.
    /// </summary>
    private FileType? TypeInRoot(List<long> directory)
    {
        const int Left = 68, Right = 72, Child = 76;
        var perSector = sectorSize / EntryLength;
        var count = directory.Count * perSector;
        var pending = new Stack<long>([0]);
        for (var visits = 0; visits <= 2 * count && pending.TryPop(out var id); visits++)
        {
            if (id >= count)
            {
                continue;
            }

            var entry = Sector(directory[(int)id / perSector]).Slice((int)id % perSector * EntryLength, EntryLength);
            if (TypeOfStream(entry) is { } type)
            {
                return type;
            }

            pending.Push(NumberAt(entry, id == 0 ? Child : Left));
            pending.Push(NumberAt(entry, Right));
        }

        return null;
    }

    private ReadOnlySpan<byte> Sector(long index) => bytes.Slice(((int)index + 1) * sectorSize, sectorSize);
}
