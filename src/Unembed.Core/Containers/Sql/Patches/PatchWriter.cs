using System.Buffers;

namespace Unembed.Containers.Sql.Patches;

/// <summary>Turns the changed rows of a whole dump into its patch and its undo file.</summary>
internal sealed class PatchWriter(DumpSchema schema, Stream patchFile, Stream undoFile)
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("-.0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz");

    private readonly PatchScript patch = PatchScript.For(schema.Dialect, patchFile);
    private readonly PatchScript undo = PatchScript.For(schema.Dialect, undoFile);
    private readonly OrderedDictionary<(TableName Table, string Cause), (long Line, long Rows)> leftOut = [];

    /// <summary>A finding for each table that has rows which the patch cannot reach.</summary>
    public IEnumerable<(TableName Table, Finding Finding)> Findings => leftOut.Select(pair =>
        (pair.Key.Table, SqlFindings.NotPatched(pair.Key.Cause, pair.Value.Rows, pair.Value.Line)));

    public async Task WriteAsync(IAsyncEnumerable<RowChange> rows, CancellationToken cancellation)
    {
        patch.Comment("Written by Unembed. Put the files in place first: this points the site at them.");
        undo.Comment("Written by Unembed. This embeds again what the patch of the same name replaced.");
        foreach (var script in new[] { patch, undo })
        {
            script.Comment("A cell that holds neither the old value nor the new is left alone, and listed as spared.");
        }

        await foreach (var row in rows.WithCancellation(cancellation))
        {
            // Of one database, the dump may be applied to a copy under another name. The client chooses.
            var scope = row.Session.Scope with { Database = schema.HasManyDatabases ? row.Target.Table.Database : "" };
            var session = row.Session with { Scope = scope };
            foreach (var update in UpdatesOf(row with { Session = session }))
            {
                await patch.AddAsync(session, update, cancellation);
                await undo.AddAsync(session, update.Reversed(), cancellation);
            }
        }

        await patch.CompleteAsync(cancellation);
        await undo.CompleteAsync(cancellation);
    }

    /// <summary>Clients read backslashes and line ends before the server sees the quotes around them.</summary>
    private static bool IsSafe(string name) =>
        name != "" && !name.Any(letter => letter == '\\' || char.IsControl(letter));

    private static bool HasSafeNames(SqlSession session, SqlTable table)
    {
        var database = session.Scope.Database;
        var isSafeDatabase = session.Syntax.Dialect == SqlDialect.Postgres
            ? !database.AsSpan().ContainsAnyExcept(Plain)
            : database == "" || IsSafe(database);
        return isSafeDatabase
            && !session.Charset.AsSpan().ContainsAnyExcept(Plain)
            && table.Name.Parts.Concat(table.Columns.Select(column => column.Name)).All(IsSafe);
    }

    private List<CellUpdate> UpdatesOf(RowChange row)
    {
        var table = schema.Find(row.Target.Table) ?? new SqlTable(row.Target.Table, [], []);
        if (schema.Dialect == SqlDialect.Postgres)
        {
            // A definition leaves out the columns that its table inherits.
            var inherited = row.Target.Names.Except(table.Columns.Select(column => column.Name));
            table = table with { Columns = [.. table.Columns, .. inherited.Select(name => new SqlColumn(name))] };
        }

        var columns = row.Target.ColumnsOf(row.Cells.Length, table);
        var key = table.Key.Select(name => SqlTable.IndexOf(columns, name)).ToList();
        if (ObstacleTo(row, table, columns, key) is { } cause)
        {
            var (line, rows) = leftOut.GetValueOrDefault((table.Name, cause), (row.Line, 0));
            leftOut[(table.Name, cause)] = (line, rows + 1);
            return [];
        }

        (SqlColumn, SqlValue)[] values = [.. key.Select(index => (columns[index], row.Cells[index]))];
        return
        [
            .. from change in row.Changes
               where !columns[change.Index].Is(ColumnTraits.Generated)
               let before = row.Cells[change.Index]
               let after = before with { Bytes = change.After }
               select new CellUpdate(table, values, columns[change.Index], before, after),
        ];
    }

    private string? ObstacleTo(RowChange row, SqlTable table, SqlColumn[] columns, List<int> key) => table switch
    {
        _ when schema.Dialect == SqlDialect.Unknown =>
            "The dump does not show its dialect. Name it with --format mysql, postgres or sqlite.",
        { Columns: [] } =>
            "The dump does not define the table, so its key is unknown. Dump the structure with the data.",
        { Key: [] } => "The table has no primary key by which to find them. Add one, and dump again.",
        _ when row.Changes.Any(change => table.Find(columns[change.Index].Name) is null) =>
            "Their values do not match the columns that the dump defines.",
        _ when key.Any(index => index < 0 || row.Cells[index].Kind == CellKind.Expression) =>
            "The dump does not give their key as a plain value.",
        _ when row.Changes.Any(change => key.Contains(change.Index)) => "Their key itself was changed.",
        _ when schema.Dialect == SqlDialect.MySql && !MySqlScript.CanGuard(row.Session) =>
            "The dump's character set is not known. Dump again with --default-character-set=utf8mb4.",
        _ when !HasSafeNames(row.Session, table) =>
            "A name in the dump has characters that a client could take for a command.",
        _ => null,
    };
}

/// <summary>All that a dump says of its tables, wherever it says it.</summary>
internal sealed class DumpSchema
{
    private readonly Dictionary<TableName, SqlTable> tables = [];
    private readonly HashSet<string> databases = [];

    public SqlDialect Dialect { get; private set; }

    public bool HasManyDatabases => databases.Count > 1;

    public SqlTable? Find(TableName name) => tables.GetValueOrDefault(name);

    /// <param name="slice">What <see cref="DumpChanges.SchemaToBytes"/> gave for the next slice.</param>
    public void Add(byte[] slice)
    {
        var (dialect, statements) = DumpChanges.ReadSchema(slice);
        Dialect = dialect == SqlDialect.Unknown ? Dialect : dialect;
        foreach (var table in statements)
        {
            var addsKey = table.Columns.Length == 0;
            tables[table.Name] = addsKey && Find(table.Name) is { } defined ? defined with { Key = table.Key } : table;
            databases.Add(table.Name.Database);
        }
    }
}
