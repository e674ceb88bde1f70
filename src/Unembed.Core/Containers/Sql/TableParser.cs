using System.Buffers.Text;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Reads the names of tables and columns, and what a dump's statements say about them.</summary>
internal static class TableParser
{
    private static ReadOnlySpan<byte> BinaryTypes => "blob tinyblob mediumblob longblob binary varbinary bytea"u8;

    private static ReadOnlySpan<byte> CreateOptions => "OR REPLACE GLOBAL LOCAL TEMP TEMPORARY UNLOGGED FOREIGN"u8;

    /// <param name="tokens">At the name.</param>
    /// <param name="scope">The database and the schema of a name that gives none.</param>
    public static TableName? TakeTable(ref SqlLexer tokens, TableName scope)
    {
        var (schema, table) = (scope.Schema, tokens.TakeName());
        while (table is not null && tokens.Take("."u8))
        {
            (schema, table) = (table, tokens.TakeName());
        }

        return table is null ? null : scope with { Schema = schema, Table = table };
    }

    /// <summary>Takes names in brackets. What follows a name, such as a key's length or order, is passed.</summary>
    public static string[] TakeColumnList(ref SqlLexer tokens)
    {
        var names = new List<string>();
        for (var goesOn = tokens.Take("("u8); goesOn; goesOn = tokens.Take(","u8))
        {
            names.Add(tokens.TakeName() ?? "");
            while (IsInItem(tokens))
            {
                tokens.SkipTerm();
            }
        }

        return names.Count > 0 && tokens.Take(")"u8) ? [.. names] : [];
    }

    /// <summary>
    /// Gives <see langword="null"/> for a statement that neither defines a table nor adds its primary key.
    /// </summary>
    public static SqlTable? Parse(SqlLexer tokens, TableName scope) =>
        tokens.Take("CREATE"u8) ? ParseCreate(tokens, scope)
        : tokens.Take("ALTER TABLE"u8) ? ParseAlter(tokens, scope)
        : null;

    private static bool IsInItem(SqlLexer tokens) => tokens.IsInStatement && !tokens.IsAny(", )"u8);

    private static SqlTable? ParseCreate(SqlLexer tokens, TableName scope)
    {
        while (tokens.IsAny(CreateOptions))
        {
            tokens.Next();
        }

        var isTable = tokens.Take("TABLE IF NOT EXISTS"u8) || tokens.Take("TABLE"u8);
        if (!isTable || TakeTable(ref tokens, scope) is not { } name || !tokens.Is("("u8))
        {
            return null;
        }

        var (columns, key, isUtf8) = (new List<SqlColumn>(), new List<string>(), HasUtf8Default(tokens));
        do
        {
            tokens.Next();
            if (IsConstraint(tokens))
            {
                key.AddRange(TakeConstraint(ref tokens));
            }
            else if (tokens.TakeName() is { } column)
            {
                columns.Add(TakeColumn(ref tokens, column, isUtf8, key));
            }
        }
        while (tokens.Is(","u8));

        return new SqlTable(name, [.. columns], [.. key]);
    }

    private static SqlTable? ParseAlter(SqlLexer tokens, TableName scope)
    {
        tokens.Take("IF EXISTS"u8);
        tokens.Take("ONLY"u8);
        if (TakeTable(ref tokens, scope) is not { } name)
        {
            return null;
        }

        for (; tokens.IsInStatement; tokens.SkipTerm())
        {
            if (tokens.Take("ADD"u8) && TakeConstraint(ref tokens) is { Length: > 0 } key)
            {
                return new SqlTable(name, [], key);
            }
        }

        return null;
    }

