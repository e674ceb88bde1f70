namespace Unembed.Media;

/// <summary>Reads the fields of a binary structure in order. Past the end it gives zeros and sets <see cref="Overran"/>.</summary>
internal ref struct ByteCursor(ReadOnlySpan<byte> bytes, bool bigEndian)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public bool Overran { get; private set; }

    public static ByteCursor BigEndian(ReadOnlySpan<byte> bytes) => new(bytes, bigEndian: true);

    public static ByteCursor LittleEndian(ReadOnlySpan<byte> bytes) => new(bytes, bigEndian: false);

    /// <summary>The next bytes, or all that remain.</summary>
    public ReadOnlySpan<byte> Take(long count)
    {
        var length = (int)Math.Min((ulong)count, (ulong)Rest.Length);
        Overran |= length != count;
        var taken = Rest[..length];
        Rest = Rest[length..];
        return taken;
    }

    public void Skip(long count) => Take(count);

    /// <summary>An unsigned number of up to 8 bytes, capped far above any real offset so that sums cannot overflow.</summary>
    public long Number(int size)
    {
        var field = Take(size);
        ulong value = 0;
        for (var i = 0; i < field.Length; i++)
        {
            value = (value << 8) | field[bigEndian ? i : field.Length - 1 - i];
        }

        return Overran ? 0 : (long)Math.Min(value, 1UL << 48);
    }

    public int Byte() => (int)Number(1);
}
