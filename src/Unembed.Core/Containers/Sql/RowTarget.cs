using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>Where the rows of an <c>INSERT</c> or a <c>COPY</c> go.</summary>
/// <param name="Table">The table.</param>
/// <param name="Names">The columns that the statement names; none where it leaves that to the definition.</param>
internal sealed record RowTarget(TableName Table, string[] Names)
{
    public static RowTarget Read(BinaryReader reader) => new(reader.ReadName(), reader.ReadAll(reader.ReadString));

    /// <summary>Takes all of an <c>INSERT</c> that stands before its first row.</summary>
    public static RowTarget? TakeInsert(ref SqlLexer tokens, TableName scope)
    {
        if (!tokens.IsAny("INSERT REPLACE"u8))
        {
            return null;
        }

        while (tokens.IsAny("INSERT REPLACE OR IGNORE ABORT FAIL ROLLBACK DELAYED LOW_PRIORITY HIGH_PRIORITY"u8))
        {
            tokens.Next();
        }

        tokens.Take("INTO"u8);
        var target = TakeTarget(ref tokens, scope);
        tokens.Take("OVERRIDING SYSTEM VALUE"u8);
        return (tokens.Take("VALUES"u8) || tokens.Take("VALUE"u8)) && tokens.Is("("u8) ? target : null;
    }

    /// <summary>Takes a <c>COPY … FROM stdin</c>, but for any options.</summary>
    public static RowTarget? TakeCopy(ref SqlLexer tokens, TableName scope)
    {
        var target = tokens.Take("COPY"u8) ? TakeTarget(ref tokens, scope) : null;
        return tokens.Take("FROM stdin"u8) ? target : null;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteName(Table);
        writer.WriteAll(Names, writer.Write);
    }

    /// <summary>The column of each cell. Some programs leave generated columns out, and do not say so.</summary>
    public SqlColumn[] ColumnsOf(int cells, SqlTable? definition)
    {
        var defined = definition?.Columns ?? [];
        var named = Names.Select(name => definition?.Find(name) ?? SqlColumn.Undefined(name));
        SqlColumn[] columns = Names.Length > 0 ? [.. named]
            : defined.Length == cells ? defined
            : [.. defined.Where(column => !column.Is(ColumnTraits.Generated))];
        return columns.Length == cells
            ? columns
            : [.. Enumerable.Range(1, cells).Select(number => SqlColumn.Undefined($"column {number}"))];
    }

    private static RowTarget? TakeTarget(ref SqlLexer tokens, TableName scope) =>
        tokens.TakeTable(scope) is { } table ? new(table, tokens.TakeColumnList()) : null;
}
