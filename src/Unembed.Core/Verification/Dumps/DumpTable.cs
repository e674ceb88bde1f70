namespace Unembed.Verification.Dumps;

/// <param name="Database">What the last <c>USE</c> or <c>\connect</c> chose.</param>
/// <param name="Schema">What stands before the dot, or what PostgreSQL takes in its place.</param>
/// <param name="Name">The table's own name.</param>
internal sealed record TableId(string Database, string Schema, string Name)
{
    /// <summary>The name as the report gives it, which knows nothing of character sets.</summary>
    public string Written { get; init; } = Name;

    /// <summary>What findings call the table.</summary>
    public string Label =>
        string.Join('.', new[] { Database, Schema == "public" ? "" : Schema, Written }.Where(part => part != ""));
}

/// <param name="Name">Without quotes.</param>
/// <param name="Type">The first word of its type in lower case, or of the type that its domain is based on.</param>
internal sealed record DumpColumn(string Name, string Type)
{
    /// <summary>MySQL's name for the character set that it is declared in.</summary>
    public string Charset { get; init; } = "";

    public bool IsGenerated { get; init; }

    /// <summary>Whether it takes the time of every update that does not assign it.</summary>
    public bool IsAutoUpdated { get; init; }

    public bool IsBinary =>
        Type is "binary" or "varbinary" or "blob" or "tinyblob" or "mediumblob" or "longblob" or "bytea";
}

/// <summary>What a dump says of a table, as far as a script depends on it.</summary>
/// <param name="id">Its name where it is made.</param>
/// <param name="offset">Where in the dump that is.</param>
internal sealed class DumpTable(TableId id, long offset)
{
    public TableId Id => id;

    public long Offset => offset;

    /// <summary>In order, the inherited ones first.</summary>
    public List<DumpColumn> Columns { get; } = [];

    /// <summary>Its own primary and unique keys.</summary>
    public List<string[]> Keys { get; } = [];

    /// <summary>The table that it is a partition of.</summary>
    public DumpTable? Whole { get; set; }

    public bool IsPartitioned { get; set; }

    /// <summary>Only PostgreSQL can have two columns whose names differ in case alone.</summary>
    public DumpColumn? Find(string name) =>
        Columns.Find(column => column.Name == name)
        ?? Columns.Find(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether no two of its rows can agree in these columns.</summary>
    public bool HasKey(IReadOnlyList<DumpColumn> columns)
    {
        var seen = new HashSet<DumpTable>();
        for (var table = this; table is not null && seen.Add(table); table = table.Whole)
        {
            if (table.Keys.Exists(key => key.Select(Find).SequenceEqual(columns)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The column of each cell. Some programs leave generated columns out, and do not say so.</summary>
    /// <param name="names">The columns that the row's statement names, if any.</param>
    /// <param name="cells">How many cells the row has.</param>
    public DumpColumn?[] ColumnsOf(string[] names, int cells)
    {
        var implied = Columns.Count == cells ? Columns : Columns.Where(column => !column.IsGenerated);
        DumpColumn?[] columns = [.. names.Length > 0 ? names.Select(Find) : implied];
        return columns.Length == cells ? columns : new DumpColumn?[cells];
    }
}
