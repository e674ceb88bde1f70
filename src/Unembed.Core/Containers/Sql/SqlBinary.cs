using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>The compact form in which tables and rows pass from one step of a migration to the next.</summary>
internal static class SqlBinary
{
    public static byte[] ToBytes(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    public static T FromBytes<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return read(reader);
    }

    public static void WriteAll<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadAll<T>(this BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => read())];

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.Write7BitEncodedInt(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.Read7BitEncodedInt());

    public static void WriteName(this BinaryWriter writer, TableName name)
    {
        writer.Write(name.Database);
        writer.Write(name.Schema);
        writer.Write(name.Table);
    }

    public static TableName ReadName(this BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadString());

    public static void WriteTable(this BinaryWriter writer, SqlTable table)
    {
        writer.WriteName(table.Name);
        writer.WriteAll(table.Columns, column =>
        {
            writer.Write(column.Name);
            writer.Write7BitEncodedInt((int)column.Traits);
            writer.Write7BitEncodedInt(column.Capacity);
            writer.Write(column.Charset);
        });
        writer.WriteAll(table.Key, writer.Write);
        writer.Write(table.IsPartitioned);
        writer.Write(table.HasLegacyNames);
    }

    public static SqlTable ReadTable(this BinaryReader reader) =>
        new(reader.ReadName(), reader.ReadAll(reader.ReadColumn), reader.ReadAll(reader.ReadString))
        {
            IsPartitioned = reader.ReadBoolean(),
            HasLegacyNames = reader.ReadBoolean(),
        };

    /// <summary>Only the names are kept. A dump whose plan has such tables is surveyed for the rest.</summary>
    public static SqlTable ReadTableOfVersion1(this BinaryReader reader)
    {
        return new SqlTable(reader.ReadName(), reader.ReadAll(ReadOldColumn), reader.ReadAll(reader.ReadString));

        SqlColumn ReadOldColumn()
        {
            var column = SqlColumn.Undefined(reader.ReadString());
            reader.ReadByte();
            reader.Read7BitEncodedInt();
            return column;
        }
    }

    private static SqlColumn ReadColumn(this BinaryReader reader) => new(
        reader.ReadString(),
        (ColumnTraits)reader.Read7BitEncodedInt(),
        reader.Read7BitEncodedInt(),
        reader.ReadString());
}
