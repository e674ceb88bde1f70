using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <summary>Reads the columns and constraints of one statement into a table's definition.</summary>
/// <param name="table">The statement's own table.</param>
/// <param name="scope">The database and the schema of a name that gives none.</param>
internal sealed class TableItems(Definition table, TableName scope)
{
    /// <summary>The table's definition, and what its foreign keys mean for other tables.</summary>
    public List<Definition> Definitions { get; } = [table];

    /// <summary>MySQL's character set for the columns that name none.</summary>
    public string Charset { get; init; } = "";

    /// <summary>Only MySQL reserves <c>KEY</c> and <c>INDEX</c>. Elsewhere they are common names of columns.</summary>
    public static bool IsConstraint(SqlLexer tokens) =>
        tokens.IsAny("CONSTRAINT PRIMARY UNIQUE FOREIGN CHECK"u8)
        || (tokens.Syntax.Dialect != SqlDialect.Sqlite && tokens.Is("LIKE"u8))
        || (tokens.Syntax.Dialect == SqlDialect.MySql && tokens.IsAny("KEY INDEX FULLTEXT SPATIAL VECTOR"u8))
        || tokens.Take("PERIOD FOR"u8)
        || tokens.Take("EXCLUDE USING"u8)
        || tokens.Take("EXCLUDE ("u8);

    /// <summary>
    /// Takes a character set or a collation, and gives the character set. Otherwise it takes nothing.
    /// </summary>
    public static string? TakeCharset(ref SqlLexer tokens)
    {
        var isCharset = tokens.Take("CHARSET"u8) || tokens.Take("CHARACTER SET"u8) || tokens.Take("COLLATE"u8);
        if (!isCharset)
        {
            return null;
        }

        tokens.Take("="u8);
        var name = tokens.TakeName()?.Split('_')[0].ToLowerInvariant() ?? "";

        // MariaDB's uca1400 collations need not name a character set.
        var isName = name.All(char.IsAsciiLetterOrDigit) && name != "uca1400";
        return tokens.Syntax.Dialect == SqlDialect.MySql && isName ? name : "";
    }

    public void TakeConstraint(ref SqlLexer tokens)
    {
        if (tokens.Take("CONSTRAINT"u8) && !tokens.IsAny("PRIMARY UNIQUE FOREIGN CHECK"u8))
        {
            tokens.TakeName();
        }

        if (tokens.Take("PRIMARY KEY"u8))
        {
            SkipToBracket(ref tokens);
            table.PrimaryKey.AddRange(tokens.TakeColumnList());
            TakeIncluded(ref tokens);
        }
        else if (tokens.IsAny("UNIQUE KEY INDEX"u8))
        {
            TakeIndex(ref tokens, isUnique: tokens.Is("UNIQUE"u8));
        }
        else if (tokens.IsAny("FOREIGN EXCLUDE"u8))
        {
            SkipToBracket(ref tokens);
            table.Give(ColumnTraits.Keyed, Expression.TakeTerm(ref tokens).Names);
        }

        while (tokens.IsInItem())
        {
            TakeClause(ref tokens, column: null);
        }
    }

    /// <summary>Takes an index, from anywhere before its list of columns.</summary>
    public void TakeIndex(ref SqlLexer tokens, bool isUnique)
    {
        // PostgreSQL's other kinds of index take a value of any length.
        var isTree = tokens.Take("USING btree"u8) || !tokens.Is("USING"u8);
        SkipToBracket(ref tokens);
        var list = tokens;
        var hasOnlyColumns = HasOnlyColumns(tokens, mayHavePrefixes: isUnique);
        var entry = Expression.TakeTerm(ref tokens);
        TakeIncluded(ref tokens);
        while (tokens.IsInItem() && !tokens.Is("WHERE"u8))
        {
            tokens.SkipTerm();
        }

        var condition = tokens.Take("WHERE"u8) ? Expression.TakeRest(ref tokens) : null;
        if (!isUnique)
        {
            table.Give(DemandsOfIndex(entry, tokens.Syntax.Dialect, isTree, hasOnlyColumns), entry.Names);
            return;
        }

        table.Give(ColumnTraits.Keyed, entry.Names);
        if (condition is not null)
        {
            table.Rules.AddRange(Conditions.OfUniqueIndex(condition));
        }
        else if (hasOnlyColumns)
        {
            table.UniqueKeys.Add(list.TakeColumnList());
        }
    }

