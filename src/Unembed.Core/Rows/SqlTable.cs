namespace Unembed.Rows;

/// <summary>A table, with all that its types, its rules and its relatives mean for each column.</summary>
/// <param name="Name">The table.</param>
/// <param name="Columns">In order, inherited ones included.</param>
/// <param name="Key">The primary key, or else a unique key that cannot be NULL; empty where it has neither.</param>
internal sealed record SqlTable(TableName Name, SqlColumn[] Columns, string[] Key)
{
    /// <summary>Whether its rows are in fact those of its partitions.</summary>
    public bool IsPartitioned { get; init; }

    /// <summary>
    /// Whether its names were not in UTF-8. They were then read as Windows-1252, which keeps the bytes.
    /// </summary>
    public bool HasLegacyNames { get; init; }

    /// <summary>Only PostgreSQL can have two columns whose names differ in case alone.</summary>
    public static int IndexOf(SqlColumn[] columns, string name)
    {
        var exact = Array.FindIndex(columns, column => column.Name == name);
        return exact >= 0
            ? exact
            : Array.FindIndex(columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public SqlColumn? Find(string column) => Columns.ElementAtOrDefault(IndexOf(Columns, column));
}
