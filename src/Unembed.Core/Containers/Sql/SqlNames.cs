using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>Reads the names of tables and columns.</summary>
internal static class SqlNames
{
    /// <summary>Whether the token belongs to an item of a list, and does not end it.</summary>
    public static bool IsInItem(this SqlLexer tokens) => tokens.IsInStatement && !tokens.IsAny(", )"u8);

    public static void SkipItem(this ref SqlLexer tokens)
    {
        while (tokens.IsInItem())
        {
            tokens.SkipTerm();
        }
    }

    /// <param name="tokens">At the name.</param>
    /// <param name="scope">The database and the schema of a name that gives none.</param>
    public static TableName? TakeTable(this ref SqlLexer tokens, TableName scope)
    {
        var schema = scope.Schema;
        var table = tokens.TakeName();
        while (table is not null && tokens.Take("."u8))
        {
            schema = table;
            table = tokens.TakeName();
        }

        return table is null ? null : scope with { Schema = schema, Table = table };
    }

    /// <summary>Takes names in brackets. What follows a name, such as a key's length or order, is passed.</summary>
    public static string[] TakeColumnList(this ref SqlLexer tokens)
    {
        var names = new List<string>();
        for (var goesOn = tokens.Take("("u8); goesOn; goesOn = tokens.Take(","u8))
        {
            names.Add(tokens.TakeName() ?? "");
            tokens.SkipItem();
        }

        return names.Count > 0 && tokens.Take(")"u8) ? [.. names] : [];
    }
}