    /// <summary>Only MySQL reserves <c>KEY</c> and <c>INDEX</c>. Elsewhere they are common names of columns.</summary>
    private static bool IsConstraint(SqlLexer tokens) =>
        tokens.IsAny("CONSTRAINT PRIMARY UNIQUE FOREIGN CHECK"u8)
        || (tokens.Syntax.Dialect != SqlDialect.Sqlite && tokens.Is("LIKE"u8))
        || (tokens.Syntax.Dialect == SqlDialect.MySql && tokens.IsAny("KEY INDEX FULLTEXT SPATIAL VECTOR"u8))
        || tokens.Take("PERIOD FOR"u8)
        || tokens.Take("EXCLUDE USING"u8);

    /// <returns>Its columns, if it is a primary key.</returns>
    private static string[] TakeConstraint(ref SqlLexer tokens)
    {
        var (key, isPrimary) = (Array.Empty<string>(), false);
        while (IsInItem(tokens))
        {
            if (isPrimary && tokens.Is("("u8))
            {
                (key, isPrimary) = (TakeColumnList(ref tokens), false);
            }
            else if (tokens.Take("PRIMARY KEY"u8))
            {
                isPrimary = true;
            }
            else
            {
                tokens.SkipTerm();
            }
        }

        return key;
    }

    private static SqlColumn TakeColumn(ref SqlLexer tokens, string name, bool isUtf8, List<string> key)
    {
        var traits = tokens.IsAny(BinaryTypes) ? ColumnTraits.Binary
            : tokens.IsAny("json jsonb"u8) ? ColumnTraits.Json
            : tokens.Is("bit"u8) ? ColumnTraits.Bits
            : tokens.Is("float"u8) ? ColumnTraits.Float
            : ColumnTraits.None;
        var capacity = CapacityOf(tokens);
        while (IsInItem(tokens))
        {
            if (tokens.Take("PRIMARY KEY"u8))
            {
                key.Add(name);
            }
            else if (tokens.Take("CHARACTER SET"u8))
            {
                isUtf8 = tokens.Token.StartsWithIgnoreCase("utf8"u8);
            }
            else if (tokens.Take("AS"u8))
            {
                traits |= tokens.IsAny("( ROW"u8) ? ColumnTraits.Generated : ColumnTraits.None;
            }
            else if (tokens.Take("ON UPDATE"u8))
            {
                var isTime = tokens.IsAny("CURRENT_TIMESTAMP NOW LOCALTIME LOCALTIMESTAMP"u8);
                traits |= isTime ? ColumnTraits.AutoUpdated : ColumnTraits.None;
            }
            else
            {
                tokens.SkipTerm();
            }
        }

        var storesUtf8 = traits.HasFlag(ColumnTraits.Json) || (isUtf8 && !traits.HasFlag(ColumnTraits.Binary));
        return new SqlColumn(name, storesUtf8 ? traits | ColumnTraits.Utf8 : traits, capacity);
    }

    /// <summary>SQLite ignores the length of a type.</summary>
    private static int CapacityOf(SqlLexer type)
    {
        if (type.Syntax.Dialect == SqlDialect.MySql && type.IsAny("tinytext tinyblob text blob"u8))
        {
            return type.IsAny("text blob"u8) ? ushort.MaxValue : byte.MaxValue;
        }

        var hasLength = type.Take("varchar ("u8) || type.Take("varbinary ("u8) || type.Take("char ("u8)
            || type.Take("character varying ("u8);
        var isEnforced = hasLength && type.Syntax.Dialect != SqlDialect.Sqlite;
        return isEnforced && Utf8Parser.TryParse(type.Token, out int length, out _) ? length : 0;
    }

    /// <param name="tokens">At the bracket that the table's options follow.</param>
    private static bool HasUtf8Default(SqlLexer tokens)
    {
        for (; tokens.IsInStatement; tokens.SkipTerm())
        {
            if (tokens.Take("CHARSET"u8) || tokens.Take("CHARACTER SET"u8))
            {
                tokens.Take("="u8);
                return tokens.Token.StartsWithIgnoreCase("utf8"u8);
            }
        }

        return false;
    }
}
