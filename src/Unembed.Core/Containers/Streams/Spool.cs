namespace Unembed.Containers.Streams;

/// <summary>Keeps what comes through a pipe, so that it can be read twice.</summary>
internal static class Spool
{
    private const int MemoryBytes = 8 * 1024 * 1024;

    /// <summary>A little is kept in memory. More goes into a temporary file, which only its owner can read.</summary>
    public static async Task<Stream> FillAsync(Stream source, CancellationToken cancellation)
    {
        var head = GC.AllocateUninitializedArray<byte>(MemoryBytes);
        var length = await source.ReadAtLeastAsync(head, head.Length, throwOnEndOfStream: false, cancellation);
        if (length < head.Length)
        {
            return new MemoryStream(head, 0, length, writable: false);
        }

        var file = CreateFile();
        try
        {
            await file.WriteAsync(head, cancellation);
            await source.CopyToAsync(file, head.Length, cancellation);
            file.Position = 0;
            return file;
        }
        catch
        {
            await file.DisposeAsync();
            throw;
        }
    }

    private static FileStream CreateFile()
    {
        var path = Path.Combine(Path.GetTempPath(), $"unembed-{Guid.NewGuid():N}");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new FileStream(path, options);
        }

        // Without a name it is gone when the process ends, even if that is killed.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);
        File.Delete(path);
        return file;
    }
}
