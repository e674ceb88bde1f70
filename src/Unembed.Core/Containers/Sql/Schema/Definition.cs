using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

internal enum DefinitionKind
{
    /// <summary>More about a table or a domain that another statement creates.</summary>
    Addition,
    Table,

    /// <summary>One of PostgreSQL's named types. It is kept as a table of one column, <c>value</c>.</summary>
    Domain,

    /// <summary>One of PostgreSQL's composite types, which can lend a table its columns.</summary>
    RowType,
}

/// <summary>Gives traits to the columns that have these names. A name that is no column's means nothing.</summary>
internal sealed record ColumnRule(ColumnTraits Traits, IReadOnlyList<string> Names);

/// <summary>A column as its own table's statement gives it.</summary>
/// <param name="Column">What its type and its options say.</param>
/// <param name="NamedType">Its type, if that may be a domain.</param>
/// <param name="Source">The expression that generates it, if any.</param>
internal sealed record DefinedColumn(SqlColumn Column, TableName? NamedType, Expression? Source = null);

/// <summary>What one statement says of one table, before other statements are taken into account.</summary>
internal sealed class Definition(TableName name, DefinitionKind kind)
{
    public TableName Name => name;

    public DefinitionKind Kind => kind;

    public List<DefinedColumn> Columns { get; } = [];

    public List<ColumnRule> Rules { get; } = [];

    public List<string> PrimaryKey { get; } = [];

    /// <summary>Those that are made of plain columns, and hold for every row.</summary>
    public List<string[]> UniqueKeys { get; } = [];

    /// <summary>The tables that it inherits from, or is a partition of.</summary>
    public List<TableName> Parents { get; } = [];

    public bool IsPartitioned { get; set; }

    /// <inheritdoc cref="SqlTable.HasLegacyNames"/>
    public bool HasLegacyNames { get; set; }

    public void Give(ColumnTraits traits, params IReadOnlyList<string> names) => Rules.Add(new(traits, names));

    /// <summary>Takes in what a later statement adds.</summary>
    public void Absorb(Definition addition)
    {
        Rules.AddRange(addition.Rules);
        UniqueKeys.AddRange(addition.UniqueKeys);
        Parents.AddRange(addition.Parents);
        if (addition.PrimaryKey.Count > 0)
        {
            PrimaryKey.Clear();
            PrimaryKey.AddRange(addition.PrimaryKey);
        }
    }
}
