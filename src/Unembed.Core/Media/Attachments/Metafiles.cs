namespace Unembed.Media.Attachments;

/// <summary>
/// Windows metafiles ([MS-WMF], [MS-EMF]), as converters leave them of Word's drawings: records up to a last one.
/// </summary>
internal static class Metafiles
{
    private const int PlaceableHeaderLength = 22;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xD7, 0xCD, 0xC6, 0x9A, ..] => ReadWmf(bytes[Math.Min(PlaceableHeaderLength, bytes.Length)..]),
        [1 or 2, 0, 9, 0, 0, 1 or 3, ..] => ReadWmf(bytes),
        [1, 0, 0, 0, ..] when bytes.Length >= 44 && bytes[40..].StartsWith(" EMF"u8) => ReadEmf(bytes),
        _ => null,
    };

    private static MediaInfo ReadWmf(ReadOnlySpan<byte> bytes)
    {
        const int HeaderLength = 18, RecordHeaderLength = 6, EndOfFile = 0;
        var wmf = MediaInfo.Of(FileType.Wmf);
        var records = ByteCursor.LittleEndian(bytes);
        records.Skip(HeaderLength);
        while (true)
        {
            var (length, function) = (2 * records.Number(4), records.Number(2));
            if (records.Overran)
            {
                return wmf.Truncated();
            }

            if (length < RecordHeaderLength || function == EndOfFile)
            {
                return wmf.Ended(length == RecordHeaderLength);
            }

            records.Skip(length - RecordHeaderLength);
        }
    }

    private static MediaInfo ReadEmf(ReadOnlySpan<byte> bytes)
    {
        const int RecordHeaderLength = 8, EndOfFile = 14;
        var emf = MediaInfo.Of(FileType.Emf);
        var records = ByteCursor.LittleEndian(bytes);
        while (true)
        {
            var (type, length) = (records.Number(4), records.Number(4));
            records.Skip(Math.Max(length - RecordHeaderLength, 0));
            if (records.Overran)
            {
                return emf.Truncated();
            }

            if (length < RecordHeaderLength || type == EndOfFile)
            {
                return emf.Ended(length >= RecordHeaderLength);
            }
        }
    }
}
