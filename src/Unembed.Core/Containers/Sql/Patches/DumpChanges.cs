using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Unembed.Containers.Sql.Patches;

/// <summary>Keeps the rows that a slice of a dump has changed, for its patch.</summary>
/// <param name="rows">Gets each row as it comes.</param>
internal sealed class DumpChanges(Stream rows)
{
    /// <summary>The size of the largest value that an undo would have to put back.</summary>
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
        LargestValue = Math.Max(LargestValue, row.Cells.Max(cell => cell.Bytes.Length));
        var bytes = SqlBinary.ToBytes(row.Write);
        var length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, bytes.Length);
        await rows.WriteAsync(length, cancellation);
        await rows.WriteAsync(bytes, cancellation);
    }
}
