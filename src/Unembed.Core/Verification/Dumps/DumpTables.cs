namespace Unembed.Verification.Dumps;

/// <summary>Gathers the tables of a dump from the statements that make and alter them.</summary>
internal sealed class DumpTables(Engine engine)
{
    private readonly Dictionary<(string, string, string), List<DumpTable>> tables = [];
    private readonly Dictionary<(string, string, string), string> domains = [];
    private readonly HashSet<string> databases = [];

    public bool HasManyDatabases => databases.Count > 1;

    /// <summary>The table that a row at this offset goes into. Dumps that were joined can make one twice.</summary>
    public DumpTable? Find(TableId? id, long offset = long.MaxValue) =>
        id is not null && tables.TryGetValue(KeyOf(id), out var made)
            ? made.FindLast(table => table.Offset <= offset) ?? made[0]
            : null;

    public void Add(DumpStatement statement, long offset)
    {
        if (statement.Take("ALTER TABLE"))
        {
            statement.Take("IF EXISTS");
            statement.Take("ONLY");
            Alter(statement, Find(statement.TakeTable()));
            return;
        }

        if (!statement.Take("CREATE"))
        {
            return;
        }

        statement.SkipAny("OR REPLACE GLOBAL LOCAL TEMP TEMPORARY UNLOGGED FOREIGN");
        if (statement.Take("TABLE IF NOT EXISTS") || statement.Take("TABLE"))
        {
            AddTable(statement, offset);
        }
        else if (statement.Take("TYPE"))
        {
            // A table can take its columns from a composite type.
            AddTable(statement, offset, isType: true);
        }
        else if (statement.Take("UNIQUE INDEX"))
        {
            AddIndex(statement);
        }
        else if (statement.Take("DOMAIN") && statement.TakeTable() is { } domain)
        {
            statement.Take("AS");
            domains[KeyOf(domain)] = TakeType(statement);
        }
    }

    private static string? TakeCharset(DumpStatement statement)
    {
        if (!statement.Take("CHARSET") && !statement.Take("CHARACTER SET") && !statement.Take("COLLATE"))
        {
            return null;
        }

        statement.Take("=");
        return statement.TakeName()?.Split('_')[0].ToLowerInvariant();
    }

    /// <summary>SQLite takes a table's name in any case.</summary>
    private (string, string, string) KeyOf(TableId id) =>
        (id.Database, id.Schema, engine == Engine.Sqlite ? id.Name.ToUpperInvariant() : id.Name);

    private void AddTable(DumpStatement statement, long offset, bool isType = false)
    {
        var id = statement.TakeTable();
        if (id is null || (isType && !statement.Take("AS")) || !statement.IsAny("( PARTITION OF"))
        {
            return;
        }

        var table = new DumpTable(id, offset);
        table.Whole = statement.Take("PARTITION OF") ? Find(statement.TakeTable()) : null;
        var lender = statement.Take("OF") ? Find(statement.TakeTable()) : table.Whole;
        table.Columns.AddRange(lender?.Columns ?? []);
        var items = statement.Token;
        var charset = TakeOptions(statement, table);
        statement.Token = items;
        for (var goesOn = statement.Take("("); goesOn; goesOn = statement.Take(","))
        {
            if (!TakeConstraint(statement, table) && statement.TakeName() is { } name)
            {
                AddColumn(statement, table, new DumpColumn(name, TakeType(statement)) { Charset = charset });
            }

            statement.SkipTo(",");
        }

        tables.TryAdd(KeyOf(id), []);
        tables[KeyOf(id)].Add(table);
        if (!isType)
        {
            databases.Add(id.Database);
        }
    }

    /// <returns>The table's character set.</returns>
    private string TakeOptions(DumpStatement statement, DumpTable table)
    {
        var charset = "";
        while (!statement.IsOver)
        {
            if (TakeCharset(statement) is { } named)
            {
                charset = named;
            }
            else if (statement.Take("INHERITS ("))
            {
                TakeParents(statement, table);
            }
            else
            {
                table.IsPartitioned |= statement.Take("PARTITION BY");
                statement.SkipTerm();
            }
        }

        return charset;
    }

    private void TakeParents(DumpStatement statement, DumpTable table)
    {
        do
        {
            var inherited = Find(statement.TakeTable())?.Columns ?? [];
            table.Columns.AddRange(inherited.FindAll(column => !table.Columns.Exists(own => own.Name == column.Name)));
        }
        while (statement.Take(","));
    }

    private string TakeType(DumpStatement statement)
    {
        statement.Take("NATIONAL");
        if (statement.IsAny("PRIMARY UNIQUE AS") || statement.TakeTable() is not { } type)
        {
            return "";
        }

        var word = statement.Take("VARYING") ? "varchar" : type.Name.ToLowerInvariant();
        if (statement.IsAny("("))
        {
            statement.SkipTerm();
        }

        return statement.IsAny("[ ARRAY") ? "array" : domains.GetValueOrDefault(KeyOf(type), word);
    }

    private static void AddColumn(DumpStatement statement, DumpTable table, DumpColumn column)
    {
        while (statement.IsInItem)
        {
            if (TakeCharset(statement) is { } charset)
            {
                column = column with { Charset = charset };
            }
            else if (statement.Take("AS"))
            {
                column = column with { IsGenerated = statement.IsAny("( ROW") };
            }
            else if (statement.Take("ON UPDATE") && statement.IsAny("CURRENT_TIMESTAMP NOW LOCALTIME LOCALTIMESTAMP"))
            {
                column = column with { IsAutoUpdated = true };
            }
            else if (statement.Take("PRIMARY KEY") || statement.Take("UNIQUE"))
            {
                table.Keys.Add([column.Name]);
            }
            else
            {
                statement.SkipTerm();
            }
        }

        if (!table.Columns.Exists(inherited => inherited.Name == column.Name))
        {
            table.Columns.Add(column);
        }
    }

    /// <returns>Whether the item is something other than a column.</returns>
    private bool TakeConstraint(DumpStatement statement, DumpTable table)
    {
        const string Kinds = "PRIMARY UNIQUE FOREIGN CHECK";
        var isNamed = statement.Take("CONSTRAINT");
        if (isNamed && !statement.IsAny(Kinds))
        {
            statement.Next();
        }

        if (statement.IsAny("PRIMARY UNIQUE"))
        {
            statement.SkipTo("(");
            table.Keys.Add(statement.TakeNames());
            return true;
        }

        var isIndex = engine == Engine.MySql && statement.IsAny("KEY INDEX FULLTEXT SPATIAL VECTOR");
        return isNamed || isIndex || statement.IsAny(Kinds) || (engine != Engine.Sqlite && statement.IsAny("LIKE"))
            || statement.Take("PERIOD FOR") || statement.Take("EXCLUDE USING");
    }

    private void AddIndex(DumpStatement statement)
    {
        statement.SkipTo("ON");
        statement.SkipAny("ON ONLY");
        var table = Find(statement.TakeTable());
        statement.SkipTo("(");
        var key = statement.TakeNames();
        statement.SkipTo("WHERE");
        if (!statement.IsAny("WHERE"))
        {
            table?.Keys.Add(key);
        }
    }

    private void Alter(DumpStatement statement, DumpTable? table)
    {
        for (var goesOn = table is not null; goesOn; goesOn = statement.Take(","))
        {
            if (statement.Take("ADD"))
            {
                TakeConstraint(statement, table!);
            }
            else if (statement.Take("ATTACH PARTITION") && Find(statement.TakeTable()) is { } partition)
            {
                partition.Whole = table;
            }

            statement.SkipTo(",");
        }
    }
}
