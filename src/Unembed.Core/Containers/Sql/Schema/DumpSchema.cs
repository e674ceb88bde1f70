using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <param name="Line">Where the dump makes it.</param>
/// <param name="Table">All that the dump says of it, there or later.</param>
internal sealed record DumpedTable(long Line, SqlTable Table);

/// <summary>The tables of a whole dump.</summary>
internal sealed class DumpSchema(SqlDialect dialect, DumpedTable[] tables)
{
    private const byte FormatVersion = 1;

    private readonly ILookup<TableName, DumpedTable> byName = tables.ToLookup(dumped => dumped.Table.Name);

    public SqlDialect Dialect => dialect;

    public bool HasManyDatabases { get; } = tables.DistinctBy(dumped => dumped.Table.Name.Database).Skip(1).Any();

    public static DumpSchema FromBytes(byte[] bytes) => SqlBinary.FromBytes(bytes, reader =>
        reader.ReadByte() == FormatVersion
            ? new DumpSchema(
                (SqlDialect)reader.ReadByte(),
                reader.ReadAll(() => new DumpedTable(reader.ReadInt64(), reader.ReadTable())))
            : throw new InvalidDataException("A later Unembed began this migration."));

    public byte[] ToBytes() => SqlBinary.ToBytes(writer =>
    {
        writer.Write(FormatVersion);
        writer.Write((byte)dialect);
        writer.WriteAll(tables, dumped =>
        {
            writer.Write(dumped.Line);
            writer.WriteTable(dumped.Table);
        });
    });

    /// <summary>The table that a row at this line goes into. Dumps that were joined can make one twice.</summary>
    public SqlTable? Find(TableName name, long line)
    {
        var made = byName[name];
        return (made.LastOrDefault(dumped => dumped.Line <= line) ?? made.FirstOrDefault())?.Table;
    }
}
