using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Unembed.Folders;

/// <summary>Makes what was written survive a power cut.</summary>
/// <remarks>On Unix a file's name is safe only once its folder is flushed, and .NET cannot open a folder.</remarks>
internal static class DiskFlush
{
    /// <summary>Flushes need no core, and a file system commits together those that wait together.</summary>
    private const int AtOnce = 32;

    private const int Missing = 2;
    private const int PermissionDenied = 13;

    /// <summary>O_RDONLY and O_NONBLOCK: opening a pipe could otherwise wait for ever.</summary>
    private static readonly int ReadWithoutWaiting = OperatingSystem.IsLinux() ? 0x800 : 4;

    /// <summary>
    /// The file system does not flush such a thing: EBADF, EINVAL, ENOTTY and EROFS, then ENOSYS, ENOTSUP and
    /// EOPNOTSUPP, whose numbers vary.
    /// </summary>
    private static readonly int[] NothingToFlush =
        OperatingSystem.IsLinux() ? [9, 22, 25, 30, 38, 95] : [9, 22, 25, 30, 78, 45, 102];

    /// <summary>Flushes files, folders with all that is in them, and the folders that lead there.</summary>
    /// <exception cref="IOException">The disk has not taken something.</exception>
    public static void Trees(IEnumerable<string> paths)
    {
        var roots = paths.Where(Path.Exists).Select(DiskPaths.Resolve).ToList();
        var above = roots.SelectMany(FoldersAbove).Distinct();
        FlushAll(roots.Concat(roots.SelectMany(DiskPaths.EverythingUnder)).Concat(above));
        roots.ForEach(EmptyDriveCache);
    }

    /// <summary>Flushes the names in a folder.</summary>
    /// <exception cref="IOException">The disk has not taken them.</exception>
    public static void Names(string folder)
    {
        Flush(folder);
        EmptyDriveCache(folder);
    }

    private static IEnumerable<string> FoldersAbove(string path) =>
        Path.GetDirectoryName(path) is { } parent ? FoldersAbove(parent).Append(parent) : [];

    /// <summary>Each worker has its own thread, since the pool is slow to replace blocked ones.</summary>
    private static void FlushAll(IEnumerable<string> paths)
    {
        using var waiting = paths.GetEnumerator();
        var workers = Enumerable.Range(0, AtOnce).Select(_ => Task.Factory.StartNew(
            Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll(workers).GetAwaiter().GetResult();

        void Work()
        {
            while (Next() is { } path)
            {
                Flush(path);
            }
        }

        string? Next()
        {
            lock (waiting)
            {
                return waiting.MoveNext() ? waiting.Current : null;
            }
        }
    }

    private static void Flush(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            FlushOnWindows(path);
            return;
        }

        using var file = TryOpen(path);
        if (file is not null && FileSync(file) != 0 && !NothingToFlush.Contains(Marshal.GetLastPInvokeError()))
        {
            throw Failure(path);
        }
    }

    /// <summary>NTFS keeps names in its journal. Only a file that can be written can be flushed.</summary>
    private static void FlushOnWindows(string path)
    {
        if (new FileInfo(path) is { Exists: true, IsReadOnly: false })
        {
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>On macOS <c>fsync</c> stops at the drive's cache. .NET's slow flush empties it all.</summary>
    private static void EmptyDriveCache(string path)
    {
        using var file = OperatingSystem.IsMacOS() ? TryOpen(path) : null;
        if (file is null)
        {
            return;
        }

        try
        {
            RandomAccess.FlushToDisk(file);
        }
        catch (IOException error) when (NothingToFlush.Contains(error.HResult))
        {
            // As on exFAT and on network shares, where fsync has done all that can be done.
        }
    }

    /// <summary>What may not be read, or is a broken link, or has gone, is someone else's.</summary>
    private static SafeFileHandle? TryOpen(string path)
    {
        var descriptor = Open(Encoding.UTF8.GetBytes(path + '\0'), ReadWithoutWaiting);
        if (descriptor >= 0)
        {
            return new SafeFileHandle(descriptor, ownsHandle: true);
        }

        return Marshal.GetLastPInvokeError() is PermissionDenied or Missing ? null : throw Failure(path);
    }

    private static IOException Failure(string path) =>
        new($"{path} could not be flushed to the disk: {Marshal.GetLastPInvokeErrorMessage()}.");

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int FileSync(SafeFileHandle file);
}
