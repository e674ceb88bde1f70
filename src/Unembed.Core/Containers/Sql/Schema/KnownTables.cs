using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <summary>
/// The tables that rows still to come may go into, each as its own statement gives it. It forgets the rest, to keep
/// a cut's state small.
/// </summary>
/// <remarks>
/// Most programs write each table's rows straight after its definition, so a definition that follows rows makes the
/// earlier ones needless. A dump that does otherwise is surveyed first, and then this serves only to name its rows.
/// </remarks>
internal sealed class KnownTables
{
    /// <summary>How many definitions outlast that, for scripts that fill their tables in turns.</summary>
    private const int Kept = 16;

    private readonly OrderedDictionary<TableName, SqlTable> tables = [];
    private bool hasSeenRows;
    private int? size;

    /// <summary>The number of columns in all definitions.</summary>
    public int Size => size ??= tables.Values.Sum(table => table.Columns.Length);

    public static KnownTables Read(BinaryReader reader, Func<SqlTable> readTable)
    {
        var known = new KnownTables();
        known.KeepOnly(reader.ReadAll(readTable));
        known.hasSeenRows = reader.ReadBoolean();
        return known;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteAll(tables.Values, writer.WriteTable);
        writer.Write(hasSeenRows);
    }

    public SqlTable? Find(TableName name) => tables.GetValueOrDefault(name);

    public void Add(Definition definition)
    {
        if (definition.Kind == DefinitionKind.Table)
        {
            Add(SchemaBuilder.Alone(definition));
        }
        else if (definition.PrimaryKey.Count > 0 && Find(definition.Name) is { } defined)
        {
            tables[definition.Name] = defined with { Key = [.. definition.PrimaryKey] };
        }
    }

    /// <param name="needNoNames">Whether this dump will name the columns with all its rows, as pg_dump does.</param>
    public void NoteRows(bool needNoNames)
    {
        if (needNoNames && !hasSeenRows)
        {
            var keyed = tables.Values.Where(table => table.Key.Length > 0);
            KeepOnly([.. keyed.Select(table => table with { Columns = [] })]);
        }

        hasSeenRows = true;
    }

    private void Add(SqlTable table)
    {
        tables.Remove(table.Name);
        if (hasSeenRows && tables.Count > Kept)
        {
            KeepOnly([.. tables.Values.TakeLast(Kept)]);
        }

        tables.Add(table.Name, table);
        hasSeenRows = false;
        size = null;
    }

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
