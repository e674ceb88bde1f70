using System.Collections.Concurrent;

namespace Unembed.Files;

/// <summary>
/// Asks another store about each file, and each name for it, only once. Keep it for one piece of work: it would not
/// notice a file being deleted.
/// </summary>
internal sealed class RememberingFileStore(IFileStore files) : IFileStore
{
    private const int MaxRemembered = 100_000;

    private readonly ConcurrentDictionary<(Guid, string?), long> created = new();

    public async ValueTask<FileRecord> SaveAsync(FileRecord record, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        if (created.TryGetValue((record.Uuid, record.Download), out var time))
        {
            return record with { Created = time };
        }

        var stored = await files.SaveAsync(record, content, cancellation);
        if (created.Count >= MaxRemembered)
        {
            created.Clear();
        }

        created[(record.Uuid, record.Download)] = stored.Created;
        return stored;
    }
}
