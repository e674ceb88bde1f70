namespace Unembed.Rows;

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

