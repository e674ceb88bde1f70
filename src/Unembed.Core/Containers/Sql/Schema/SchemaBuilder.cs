using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <summary>Puts together what a dump's statements say, until each column has all that bears on it.</summary>
internal sealed class SchemaBuilder(SqlDialect dialect)
{
    private readonly List<Entry> entries = [];
    private readonly Dictionary<TableName, Entry> latest = [];

    /// <summary>A foreign key can name a table before it is made.</summary>
    private readonly Dictionary<TableName, Definition> early = [];

    /// <summary>A table as its own statement gives it.</summary>
    public static SqlTable Alone(Definition table)
    {
        var builder = new SchemaBuilder(SqlDialect.Unknown);
        builder.Add(table, line: 0);
        return Resolve(builder.entries[0], family: builder.entries);
    }

    /// <param name="definition">The next in the dump.</param>
    /// <param name="line">Where it stands.</param>
    public void Add(Definition definition, long line)
    {
        var name = KeyOf(definition.Name);
        if (definition.Kind == DefinitionKind.Addition)
        {
            var known = latest.GetValueOrDefault(name)?.Definition ?? early.GetValueOrDefault(name);
            if (known is null)
            {
                early.Add(name, definition);
            }
            else
            {
                known.Absorb(definition);
            }

            return;
        }

        var entry = new Entry(definition, line, ColumnsOf(definition));
        if (early.Remove(name, out var before))
        {
            definition.Absorb(before);
        }

        entries.Add(entry);
        latest[name] = entry;
    }

    public DumpSchema Build()
    {
        var partitions = entries
            .SelectMany(ParentsOf, (entry, parent) => (Whole: parent, Part: entry))
            .Where(link => link.Whole.Definition.IsPartitioned)
            .ToLookup(link => link.Whole, link => link.Part);
        var tables = entries
            .Where(entry => entry.Definition.Kind == DefinitionKind.Table)
            .Select(entry => new DumpedTable(entry.Line, WithReferencesKnown(Resolve(entry, FamilyOf(entry)))));
        return new DumpSchema(dialect, [.. tables]);

        // A row must obey the tables that its own descends from, and any partition that it may land in.
        List<Entry> FamilyOf(Entry entry) =>
            [.. Reach(entry, ParentsOf).Union(Reach(entry, whole => partitions[whole]))];
    }

    /// <summary>Once all foreign keys have been read, a column that one refers to is marked as keyed.</summary>
    private static SqlTable WithReferencesKnown(SqlTable table) => table with
    {
        Columns = [.. table.Columns.Select(column => column with { Traits = column.Traits & ~ColumnTraits.Referable })],
    };

    /// <summary>An entry, and then all that can be reached from it.</summary>
    private static List<Entry> Reach(Entry first, Func<Entry, IEnumerable<Entry>> next)
    {
        List<Entry> reached = [first];
        HashSet<Entry> seen = [first];
        for (var index = 0; index < reached.Count; index++)
        {
            reached.AddRange(next(reached[index]).Where(seen.Add));
        }

        return reached;
    }

    private static SqlTable Resolve(Entry entry, List<Entry> family)
    {
        var columns = entry.Columns.Select(column => column.Defined.Column.With(column.DomainTraits())).ToArray();
        foreach (var table in family.Select(relative => relative.Definition))
        {
            Give(columns, new ColumnRule(ColumnTraits.Keyed, table.PrimaryKey));
            table.Rules.ForEach(rule => Give(columns, rule));
        }

        // From the last to the first, since MySQL can generate a column from an earlier generated one.
        for (var index = columns.Length - 1; index >= 0; index--)
        {
            if (entry.Columns[index].Defined.Source is { } source)
            {
                Give(columns, new ColumnRule(DemandsOfSources(columns[index], source), source.Names));
            }
        }

        var definition = entry.Definition;
        var wholes = family.Where(relative => relative == entry || relative.Definition.IsPartitioned);
        return new SqlTable(definition.Name, columns, KeyAmong([.. wholes.Select(whole => whole.Definition)], columns))
        {
            IsPartitioned = definition.IsPartitioned,
            HasLegacyNames = entry.Columns.Any(column => column.HasLegacyName) || definition.HasLegacyNames,
        };
    }

