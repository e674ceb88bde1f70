namespace Unembed.Rewriting.Guards;

/// <summary>
/// Steps over the binary formats whose headers can pass for text. Each fails within a few bytes of text.
/// </summary>
/// <remarks>Pickle, Marshal, BSON and the like need no reader, since control characters give them away.</remarks>
internal static class BinaryFormats
{
    private const int MaxDepth = 64;
    private const int CborBreak = 0xFF;

    /// <summary>Steps over one item of MessagePack.</summary>
    /// <param name="reader">At the item.</param>
    /// <param name="change">An offset that must lie in a string, if the item reaches it.</param>
    public static bool SkipMessagePack(ref UnitReader reader, int change)
    {
        for (long items = 1; items > 0; items--)
        {
            var start = reader.Position;
            var type = reader.Read();
            var (bytes, children) = type switch
            {
                < 0 or 0xC1 => (-1, 0),
                >= 0x80 and <= 0x8F => (0, 2 * (type & 15)),
                >= 0x90 and <= 0x9F => (0, type & 15),
                >= 0xA0 and <= 0xBF => (type & 31, 0),
                >= 0xC4 and <= 0xC6 => (reader.ReadBigEndian(1 << (type - 0xC4)), 0),
                >= 0xC7 and <= 0xC9 => (reader.ReadBigEndian(1 << (type - 0xC7)) + 1, 0),
                0xCA or 0xCB => (4 << (type - 0xCA), 0),
                >= 0xCC and <= 0xD3 => (1 << (type & 3), 0),
                >= 0xD4 and <= 0xD8 => ((1 << (type - 0xD4)) + 1, 0),
                >= 0xD9 and <= 0xDB => (reader.ReadBigEndian(1 << (type - 0xD9)), 0),
                0xDC or 0xDD => (0, reader.ReadBigEndian(2 << (type - 0xDC))),
                0xDE or 0xDF => (0, 2 * reader.ReadBigEndian(2 << (type - 0xDE))),
                _ => (0L, 0L),
            };
            if (children < 0 || !SkipBody(ref reader, bytes, start, change))
            {
                return false;
            }

            items += children;
        }

        return true;
    }

    /// <inheritdoc cref="SkipMessagePack"/>
    public static bool SkipCbor(ref UnitReader reader, int change) => SkipCbor(ref reader, change, depth: 0);

    /// <summary>
    /// Steps over the fields of a Protocol Buffers message, for as long as they are sound and in order.
    /// </summary>
    /// <inheritdoc cref="SkipMessagePack"/>
    public static bool SkipProtobuf(ref UnitReader reader, int change)
    {
        for (long field = 1; ;)
        {
            var next = reader;
            var tag = next.ReadVarint();
            var bytes = (tag & 7) switch
            {
                0 => next.ReadVarint() < 0 ? -1 : 0,
                1 => 8,
                2 => next.ReadVarint(),
                5 => 4,
                _ => -1,
            };
            if (tag >> 3 < field || tag >> 3 > 2047 || !SkipBody(ref next, bytes, reader.Position, change))
            {
                return true;
            }

            field = tag >> 3;
            reader = next;
        }
    }

    private static bool SkipCbor(ref UnitReader reader, int change, int depth)
    {
        var start = reader.Position;
        var type = reader.Read();
        var major = type >> 5;
        if (type < 0 || depth == MaxDepth)
        {
            return false;
        }

        if ((type & 31) == 31)
        {
            return major is >= 2 and <= 5 && SkipCborToBreak(ref reader, change, depth + 1);
        }

        var number = (type & 31) switch
        {
            < 24 => type & 31,
            < 28 => reader.ReadBigEndian(1 << (type & 3)),
            _ => -1,
        };
        if (number < 0 || !SkipBody(ref reader, major is 2 or 3 ? number : 0, start, change))
        {
            return false;
        }

        var children = major switch
        {
            4 => number,
            5 => 2 * number,
            6 => 1,
            _ => 0,
        };
        while (children > 0 && SkipCbor(ref reader, change, depth + 1))
        {
            children--;
        }

        return children == 0;
    }

    private static bool SkipCborToBreak(ref UnitReader reader, int change, int depth)
    {
        for (var next = reader; next.Read() != CborBreak; next = reader)
        {
            if (!SkipCbor(ref reader, change, depth))
            {
                return false;
            }
        }

        return reader.Skip(1);
    }

    /// <summary>Any text reads as a row of small items, but only a long string can hold a picture.</summary>
    private static bool SkipBody(ref UnitReader reader, long bytes, int start, int change)
    {
        var body = reader.Position;
        if (bytes < 0 || bytes > reader.Rest.Length || !reader.Skip(bytes))
        {
            return false;
        }

        var reachesChange = start <= change && change < reader.Position;
        return !reachesChange || (body <= change && bytes >= 32);
    }
}
