namespace Unembed.Media;

/// <summary>Reads a JPEG scan's Huffman-coded data. After a fault it gives zeros and sets <see cref="Failed"/>.</summary>
internal ref struct JpegBits(ReadOnlySpan<byte> data)
{
    /// <summary>A Huffman table starts with the number of codes of each length, from 1 bit to this many. Its symbols follow.</summary>
    public const int LongestCode = 16;

    private ReadOnlySpan<byte> rest = data;
    private int current;
    private int unread;

    public bool Failed { get; private set; }

    public void Require(bool condition) => Failed |= !condition;

    public int Number(int bits)
    {
        var value = 0;
        for (; bits > 0; bits--)
        {
            value = (value << 1) | Bit();
        }

        return value;
    }

    public int Symbol(ReadOnlySpan<byte> table)
    {
        var (code, index) = (0, LongestCode);
        foreach (var count in table[..Math.Min(table.Length, LongestCode)])
        {
            code = (code << 1) | Bit();
            if (code < count)
            {
                return table[index + code];
            }

            (code, index) = (code - count, index + count);
        }

        Failed = true;
        return 0;
    }

    /// <summary>Passes the 1 bits that fill the last byte, and the restart marker unless the scan ends here.</summary>
    public void EndInterval(bool isLast)
    {
        var padding = (1 << unread) - 1;
        Require(Number(unread) == padding);

        // Some encoders pad a byte that was full with a whole one. A marker may start with any number of 0xFF.
        rest = rest is [0xFF, 0, .. var after] ? after : rest;
        var marker = rest.TrimStart((byte)0xFF);
        Require(isLast ? marker.IsEmpty : rest is [0xFF, ..] && marker is [>= 0xD0 and <= 0xD7, ..]);
        rest = marker.IsEmpty ? marker : marker[1..];
    }

    private int Bit()
    {
        if (unread == 0)
        {
            Require(rest is [not 0xFF, ..] or [0xFF, 0, ..]);
            if (Failed)
            {
                return 0;
            }

            (current, unread) = (rest[0], 8);
            rest = rest[(current == 0xFF ? 2 : 1)..];
        }

        return (current >> --unread) & 1;
    }
}
