using Unembed.Files;

namespace Unembed.Folders;

/// <summary>Keeps extracted files in a folder. Their records are the caller's to write.</summary>
internal sealed class DiskFileStore(DiskFolder folder) : IFileStore
{
    /// <summary>
    /// Windows cannot replace a file that is open. So batches that store the same file take turns, and the second finds
    /// it there.
    /// </summary>
    private static readonly SemaphoreSlim[] Turns = [.. Enumerable.Range(0, 256).Select(_ => new SemaphoreSlim(1))];

    public async ValueTask<FileRecord> SaveAsync(
        FileRecord record, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        var path = folder.PathOf(record.Filename);
        var turn = Turns[(uint)record.Uuid.GetHashCode() % Turns.Length];
        await turn.WaitAsync(cancellation);
        try
        {
            if (!Holds(path, content.Span))
            {
                await WriteAsync(record.Filename, content, cancellation);
            }

            return record with { Created = new DateTimeOffset(File.GetLastWriteTimeUtc(path)).ToUnixTimeSeconds() };
        }
        finally
        {
            turn.Release();
        }
    }

    private async Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        try
        {
            await folder.WriteAsync(name, file => file.WriteAsync(content, cancellation).AsTask(), cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another process may have stored the same file meanwhile, and have it open.
            if (!Holds(folder.PathOf(name), content.Span))
            {
                throw;
            }
        }
    }

    // A file left by an earlier run is compared, not trusted: a power cut or a person may have spoiled it.
    private static bool Holds(string path, ReadOnlySpan<byte> content)
    {
        if (new FileInfo(path) is not { Exists: true } info || info.Length != content.Length)
        {
            return false;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
        Span<byte> buffer = stackalloc byte[32 * 1024];
        while (file.Read(buffer) is > 0 and var read && content.StartsWith(buffer[..read]))
        {
            content = content[read..];
        }

        return content.IsEmpty;
    }
}
