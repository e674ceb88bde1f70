namespace Unembed.Files;

/// <summary>
/// Asks another store about each file, and each name for it, only once. Keep it for one piece of work: it would not
/// notice a file being deleted.
/// </summary>
internal sealed class RememberingFileStore(IFileStore files) : IFileStore
{
    private const int MaxRemembered = 100_000;

    private readonly Dictionary<string, long> created = [];

    public async ValueTask<FileRecord> SaveAsync(
        FileRecord record, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        var names = record.Filename + record.Download;
        lock (created)
        {
            if (created.TryGetValue(names, out var time))
            {
                return record with { Created = time };
            }
        }

        var stored = await files.SaveAsync(record, content, cancellation);
        lock (created)
        {
            if (created.Count >= MaxRemembered)
            {
                created.Clear();
            }

            created[names] = stored.Created;
        }

        return stored;
    }
}
