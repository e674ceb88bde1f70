using System.Buffers;
using Unembed.Containers.Sql.Schema;
using Unembed.Payloads;
using Unembed.Rows;
using Unembed.Rows.Scripts;

namespace Unembed.Containers.Sql.Patches;

/// <summary>Turns the changed rows of a whole dump into its patch and its undo file.</summary>
internal sealed class PatchWriter(DumpSchema schema, Stream patchFile, Stream undoFile)
{
    private const int FormatVersion = 2;

    private static readonly SearchValues<char> Plain =
        SearchValues.Create("-.0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz");

    private static readonly KeyPart Missing = new(SqlColumn.Undefined(""), SqlValue.Unknown);

    private readonly UpdateScript patch = UpdateScript.For(schema.Dialect, patchFile);
    private readonly UpdateScript undo = UpdateScript.For(schema.Dialect, undoFile);
    private readonly OrderedDictionary<(TableName Table, string Cause), LeftOut> leftOut = [];

    /// <summary>By how many bytes the patch makes the database's values smaller.</summary>
    public long Gain { get; private set; }

    /// <summary>A finding for each table that has rows which the patch cannot reach.</summary>
    public IEnumerable<(TableName Table, Finding Finding)> Findings => leftOut.Select(pair =>
        (pair.Key.Table, SqlFindings.NotPatched(pair.Key.Cause, pair.Value.Rows, pair.Value.Bytes, pair.Value.Line)));

    /// <param name="rows">In the dump's order.</param>
    /// <param name="largestValue">The size of the largest value among them.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public async Task WriteAsync(IAsyncEnumerable<DumpedRow> rows, long largestValue, CancellationToken cancellation)
    {
        patch.Comment("Written by Unembed. Put the files in place first: this points the site at them.");
        undo.Comment("Written by Unembed. This embeds again what the patch of the same name replaced.");
        foreach (var script in new[] { patch, undo })
        {
            script.Comment("A cell that holds neither the old value nor the new is left alone, and listed as spared.");
            script.Comment($"Format version {FormatVersion}.");
            script.CheckRoomFor(largestValue, stops: script == undo);
        }

        await foreach (var row in rows.WithCancellation(cancellation))
        {
            // Of one database, the dump may be applied to a copy under another name. The client chooses.
            var database = schema.HasManyDatabases ? row.Target.Table.Database : "";
            var settings = new ScriptSettings(database, row.Session.Charset, row.Session.TimeZone);
            if (ChangeOf(row, settings) is { Cells.Length: > 0 } change)
            {
                Gain += change.Cells.Sum(cell => (long)cell.From.Bytes.Length - cell.To.Bytes.Length);
                await patch.AddAsync(settings, change, cancellation);
                await undo.AddAsync(settings, change.Reversed(), cancellation);
            }
        }

        await patch.CompleteAsync("End of the patch.", cancellation);
        await undo.CompleteAsync("End of the undo.", cancellation);
    }

    /// <summary>Clients read backslashes and line ends before the server sees the quotes around them.</summary>
    private static bool IsSafe(string name) => name != "" && !name.Any(letter => letter is '\\' or < ' ' or '\u007F');

    private bool HasSafeNames(ScriptSettings settings, SqlTable table)
    {
        var isSafeDatabase = schema.Dialect == SqlDialect.Postgres
            ? !settings.Database.AsSpan().ContainsAnyExcept(Plain)
            : settings.Database == "" || IsSafe(settings.Database);
        return isSafeDatabase
            && !settings.Charset.AsSpan().ContainsAnyExcept(Plain)
            && table.Name.Parts.Concat(table.Columns.Select(column => column.Name)).All(IsSafe);
    }

    /// <returns><see langword="null"/> for a row that the patch cannot reach.</returns>
    private RowChange? ChangeOf(DumpedRow row, ScriptSettings settings)
    {
        var table = schema.Find(row.Target.Table, row.Line) ?? new SqlTable(row.Target.Table, [], []);
        var columns = row.Target.ColumnsOf(row.Cells.Length, table);
        var key = table.Key.Select(name => SqlTable.IndexOf(columns, name)).ToList();
        CellChange[] cells =
        [
            .. from change in row.Changes
               where !columns[change.Index].Is(ColumnTraits.Generated)
               let before = row.Cells[change.Index]
               select new CellChange(columns[change.Index], before, before with { Bytes = change.After, IsNew = true }),
        ];
        KeyPart[] parts = [.. key.Select(index => index < 0 ? Missing : new KeyPart(columns[index], row.Cells[index]))];
        var result = new RowChange(table, parts, cells);
        if (ObstacleTo(result, settings) is not { } cause)
        {
            return result;
        }

        var bytes = cells.Sum(cell => PayloadCensus.Of(cell.From.Bytes) - PayloadCensus.Of(cell.To.Bytes));
        var sum = leftOut.GetValueOrDefault((table.Name, cause), new LeftOut(row.Line, Rows: 0, Bytes: 0));
        leftOut[(table.Name, cause)] = sum with { Rows = sum.Rows + 1, Bytes = sum.Bytes + bytes };
        return null;
    }

    private string? ObstacleTo(RowChange row, ScriptSettings settings) => row.Table switch
    {
        _ when schema.Dialect == SqlDialect.Unknown =>
            "The dump does not show its dialect. Name it with --format mysql, postgres or sqlite.",
        { Columns: [] } =>
            "The dump does not define the table, so its key is unknown. Dump the structure with the data.",
        { Key: [] } =>
            "The table has no primary key by which to find them, nor a unique key that is NOT NULL. "
            + "Add one, and dump again.",
        _ when row.Cells.Any(cell => row.Table.Find(cell.Column.Name) is null) =>
            "Their values do not match the columns that the dump defines.",
        _ when row.Key.Any(part => part.Value.Kind == CellKind.Expression) =>
            "The dump does not give their key as a plain value.",
        _ when row.Cells.Any(cell => row.Key.Any(part => part.Column == cell.Column)) =>
            "Their key itself was changed.",
        _ when schema.Dialect == SqlDialect.MySql && !MySqlScript.CanSpell(row, settings.Charset) =>
            "The dump's character set is not known. Dump again with --default-character-set=utf8mb4.",
        _ when !HasSafeNames(settings, row.Table) =>
            "A name in the dump has characters that a client could take for a command.",
        _ => null,
    };

    /// <param name="Line">Where the first of the rows begins.</param>
    /// <param name="Rows">How many there are.</param>
    /// <param name="Bytes">The base64 that they lose in the rewritten dump, and keep in the database.</param>
    private sealed record LeftOut(long Line, long Rows, long Bytes);
}
