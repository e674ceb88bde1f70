using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Unembed.Containers.Sql.Patches;

/// <summary>Keeps the rows that a slice of a dump has changed, for its patch.</summary>
/// <param name="rows">Gets each row as it comes.</param>
internal sealed class DumpChanges(Stream rows)
{
    /// <summary>Enough for most rows, whose buffer then never has to grow.</summary>
    private const int RoomForNames = 4096;

    /// <inheritdoc cref="DumpedRow.LargestValue"/>
    public long LargestValue { get; private set; }

    public static async IAsyncEnumerable<DumpedRow> ReadRowsAsync(
        Stream rows, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var length = new byte[sizeof(int)];
        while (await rows.ReadAtLeastAsync(length, length.Length, throwOnEndOfStream: false, cancellation) > 0)
        {
            var row = new byte[BinaryPrimitives.ReadInt32LittleEndian(length)];
            await rows.ReadExactlyAsync(row, cancellation);
            yield return SqlBinary.FromBytes(row, DumpedRow.Read);
        }
    }

    public async ValueTask AddAsync(DumpedRow row, CancellationToken cancellation)
    {
        var values = row.Cells.Sum(cell => cell.Bytes.Length) + row.Changes.Sum(change => change.After.Length);
        using var bytes = new MemoryStream(values + RoomForNames);
        using var writer = new BinaryWriter(bytes);
        writer.Write(0);
        row.Write(writer);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.GetBuffer(), (int)bytes.Length - sizeof(int));
        try
        {
            await rows.WriteAsync(bytes.GetBuffer().AsMemory(0, (int)bytes.Length), cancellation);
        }
        catch (OutOfMemoryException error)
        {
            // Half of the row may be out, so it can no longer fail alone.
            throw new IOException("Memory ran out while the changes were being written.", error);
        }

        LargestValue = Math.Max(LargestValue, row.LargestValue());
    }
}