    /// <param name="tokens">At the column's type.</param>
    /// <param name="name">The column's name.</param>
    public DefinedColumn TakeColumn(ref SqlLexer tokens, string name)
    {
        var defined = ColumnTypes.Read(tokens, name, scope);
        var charset = Charset;
        Expression? source = null;
        var traits = ColumnTraits.None;
        while (tokens.IsInItem())
        {
            if (TakeCharset(ref tokens) is { } named)
            {
                charset = named;
            }
            else if (tokens.Take("AS"u8))
            {
                traits |= tokens.IsAny("( ROW"u8) ? ColumnTraits.Generated : ColumnTraits.None;
                source = tokens.Is("("u8) ? Expression.TakeTerm(ref tokens) : source;
            }
            else if (tokens.Take("ON UPDATE"u8))
            {
                var isTime = tokens.IsAny("CURRENT_TIMESTAMP NOW LOCALTIME LOCALTIMESTAMP"u8);
                traits |= isTime ? ColumnTraits.AutoUpdated : ColumnTraits.None;
            }
            else
            {
                TakeClause(ref tokens, name);
            }
        }

        var holdsText = !defined.Column.Is(ColumnTraits.Binary | ColumnTraits.Json);
        var column = defined.Column.With(traits) with { Charset = holdsText ? charset : "" };
        return defined with { Column = column, Source = source };
    }

    /// <summary>An entry of PostgreSQL's ordinary index holds 2,704 bytes, which its columns share.</summary>
    private static ColumnTraits DemandsOfIndex(Expression entry, SqlDialect dialect, bool isTree, bool hasOnlyColumns)
    {
        if (entry.MayFail(mustNotBeNull: false))
        {
            return ColumnTraits.Checked;
        }

        if (entry.HasCast || (dialect == SqlDialect.Postgres && isTree))
        {
            return ColumnTraits.Bounded;
        }

        return dialect == SqlDialect.MySql && hasOnlyColumns ? ColumnTraits.Referable : ColumnTraits.None;
    }

    private static void SkipToBracket(ref SqlLexer tokens)
    {
        while (tokens.IsInItem() && !tokens.Is("("u8))
        {
            tokens.SkipTerm();
        }
    }

    /// <summary>
    /// Whether no item of an index is an expression. In MySQL, <c>name(20)</c> is the start of a column.
    /// </summary>
    private static bool HasOnlyColumns(SqlLexer tokens, bool mayHavePrefixes)
    {
        for (var goesOn = tokens.Take("("u8); goesOn; goesOn = tokens.Take(","u8))
        {
            if (tokens.TakeName() is null)
            {
                return false;
            }

            if (mayHavePrefixes && tokens.Syntax.Dialect == SqlDialect.MySql && tokens.Is("("u8))
            {
                tokens.SkipTerm();
            }

            // An order, a collation or an operator class.
            while (tokens.Kind is SqlToken.Word or SqlToken.QuotedName || tokens.Is("."u8))
            {
                tokens.Next();
            }
        }

        return tokens.Is(")"u8);
    }

    /// <summary>Takes the next clause of a column or a constraint, or else the next term.</summary>
    private void TakeClause(ref SqlLexer tokens, string? column)
    {
        string[] own = column is null ? [] : [column];
        if (tokens.Take("CHECK"u8))
        {
            table.Rules.AddRange(Conditions.OfCheck(Expression.TakeTerm(ref tokens)));
        }
        else if (tokens.Take("REFERENCES"u8))
        {
            table.Give(ColumnTraits.Keyed, own);
            TakeReference(ref tokens);
        }
        else if (column is not null && tokens.Take("PRIMARY KEY"u8))
        {
            table.PrimaryKey.Add(column);
        }
        else if (column is not null && tokens.Take("UNIQUE"u8))
        {
            table.Give(ColumnTraits.Keyed, own);
            table.UniqueKeys.Add(own);
        }
        else if (tokens.Take("NOT NULL"u8))
        {
            table.Give(ColumnTraits.NotNull, own);
        }
        else
        {
            tokens.SkipTerm();
        }
    }

    private void TakeIncluded(ref SqlLexer tokens)
    {
        if (tokens.Take("INCLUDE"u8))
        {
            table.Give(ColumnTraits.Bounded, tokens.TakeColumnList());
        }
    }

    private void TakeReference(ref SqlLexer tokens)
    {
        if (tokens.TakeTable(scope) is { } name)
        {
            var other = new Definition(name, DefinitionKind.Addition);
            other.Give(ColumnTraits.Keyed, tokens.TakeColumnList());
            Definitions.Add(other);
        }
    }
}
