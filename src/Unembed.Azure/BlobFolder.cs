using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using Unembed.Folders;

namespace Unembed.Azure;

/// <summary>The blobs whose names begin with a prefix, named from its last slash on. No name reaches outside it.</summary>
internal sealed class BlobFolder(StorageAccount storage, BlobContainerClient container, string prefix) : IFolder
{
    private const int PageSize = 1000;
    private const int SmallCallsPerPage = 12;
    private const int MaxNameLength = 1024;
    private const int DeletesAtOnce = 16;

    private readonly string root = prefix[..(prefix.LastIndexOf('/') + 1)];

    public Task<FolderPage> ListAsync(string? marker, CancellationToken cancellation) => storage.CallAsync(
        async deadline =>
        {
            var blobs = container.GetBlobsAsync(new GetBlobsOptions { Prefix = prefix }, deadline);
            var page = await blobs.AsPages(marker, PageSize).FirstAsync(deadline);
            var entries = page.Values
                .Where(blob => !IsFolderMarker(blob))
                .Select(blob => new FolderEntry(blob.Name[root.Length..], blob.Properties.ContentLength ?? 0, VersionOf(blob.Properties.ETag)));
            return new FolderPage([.. entries], string.IsNullOrEmpty(page.ContinuationToken) ? null : page.ContinuationToken);
        },
        storage.Settings.Timeout * SmallCallsPerPage,
        cancellation);

    public async Task<Stream> OpenAsync(FolderEntry entry, long offset, long length, CancellationToken cancellation)
    {
        var options = new BlobDownloadOptions
        {
            // An empty blob has no range to ask for.
            Range = length == 0 ? default : new HttpRange(offset, length),
            Conditions = new BlobRequestConditions { IfMatch = new ETag($"\"{entry.Version}\"") },
        };
        try
        {
            return await DownloadAsync(entry.Name, options, cancellation);
        }
        catch (RequestFailedException error) when (error.Status is 404 or 412 or 416)
        {
            throw UnreadableEntryException.Changed(entry.Name);
        }
        catch (RequestFailedException error) when (error.ErrorCode == "BlobArchived")
        {
            throw UnreadableEntryException.Because("It is in the archive tier. Move it to the hot or cool tier.");
        }
    }

    public async Task<Stream?> TryOpenAsync(string name, CancellationToken cancellation)
    {
        try
        {
            return await DownloadAsync(name, new BlobDownloadOptions(), cancellation);
        }
        catch (RequestFailedException error) when (error.Status == 404)
        {
            return null;
        }
    }

    public async Task WriteAsync(string name, Func<Stream, Task> write, CancellationToken cancellation)
    {
        await using var blob = new BlobWriteStream(storage, BlobOf(name));
        await write(blob);
        await blob.CommitAsync(cancellation);
    }

    public async Task<bool> TryCreateAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        var options = new BlobUploadOptions { Conditions = new BlobRequestConditions { IfNoneMatch = ETag.All } };
        try
        {
            await storage.CallAsync(deadline => BlobOf(name).UploadAsync(new BinaryData(content).ToStream(), options, deadline), cancellation);
            return true;
        }
        catch (RequestFailedException error) when (error.MeansExists())
        {
            return false;
        }
    }

    public Task DeleteAllAsync(CancellationToken cancellation) => Parallel.ForEachAsync(
        this.ListAllAsync(cancellation),
        new ParallelOptions { MaxDegreeOfParallelism = DeletesAtOnce, CancellationToken = cancellation },
        async (entry, stop) => await DeleteAsync(entry.Name, stop));

    public Task DeleteAsync(string name, CancellationToken cancellation) =>
        storage.CallAsync(deadline => BlobOf(name).DeleteIfExistsAsync(cancellationToken: deadline), cancellation);

    // Some tools stand an empty blob in for a folder.
    private static bool IsFolderMarker(BlobItem blob) => blob.Name.EndsWith('/') && blob.Properties.ContentLength == 0;

    // A listing gives the tag without its quotes on Azure, and with them on Azurite.
    private static string VersionOf(ETag? tag) => tag?.ToString().Trim('"') ?? "";

    private async Task<Stream> DownloadAsync(string name, BlobDownloadOptions options, CancellationToken cancellation)
    {
        var blob = BlobOf(name);
        var download = await storage.CallAsync(deadline => blob.DownloadStreamingAsync(options, deadline), cancellation);
        return new BlobReadStream(name, download.Value.Content);
    }

    /// <exception cref="UnreadableEntryException">No blob can have that name.</exception>
    public BlockBlobClient BlobOf(string name) => (root + name) switch
    {
        { Length: > MaxNameLength } => throw UnreadableEntryException.Because($"A blob's name can have {MaxNameLength} characters at most."),
        var full when PortableName.IsValid(full) => container.GetBlockBlobClient(full),
        _ => throw UnreadableEntryException.Because($"Rename it. {PortableName.Rule}"),
    };
}