    private static void Give(SqlColumn[] columns, ColumnRule rule)
    {
        var named = rule.Names.Contains(Expression.WholeRow)
            ? Enumerable.Range(0, columns.Length)
            : rule.Names.Select(name => SqlTable.IndexOf(columns, name)).Where(index => index >= 0);
        foreach (var index in named)
        {
            columns[index] = columns[index].With(rule.Traits);
        }
    }

    /// <summary>What a generated column demands, it demands of the columns that it is made from.</summary>
    private static ColumnTraits DemandsOfSources(SqlColumn generated, Expression source)
    {
        var mayFail = source.MayFail(mustNotBeNull: generated.Is(ColumnTraits.NotNull));
        if (mayFail || generated.Is(ColumnTraits.Keyed | ColumnTraits.Checked))
        {
            return ColumnTraits.Checked;
        }

        var isLimited = generated.Capacity > 0 || generated.Is(ColumnTraits.Bounded) || source.HasCast;
        return isLimited ? ColumnTraits.Bounded : ColumnTraits.None;
    }

    /// <summary>A generated column is the last choice for a key, since most dumps leave its values out.</summary>
    private static string[] KeyAmong(List<Definition> tables, SqlColumn[] columns)
    {
        string[] primary = [.. tables.Find(table => table.PrimaryKey.Count > 0)?.PrimaryKey ?? []];
        if (primary.Length > 0 && !primary.Any(name => Has(name, ColumnTraits.Generated)))
        {
            return primary;
        }

        return tables.SelectMany(table => table.UniqueKeys).FirstOrDefault(key => key.All(CanIdentify)) ?? primary;

        bool CanIdentify(string name) => Has(name, ColumnTraits.NotNull) && !Has(name, ColumnTraits.Generated);

        bool Has(string name, ColumnTraits trait) =>
            columns.ElementAtOrDefault(SqlTable.IndexOf(columns, name))?.Is(trait) ?? false;
    }

    private IEnumerable<Entry> ParentsOf(Entry entry) => ParentsOf(entry.Definition);

    private IEnumerable<Entry> ParentsOf(Definition table) =>
        table.Parents.Select(name => latest.GetValueOrDefault(KeyOf(name))).OfType<Entry>();

    /// <summary>The inherited columns come first, and keep their types if the table names them again.</summary>
    private List<LinkedColumn> ColumnsOf(Definition table) =>
    [
        .. ParentsOf(table).SelectMany(parent => parent.Columns)
            .Concat(table.Columns.Select(column => Link(column, table)))
            .DistinctBy(column => column.Defined.Column.Name),
    ];

    private LinkedColumn Link(DefinedColumn column, Definition table)
    {
        var type = column.NamedType is null ? null : latest.GetValueOrDefault(column.NamedType);
        if (type is not { Definition.Kind: DefinitionKind.Domain, Columns: [var value] })
        {
            return new LinkedColumn(column, [], table.HasLegacyNames);
        }

        var typed = column with { Column = ColumnTypes.InDomain(column.Column, value.Defined.Column) };
        return new LinkedColumn(typed, [type.Definition, .. value.Domains], table.HasLegacyNames);
    }

    /// <summary>SQLite takes a table's name in any case.</summary>
    private TableName KeyOf(TableName name) =>
        dialect == SqlDialect.Sqlite ? name with { Table = name.Table.ToUpperInvariant() } : name;

    private sealed class Entry(Definition definition, long line, List<LinkedColumn> columns)
    {
        public Definition Definition => definition;

        public long Line => line;

        public List<LinkedColumn> Columns => columns;
    }

    /// <param name="Defined">The column, with the type that its domain is based on.</param>
    /// <param name="Domains">Its domain and those below it, whose checks can still be added to.</param>
    /// <param name="HasLegacyName">Whether the table that defines it has such names.</param>
    private sealed record LinkedColumn(DefinedColumn Defined, Definition[] Domains, bool HasLegacyName)
    {
        public ColumnTraits DomainTraits() => Domains
            .SelectMany(domain => domain.Rules)
            .Where(rule => rule.Names.Contains("value"))
            .Aggregate(ColumnTraits.None, (traits, rule) => traits | rule.Traits);
    }
}
