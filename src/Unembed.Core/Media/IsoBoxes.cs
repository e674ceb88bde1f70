namespace Unembed.Media;

/// <summary>Steps through boxes of the ISO base media file format (ISO/IEC 14496-12, 4.2).</summary>
internal ref struct IsoBoxes(ReadOnlySpan<byte> bytes)
{
    private ByteCursor cursor = ByteCursor.BigEndian(bytes);

    public ReadOnlySpan<byte> Name { get; private set; }

    public ReadOnlySpan<byte> Content { get; private set; }

    /// <summary>Whether the current box claims more bytes than there are, or fewer than its own header.</summary>
    public readonly bool IsCut => cursor.Overran;

    /// <summary>The content of the first box with this name; empty where there is none.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> name)
    {
        var boxes = new IsoBoxes(bytes);
        while (boxes.MoveNext())
        {
            if (boxes.Is(name))
            {
                return boxes.Content;
            }
        }

        return [];
    }

    public readonly bool Is(ReadOnlySpan<byte> name) => Name.SequenceEqual(name);

    public bool MoveNext()
    {
        if (cursor.Rest.IsEmpty)
        {
            return false;
        }

        var size = cursor.Number(4);
        Name = cursor.Take(4);
        var length = size switch
        {
            0 => cursor.Rest.Length,
            1 => cursor.Number(8) - 16,
            _ => size - 8,
        };
        Content = cursor.Take(length);
        return true;
    }
}
