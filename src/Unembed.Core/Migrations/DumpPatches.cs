using System.Runtime.CompilerServices;
using Unembed.Containers.Sql;
using Unembed.Containers.Sql.Patches;
using Unembed.Exports;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>
/// Writes the patch and the undo file of each dump, from what its slices have left in the work folder.
/// </summary>
/// <remarks>They wait for the end because a table's key can come after its rows, in another batch.</remarks>
internal sealed class DumpPatches(MigrationOrder order, MigrationStores stores)
{
    private readonly HashSet<string> names = [];
    private readonly List<string> slices = [];
    private bool hasEverySlice;

    /// <summary>Runs the rewriting of a batch item, and keeps its changes.</summary>
    public static async Task RecordAsync(
        IFolder work, Batch batch, BatchItem item, Func<DumpChanges?, Task> rewrite, CancellationToken cancellation)
    {
        DumpChanges? changes = null;
        var name = NameOf(batch, item);
        await work.WriteAsync($"{name}.rows", rows => rewrite(changes = new DumpChanges(rows)), cancellation);
        var schema = changes!.SchemaToBytes();
        await work.WriteAsync(
            $"{name}.tables", tables => tables.WriteAsync(schema, cancellation).AsTask(), cancellation);
    }

    /// <summary>Takes the items in the plan's order, and writes a dump's files after its last.</summary>
    /// <param name="batch">The item's batch.</param>
    /// <param name="item">An export or a slice.</param>
    /// <param name="isDone">Whether it was rewritten or copied.</param>
    /// <param name="cancellation">Stops the writing.</param>
    /// <returns>What the patch lacks.</returns>
    public async Task<IEnumerable<DocumentOutcome>> AddAsync(
        Batch batch, BatchItem item, bool isDone, CancellationToken cancellation)
    {
        if (!order.MayPatch(item.Export.Name))
        {
            return [];
        }

        if (item.IsFirst())
        {
            slices.Clear();
            hasEverySlice = true;
        }

        slices.Add(NameOf(batch, item));
        hasEverySlice &= isDone;
        return item.IsLast() && hasEverySlice ? await WriteAsync(item.Export.Name, cancellation) : [];
    }

    private static string NameOf(Batch batch, BatchItem item) =>
        $"changes/{batch.Number}-{batch.Items.TakeWhile(other => !ReferenceEquals(other, item)).Count()}";

    private static DocumentOutcome Outcome(string export, string document, Finding finding) =>
        ExportFailures.Of(export, finding) with { Document = document, Status = DocumentStatus.Unchanged };

    private async Task<IEnumerable<DocumentOutcome>> WriteAsync(string export, CancellationToken cancellation)
    {
        var name = Formats.HasGzipExtension(export) ? export[..export.LastIndexOf('.')] : export;
        if (!names.Add(name))
        {
            return [ExportFailures.Of(export, SqlFindings.PatchNameTaken(name))];
        }

        var schema = new DumpSchema();
        foreach (var slice in slices)
        {
            using var tables = new MemoryStream();
            await stores.Work.CopyAsync($"{slice}.tables", tables, cancellation);
            schema.Add(tables.ToArray());
        }

        // The undo file is complete before the patch appears.
        PatchWriter? writer = null;
        await WriteFileAsync(OutputNames.Patches + name, patch => WriteFileAsync(OutputNames.Undo + name, undo =>
        {
            writer = new PatchWriter(schema, patch, undo);
            return writer.WriteAsync(RowsAsync(cancellation), cancellation);
        }));
        return writer!.Findings.Select(left => Outcome(export, $"{export}: {left.Table}", left.Finding));

        Task WriteFileAsync(string path, Func<Stream, Task> write) =>
            order.DryRun ? write(Stream.Null) : stores.Output.WriteAsync(path, write, cancellation);
    }

    private async IAsyncEnumerable<RowChange> RowsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var slice in slices)
        {
            await using var rows = await stores.Work.OpenAsync($"{slice}.rows", cancellation);
            await foreach (var row in DumpChanges.ReadRowsAsync(rows, cancellation))
            {
                yield return row;
            }
        }
    }
}
