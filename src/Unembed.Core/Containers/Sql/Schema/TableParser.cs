using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <summary>Reads the statements that make or alter tables, indexes and types.</summary>
internal static class TableParser
{
    private static ReadOnlySpan<byte> CreateOptions => "OR REPLACE GLOBAL LOCAL TEMP TEMPORARY UNLOGGED FOREIGN"u8;

    /// <returns>What the statement says of each table. For most statements, that is nothing.</returns>
    public static List<Definition> Parse(SqlLexer tokens, TableName scope)
    {
        if (tokens.Take("ALTER TABLE"u8) || tokens.Take("ALTER DOMAIN"u8))
        {
            return ParseAlter(tokens, scope);
        }

        if (!tokens.Take("CREATE"u8))
        {
            return [];
        }

        while (tokens.IsAny(CreateOptions))
        {
            tokens.Next();
        }

        if (tokens.Take("TABLE IF NOT EXISTS"u8) || tokens.Take("TABLE"u8))
        {
            return ParseTable(tokens, scope, DefinitionKind.Table);
        }

        if (tokens.Take("TYPE"u8))
        {
            return ParseTable(tokens, scope, DefinitionKind.RowType);
        }

        return tokens.Take("DOMAIN"u8) ? ParseDomain(tokens, scope) : ParseIndex(tokens, scope);
    }

    private static List<Definition> ParseTable(SqlLexer tokens, TableName scope, DefinitionKind kind)
    {
        if (tokens.TakeTable(scope) is not { } name)
        {
            return [];
        }

        var table = new Definition(name, kind);
        var hasList = (kind == DefinitionKind.Table || tokens.Take("AS"u8)) && tokens.Is("("u8);
        var borrowsColumns = tokens.Take("PARTITION OF"u8) || tokens.Take("OF"u8);
        if (borrowsColumns && tokens.TakeTable(scope) is { } lender)
        {
            table.Parents.Add(lender);
        }
        else if (!hasList)
        {
            return [];
        }

        var items = new TableItems(table, scope) { Charset = ReadOptions(tokens, table, scope) };
        for (var goesOn = tokens.Take("("u8); goesOn; goesOn = tokens.Take(","u8))
        {
            if (TableItems.IsConstraint(tokens))
            {
                items.TakeConstraint(ref tokens);
            }
            else if (tokens.TakeName() is { } column)
            {
                table.Columns.Add(items.TakeColumn(ref tokens, column));
            }
        }

        table.HasLegacyNames = tokens.HasTakenLegacyName;
        return items.Definitions;
    }

    /// <summary>Reads what follows a table's columns.</summary>
    /// <returns>Its character set.</returns>
    private static string ReadOptions(SqlLexer tokens, Definition table, TableName scope)
    {
        var charset = "";
        while (tokens.IsInStatement)
        {
            if (TableItems.TakeCharset(ref tokens) is { } named)
            {
                charset = named;
            }
            else if (tokens.Take("INHERITS ("u8))
            {
                while (tokens.TakeTable(scope) is { } parent)
                {
                    table.Parents.Add(parent);
                    tokens.Take(","u8);
                }
            }
            else if (tokens.Take("PARTITION BY"u8))
            {
                table.IsPartitioned = true;
                while (tokens.Kind == SqlToken.Word)
                {
                    tokens.Next();
                }

                table.Give(ColumnTraits.Keyed, Expression.TakeTerm(ref tokens).Names);
            }
            else
            {
                tokens.SkipTerm();
            }
        }

        return charset;
    }

    private static List<Definition> ParseDomain(SqlLexer tokens, TableName scope)
    {
        if (tokens.TakeTable(scope) is not { } name)
        {
            return [];
        }

        tokens.Take("AS"u8);
        var domain = new Definition(name, DefinitionKind.Domain);
        domain.Columns.Add(new TableItems(domain, scope).TakeColumn(ref tokens, "value"));
        return [domain];
    }

    private static List<Definition> ParseIndex(SqlLexer tokens, TableName scope)
    {
        var isUnique = tokens.Take("UNIQUE"u8);
        if (!tokens.Take("INDEX"u8))
        {
            return [];
        }

        while (tokens.IsInStatement && !tokens.Take("ON"u8))
        {
            tokens.Next();
        }

        tokens.Take("ONLY"u8);
        if (tokens.TakeTable(scope) is not { } name)
        {
            return [];
        }

        var items = new TableItems(new Definition(name, DefinitionKind.Addition), scope);
        items.TakeIndex(ref tokens, isUnique);
        return items.Definitions;
    }

    private static List<Definition> ParseAlter(SqlLexer tokens, TableName scope)
    {
        tokens.Take("IF EXISTS"u8);
        tokens.Take("ONLY"u8);
        if (tokens.TakeTable(scope) is not { } name)
        {
            return [];
        }

        var items = new TableItems(new Definition(name, DefinitionKind.Addition), scope);
        do
        {
            TakeAlteration(ref tokens, items, scope);
            tokens.SkipItem();
        }
        while (tokens.Take(","u8));

        return items.Definitions;
    }

    private static void TakeAlteration(ref SqlLexer tokens, TableItems items, TableName scope)
    {
        var table = items.Definitions[0];
        if (tokens.Take("ATTACH PARTITION"u8) && tokens.TakeTable(scope) is { } partition)
        {
            items.Definitions.Add(new Definition(partition, DefinitionKind.Addition) { Parents = { table.Name } });
        }
        else if (tokens.Take("INHERIT"u8) && tokens.TakeTable(scope) is { } parent)
        {
            table.Parents.Add(parent);
        }
        else if (tokens.Take("ADD"u8) && TableItems.IsConstraint(tokens))
        {
            items.TakeConstraint(ref tokens);
        }
        else if (tokens.IsAny("MODIFY CHANGE ALTER"u8))
        {
            TakeNewType(ref tokens, items);
        }
    }

    /// <summary>A column's rows must suit its first type and its later one.</summary>
    private static void TakeNewType(ref SqlLexer tokens, TableItems items)
    {
        var table = items.Definitions[0];
        var isRenamed = tokens.Is("CHANGE"u8);
        var needsKeyword = tokens.Is("ALTER"u8);
        tokens.Next();
        tokens.Take("COLUMN"u8);
        if (tokens.TakeName() is not { } name)
        {
            return;
        }

        if (tokens.Take("SET NOT NULL"u8))
        {
            table.Give(ColumnTraits.NotNull, name);
            return;
        }

        if (isRenamed)
        {
            tokens.TakeName();
        }

        if (!needsKeyword || tokens.Take("TYPE"u8) || tokens.Take("SET DATA TYPE"u8))
        {
            var column = items.TakeColumn(ref tokens, name).Column;
            var limit = column.Capacity > 0 ? ColumnTraits.Bounded : ColumnTraits.None;
            table.Give(limit | (column.Traits & ColumnTraits.Typed), name);
        }
    }
}
