namespace Unembed.Containers.Sql;

/// <summary>
/// The definitions that rows still to come may need. It forgets the rest, to keep a cut's state small.
/// </summary>
/// <remarks>
/// Most programs write each table's rows straight after its definition, so a definition that follows rows makes the
/// earlier ones needless. pg_dump defines every table first, but then names the columns again with the rows.
/// </remarks>
internal sealed class KnownTables
{
    /// <summary>How many definitions outlast that, for scripts that fill their tables in turns.</summary>
    private const int Kept = 16;

    /// <summary>No image fits in a shorter column.</summary>
    private const int ShortestImage = 60;

    private readonly OrderedDictionary<TableName, SqlTable> tables = [];
    private bool hasSeenRows;
    private int? size;

    /// <summary>The number of columns in all definitions.</summary>
    public int Size => size ??= tables.Values.Sum(table => table.Columns.Length);

    public static KnownTables Read(BinaryReader reader)
    {
        var known = new KnownTables();
        foreach (var table in reader.ReadAll(reader.ReadTable))
        {
            known.Add(table);
        }

        known.hasSeenRows = reader.ReadBoolean();
        return known;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteAll(tables.Values, writer.WriteTable);
        writer.Write(hasSeenRows);
    }

    public SqlTable? Find(TableName name) => tables.GetValueOrDefault(name);

    public void Add(SqlTable table)
    {
        if (table.Columns.Length == 0)
        {
            if (Find(table.Name) is { } defined)
            {
                tables[table.Name] = defined with { Key = table.Key };
            }

            return;
        }

        tables.Remove(table.Name);
        if (hasSeenRows && tables.Count > Kept)
        {
            KeepOnly([.. tables.Values.TakeLast(Kept)]);
        }

        tables.Add(table.Name, table);
        (hasSeenRows, size) = (false, null);
    }

    /// <param name="needNoNames">Whether this dump will name the columns with all its rows.</param>
    public void NoteRows(bool needNoNames)
    {
        if (needNoNames && !hasSeenRows)
        {
            KeepOnly([.. tables.Values.Select(WithoutBareNames).Where(table => table.Columns.Length > 0)]);
        }

        hasSeenRows = true;
    }

    private static SqlTable WithoutBareNames(SqlTable table) => table with
    {
        Columns = Array.FindAll(table.Columns, column =>
            column.Is(ColumnTraits.Binary)
            || column.Capacity >= ShortestImage
            || table.Key.Contains(column.Name, StringComparer.OrdinalIgnoreCase)),
    };

    private void KeepOnly(SqlTable[] kept)
    {
        tables.Clear();
        size = null;
        foreach (var table in kept)
        {
            tables.Add(table.Name, table);
        }
    }
}
