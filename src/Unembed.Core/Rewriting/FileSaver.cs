using System.Collections.Concurrent;
using Unembed.Files;

namespace Unembed.Rewriting;

/// <summary>Stores the distinct files of one record.</summary>
internal static class FileSaver
{
    private const int MostAtOnce = 8;

    /// <returns>The stored records, by file name.</returns>
    /// <remarks>Even on failure it returns only when no save is running, since those read pooled buffers.</remarks>
    public static async ValueTask<IReadOnlyDictionary<string, FileRecord>> SaveAsync(
        IEnumerable<EmbeddedFile> images, IFileStore files, CancellationToken cancellation)
    {
        var waiting = new ConcurrentQueue<EmbeddedFile>(images.GroupBy(image => image.Record.Filename).Select(OneFile));
        var stored = new ConcurrentDictionary<string, FileRecord>(concurrencyLevel: 1, waiting.Count);
        await Task.WhenAll(waiting.Take(MostAtOnce).Select(_ => SaveNextAsync())).ConfigureAwait(false);
        return stored;

        async Task SaveNextAsync()
        {
            try
            {
                while (waiting.TryDequeue(out var image))
                {
                    cancellation.ThrowIfCancellationRequested();
                    stored[image.Record.Filename] =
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
