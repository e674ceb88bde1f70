using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Unembed.Containers.Sql.Patches;

/// <summary>What a slice of a dump gives to its patch: the rows that changed, and what it says of tables.</summary>
/// <param name="rows">Gets each row as it comes.</param>
internal sealed class DumpChanges(Stream rows)
{
    private readonly List<SqlTable> tables = [];

    /// <summary>Of the dump; set once the slice is being read.</summary>
    public SqlDialect Dialect { get; set; }

    public static async IAsyncEnumerable<RowChange> ReadRowsAsync(
        Stream rows, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var length = new byte[sizeof(int)];
        while (await rows.ReadAtLeastAsync(length, length.Length, throwOnEndOfStream: false, cancellation) > 0)
        {
            var row = new byte[BinaryPrimitives.ReadInt32LittleEndian(length)];
            await rows.ReadExactlyAsync(row, cancellation);
            yield return SqlBinary.FromBytes(row, RowChange.Read);
        }
    }

    public static (SqlDialect Dialect, SqlTable[] Tables) ReadSchema(byte[] schema) =>
        SqlBinary.FromBytes(schema, reader => ((SqlDialect)reader.ReadByte(), reader.ReadAll(reader.ReadTable)));

    public byte[] SchemaToBytes() => SqlBinary.ToBytes(writer =>
    {
        writer.Write((byte)Dialect);
        writer.WriteAll(tables, writer.WriteTable);
    });

    public void Add(SqlTable table) => tables.Add(table);

    public async ValueTask AddAsync(RowChange row, CancellationToken cancellation)
    {
        var (bytes, length) = (SqlBinary.ToBytes(row.Write), new byte[sizeof(int)]);
        BinaryPrimitives.WriteInt32LittleEndian(length, bytes.Length);
        await rows.WriteAsync(length, cancellation);
        await rows.WriteAsync(bytes, cancellation);
    }
}
