using System.Collections.Concurrent;
using Unembed.Files;

namespace Unembed.Rewriting;

/// <summary>Stores the distinct files of one record.</summary>
internal static class FileSaver
{
    private const int MostAtOnce = 8;

    /// <returns>The stored records, by UUID.</returns>
    /// <remarks>Even on failure it returns only when no save is running, since those read pooled buffers.</remarks>
    public static async ValueTask<IReadOnlyDictionary<Guid, FileRecord>> SaveAsync(
        IEnumerable<EmbeddedFile> images, IFileStore files, CancellationToken cancellation)
    {
        var waiting = new ConcurrentQueue<EmbeddedFile>(images.GroupBy(image => image.Record.Uuid).Select(OneFile));
        var stored = new ConcurrentDictionary<Guid, FileRecord>(concurrencyLevel: 1, waiting.Count);
        await Task.WhenAll(Enumerable.Range(0, Math.Min(waiting.Count, MostAtOnce)).Select(_ => SaveNextAsync()))
            .ConfigureAwait(false);
        return stored;

        async Task SaveNextAsync()
        {
            try
            {
                while (waiting.TryDequeue(out var image))
                {
                    cancellation.ThrowIfCancellationRequested();
                    stored[image.Record.Uuid] =
                        await files.SaveAsync(image.Record, image.Content, cancellation).ConfigureAwait(false);
                }
            }
            catch
            {
                waiting.Clear();
                throw;
            }
        }
    }

    private static EmbeddedFile OneFile(IEnumerable<EmbeddedFile> same) => same.Aggregate((kept, next) =>
        DownloadName.Preferred(kept.Record.Download, next.Record.Download) == kept.Record.Download ? kept : next);
}
