using System.Runtime.CompilerServices;
using Unembed.Containers.Sql;
using Unembed.Containers.Sql.Patches;
using Unembed.Containers.Sql.Schema;
using Unembed.Exports;
using Unembed.Folders;
using Unembed.Reports;

namespace Unembed.Migrations;

/// <summary>
/// Writes the patch and the undo file of each dump, from what its slices have left in the work folder.
/// </summary>
/// <remarks>They wait for the end because the slices are rewritten in any order.</remarks>
internal sealed class DumpPatches(MigrationOrder order, MigrationStores stores)
{
    private readonly HashSet<string> names = [];
    private readonly List<string> slices = [];
    private readonly DumpSchemas schemas = new(order, stores);
    private bool hasEverySlice;
    private bool lacksRows;
    private long gain;

    /// <inheritdoc cref="ReportTotals.PatchGain"/>
    public long? PartialGain => lacksRows ? gain : null;

    /// <summary>Runs the rewriting of a batch item, and keeps its changes.</summary>
    public static async Task RecordAsync(
        IFolder work, Batch batch, BatchItem item, Func<DumpChanges?, Task> rewrite, CancellationToken cancellation)
    {
        DumpChanges? changes = null;
        var name = NameOf(batch, item);
        await work.WriteAsync($"{name}.rows", rows => rewrite(changes = new DumpChanges(rows)), cancellation);
        await work.SettleAsync($"{name}.json", new SliceSummary(changes!.LargestValue), cancellation);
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
        var lacks = item.IsLast() && hasEverySlice ? await WriteAsync(item.Export, cancellation) : [];
        lacksRows |= lacks.Any();
        return lacks;
    }

    private static string NameOf(Batch batch, BatchItem item) =>
        $"changes/{batch.Number}-{batch.Items.TakeWhile(other => !ReferenceEquals(other, item)).Count()}";

    private static DocumentOutcome Outcome(string export, string document, Finding finding) =>
        ExportFailures.Of(export, finding) with { Document = document, Status = DocumentStatus.Unchanged };

    private async Task<IEnumerable<DocumentOutcome>> WriteAsync(FolderEntry dump, CancellationToken cancellation)
    {
        var export = dump.Name;
        var name = Formats.HasGzipExtension(export) ? export[..export.LastIndexOf('.')] : export;
        if (!names.Add(name))
        {
            return [ExportFailures.Of(export, SqlFindings.PatchNameTaken(name))];
        }

        DumpSchema schema;
        try
        {
            schema = await schemas.OfAsync(dump, cancellation);
        }
        catch (UnreadableEntryException error)
        {
            return [ExportFailures.Unreadable(export, error)];
        }

        var largest = await LargestValueAsync(cancellation);

        // The undo file is complete before the patch appears.
        PatchWriter? writer = null;
        await WriteFileAsync(OutputNames.Patches + name, patch => WriteFileAsync(OutputNames.Undo + name, undo =>
        {
            writer = new PatchWriter(schema, patch, undo);
            return writer.WriteAsync(RowsAsync(cancellation), largest, cancellation);
        }));
        gain += writer!.Gain;
        return writer.Findings.Select(left => Outcome(export, $"{export}: {left.Table}", left.Finding));

        Task WriteFileAsync(string path, Func<Stream, Task> write) =>
            order.DryRun ? write(Stream.Null) : stores.Output.WriteAsync(path, write, cancellation);
    }

    /// <summary>A slice that the second release rewrote has no summary, and then the rows have to be read.</summary>
    private async Task<long> LargestValueAsync(CancellationToken cancellation)
    {
        var largest = 0L;
        foreach (var slice in slices)
        {
            if (await stores.Work.TryReadJsonAsync<SliceSummary>($"{slice}.json", cancellation) is not { } summary)
            {
                var sizes = RowsAsync(cancellation).Select(row => row.LargestValue());
                return await sizes.DefaultIfEmpty().MaxAsync(cancellationToken: cancellation);
            }

            largest = Math.Max(largest, summary.LargestValue);
        }

        return largest;
    }

    private async IAsyncEnumerable<DumpedRow> RowsAsync([EnumeratorCancellation] CancellationToken cancellation)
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

    private sealed record SliceSummary(long LargestValue);
}
