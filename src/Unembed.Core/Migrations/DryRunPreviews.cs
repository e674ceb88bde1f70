using Unembed.Exports;
using Unembed.Files;
using Unembed.Folders;
using Unembed.Reports;

namespace Unembed.Migrations;

/// <summary>A dry run stores no files, so the few that its report shows are extracted once more, into the work folder.</summary>
internal sealed class DryRunPreviews(MigrationOrder order, MigrationStores stores)
{
    private readonly Dictionary<Guid, BatchItem> firstSeenIn = [];
    private readonly DumpSchemas schemas = new(order, stores);

    public void Note(DocumentOutcome document, Batch batch)
    {
        foreach (var use in document.Fields.SelectMany(field => field.Files).Where(use => !firstSeenIn.ContainsKey(use.File.Uuid)))
        {
            firstSeenIn[use.File.Uuid] = batch.Items.First(item => item.Export.Name == document.Export);
        }
    }

    /// <returns>The folder that now has the files.</returns>
    public async Task<IFolder> ExtractAsync(IEnumerable<LargeFile> files, CancellationToken cancellation)
    {
        foreach (var wanted in files.Select(file => file.Filename).GroupBy(name => firstSeenIn[Guid.Parse(Path.GetFileNameWithoutExtension(name))]))
        {
            using var enough = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var (export, slice) = wanted.Key;
            try
            {
                await using var input = await stores.Exports.OpenAsync(export, slice.Offset, slice.Length, cancellation);
                var rewriter = order.CreateRewriter(new Picker([.. wanted], stores.Work, enough));
                var dump = new DumpContext(_ => schemas.OfAsync(export, cancellation));
                await rewriter.RewriteAsync(slice, input, Stream.Null, _ => default, dump, enough.Token);
            }
            catch (Exception error) when (error is UnreadableEntryException or OperationCanceledException && !cancellation.IsCancellationRequested)
            {
                // Either all are found, or the export has changed and the page does without them.
            }
        }

        return stores.Work;
    }

    private sealed class Picker(HashSet<string> wanted, IFolder folder, CancellationTokenSource enough) : IFileStore
    {
        private int left = wanted.Count;

        public async ValueTask<FileRecord> SaveAsync(FileRecord record, ReadOnlyMemory<byte> content, CancellationToken cancellation)
        {
            if (wanted.Contains(record.Filename)
                && await folder.TryCreateAsync(record.Filename, content, cancellation)
                && Interlocked.Decrement(ref left) == 0)
            {
                await enough.CancelAsync();
            }

            return record;
        }
    }
}
