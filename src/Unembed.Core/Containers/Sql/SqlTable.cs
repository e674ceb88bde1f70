namespace Unembed.Containers.Sql;

/// <param name="Database">What the last <c>USE</c> or <c>\connect</c> chose; empty before the first.</param>
/// <param name="Schema">What stands before the dot, or what PostgreSQL takes in its place.</param>
/// <param name="Table">The table's own name.</param>
internal sealed record TableName(string Database, string Schema, string Table)
{
    /// <summary>PostgreSQL's default schema.</summary>
    public const string Public = "public";

    /// <summary>The parts by which its owner would call it.</summary>
    public string[] Parts => [.. new[] { Database, Schema == Public ? "" : Schema }.Where(part => part != ""), Table];

    /// <summary>Whether the CMS fills the table by itself, and throws its rows away.</summary>
    public bool IsCacheOrSessions()
    {
        var name = Table.ToLowerInvariant();
        var words = name.Split('_');
        var isDrupalField = words.Contains("") || words.Contains("field");
        return !isDrupalField && (words.Contains("cache") || words[^1] is "session" or "sessions");
    }

    public override string ToString() => string.Join('.', Parts);
}

[Flags]
internal enum ColumnTraits
{
    None = 0,

    /// <summary>It holds bytes, which no character set converts.</summary>
    Binary = 1,

    /// <summary>Its type is JSON.</summary>
    Json = 2,
    Generated = 4,

    /// <summary>It takes the time of every update that does not assign it.</summary>
    AutoUpdated = 8,

    /// <summary>It stores its text in UTF-8.</summary>
    Utf8 = 16,

    /// <summary>Its type is <c>bit</c>.</summary>
    Bits = 32,

    /// <summary>Its type is <c>float</c>, which in MySQL has single precision.</summary>
    Float = 64,
}

/// <param name="Name">Without quotes.</param>
/// <param name="Traits">What its definition says.</param>
/// <param name="Capacity">How many characters fit, where its type gives few; otherwise 0.</param>
internal sealed record SqlColumn(string Name, ColumnTraits Traits = ColumnTraits.None, int Capacity = 0)
{
    public bool Is(ColumnTraits trait) => (Traits & trait) != 0;
}

/// <summary>What a <c>CREATE TABLE</c> says, or an <c>ALTER TABLE</c> adds.</summary>
/// <param name="Name">The table.</param>
/// <param name="Columns">In order; none for an <c>ALTER TABLE</c>.</param>
/// <param name="Key">The columns of the primary key; none where the statement gives none.</param>
internal sealed record SqlTable(TableName Name, SqlColumn[] Columns, string[] Key)
{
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
