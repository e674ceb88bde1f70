using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace Unembed.Folders;

/// <summary>A folder on disk. No name reaches outside it.</summary>
/// <param name="root">The folder, which need not exist yet.</param>
/// <param name="staging">Where a file lies until it is whole. It must be on the same volume, for the move to be atomic.</param>
internal sealed class DiskFolder(string root, string staging) : IFolder
{
    private const int PageSize = 1000;

    private readonly string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(root));
    private List<string> listing = [];
    private long bytesRead;

    /// <summary>How much of its listed entries has been read so far.</summary>
    public long BytesRead => Interlocked.Read(ref bytesRead);

    /// <summary>With one, the folder survives a power cut from the moment that it looks finished.</summary>
    public FinishMark? Finish { get; init; }

    /// <summary>Hears the name of each file that is whole, just before the file gets it.</summary>
    public Action<string>? Arriving { get; init; }

    /// <summary>Narrows the listing to the file with this name.</summary>
    private string? Only { get; init; }

    /// <summary>A folder to read, or a single file as though it were alone in its folder.</summary>
    public static DiskFolder Reading(string path) =>
        File.Exists(path)
            ? new DiskFolder(Path.GetDirectoryName(Path.GetFullPath(path))!, Path.GetTempPath()) { Only = Path.GetFileName(path) }
            : new DiskFolder(path, Path.GetTempPath());

    public Task<FolderPage> ListAsync(string? marker, CancellationToken cancellation)
    {
        if (marker is null)
        {
            listing = Only is null ? [.. DiskPaths.FilesUnder(root).Order(StringComparer.Ordinal)] : [Only];
        }

        var start = marker is null ? 0 : int.Parse(marker, CultureInfo.InvariantCulture);
        var end = Math.Min(start + PageSize, listing.Count);
        var next = end < listing.Count ? end.ToString(CultureInfo.InvariantCulture) : null;
        return Task.FromResult(new FolderPage([.. listing[start..end].Select(Describe)], next));
    }

    public Task<Stream> OpenAsync(FolderEntry entry, long offset, long length, CancellationToken cancellation)
    {
        if (Describe(entry.Name) != entry)
        {
            throw UnreadableEntryException.Changed(entry.Name);
        }

        try
        {
            // Pipes and devices are listed as empty too, and opening one could wait for ever.
            return Task.FromResult(length == 0 && entry.Version.Length > 0
                ? Stream.Null
                : new RangeStream(this, entry, File.OpenHandle(PathOf(entry.Name), options: FileOptions.SequentialScan), offset, offset + length));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw UnreadableEntryException.Because(error.Message);
        }
    }

    public Task<Stream?> TryOpenAsync(string name, CancellationToken cancellation) =>
        Task.FromResult<Stream?>(File.Exists(PathOf(name)) ? new InlineStream(File.OpenRead(PathOf(name))) : null);

    public Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation) => WriteAsync(name, write, replace: true);

    public async Task<bool> TryCreateAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        try
        {
            await WriteAsync(name, file => file.WriteAsync(content, cancellation).AsTask(), replace: false);
            return true;
        }
        catch (IOException) when (File.Exists(PathOf(name)))
        {
            return false;
        }
    }

    /// <exception cref="IOException">The name leads out of the folder.</exception>
    public string PathOf(string name) =>
        Path.GetFullPath(name, root) is var path && path != root && DiskPaths.IsWithin(path, root)
            ? path
            : throw new IOException($"The name '{name}' leads out of {root}.");

    private async Task WriteAsync(string name, Func<Stream, Task> write, bool replace)
    {
        var path = PathOf(name);
        var temporary = Path.Combine(Directory.CreateDirectory(staging).FullName, $".unembed-{Guid.NewGuid():N}.tmp");
        try
        {
            using (var file = new InlineStream(new FileStream(temporary, FileMode.CreateNew, FileAccess.Write)))
            {
                await write(file);
            }

            Arriving?.Invoke(name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (name == Finish?.Name)
            {
                DiskFlush.Trees([temporary, .. Finish.Covers.Select(PathOf)]);
                File.Move(temporary, path, replace);
                DiskFlush.Names(root);
            }
            else
            {
                File.Move(temporary, path, replace);
            }
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>A link is described by its target, and has no version when that is missing.</summary>
    private FolderEntry Describe(string name) =>
        DiskPaths.TargetOf(PathOf(name)) is { } file
            ? new FolderEntry(name, file.Length, file.LastWriteTimeUtc.Ticks.ToString(CultureInfo.InvariantCulture))
            : new FolderEntry(name, 0, "");

    private sealed class RangeStream(DiskFolder folder, FolderEntry entry, SafeFileHandle file, long offset, long end) : ForwardStream
    {
        public override bool CanRead => true;

        public override int Read(Span<byte> buffer)
        {
            var wanted = (int)Math.Min(buffer.Length, end - offset);
            var read = ReadAtOffset(buffer[..wanted]);
            offset += read;
            Interlocked.Add(ref folder.bytesRead, read);

            // A file that was written to meanwhile may have given some bytes of each version.
            var hasChanged = wanted > 0 && (read == 0 || (offset == end && folder.Describe(entry.Name) != entry));
            return hasChanged ? throw UnreadableEntryException.Changed(entry.Name) : read;
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }

        /// <summary>A bad sector or a lost share fails this export, and not the migration.</summary>
        private int ReadAtOffset(Span<byte> buffer)
        {
            try
            {
                return RandomAccess.Read(file, buffer, offset);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw UnreadableEntryException.Because(error.Message);
            }
        }
    }
}

/// <summary>The file whose arrival says that a folder is finished.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Covers">The files and folders that are flushed to the disk before it arrives.</param>
internal sealed record FinishMark(string Name, IReadOnlyList<string> Covers);
