using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Unembed.Files;
using Unembed.Media;

namespace Unembed.Azure;

/// <summary>Keeps each file as a blob, and its record in a table where each file is its own partition.</summary>
/// <remarks>Both are conditional creates, blob first, so whoever loses a race or follows a crash completes the same pair.</remarks>
internal sealed class AzureFileStore(StorageAccount storage) : IFileStore
{
    // For a CDN that reads the container itself.
    private const string CacheForEver = "public, max-age=31536000, immutable";

    private const double SlowestUploadBytesPerSecond = 1024 * 1024;

    public async ValueTask<FileRecord> SaveAsync(FileRecord record, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        var known = await FindAsync(record.Uuid, cancellation);
        var blob = storage.Files.GetBlobClient(record.Filename);

        // A record alone proves nothing: someone may have deleted the blob since.
        if (known is null || !await storage.CallAsync(blob.ExistsAsync, cancellation))
        {
            var timeout = storage.Settings.Timeout + TimeSpan.FromSeconds(content.Length / SlowestUploadBytesPerSecond);
            await storage.CallAsync(deadline => TryUploadAsync(blob, record, content, deadline), timeout, cancellation);
        }

        if (known is null && !await storage.CallAsync(deadline => TryAddAsync(record, deadline), cancellation))
        {
            known = await FindAsync(record.Uuid, cancellation);
        }

        if (known is not null && DownloadName.Preferred(known.Download, record.Download) != known.Download)
        {
            await storage.CallAsync(deadline => RenameAsync(record, deadline), cancellation);
        }

        // The caller gets its own name back, so that no result depends on who came first.
        return (known ?? record) with { Download = record.Download };
    }

    public Task<FileRecord?> FindAsync(Guid uuid, CancellationToken cancellation) => storage.CallAsync(
        async deadline =>
        {
            var found = await storage.FileTable.GetEntityIfExistsAsync<TableEntity>(uuid.ToString(), "", cancellationToken: deadline);
            return found.HasValue ? RecordOf(found.Value!) : null;
        },
        cancellation);

    /// <summary>Starts to download a file, through a client of ours or of a Functions binding; <see langword="null"/> if there is none.</summary>
    public Task<FileContent?> OpenAsync(BlobClient blob, ByteRange? range, CancellationToken cancellation) =>
        storage.CallAsync(
            async deadline =>
            {
                try
                {
                    var options = new BlobDownloadOptions { Range = new HttpRange(range?.Start ?? 0, range?.Length) };
                    var download = (await blob.DownloadStreamingAsync(options, deadline)).Value;
                    return new FileContent(download.Content, download.Details.ContentLength);
                }
                catch (RequestFailedException error) when (error.Status == 404)
                {
                    return null;
                }
            },
            cancellation);

    private static async Task<bool> TryUploadAsync(BlobClient blob, FileRecord record, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        var options = new BlobUploadOptions
        {
            HttpHeaders = new BlobHttpHeaders
            {
                ContentType = record.Filemime,
                CacheControl = CacheForEver,
                ContentDisposition = FileType.Find(record.Filemime)?.Group == TypeGroup.Documents ? "attachment" : null,
            },
            Conditions = new BlobRequestConditions { IfNoneMatch = ETag.All },
        };
        try
        {
            await blob.UploadAsync(new BinaryData(content), options, cancellation);
            return true;
        }
        catch (RequestFailedException error) when (error.MeansExists())
        {
            return false;
        }
    }

    private static TableEntity EntityOf(FileRecord record) => new(record.Uuid.ToString(), "")
    {
        ["formatVersion"] = record.FormatVersion,
        ["uuid"] = record.Uuid.ToString(),
        ["filename"] = record.Filename,
        ["uri"] = record.Uri,
        ["filemime"] = record.Filemime,
        ["filesize"] = record.Filesize,
        ["status"] = record.Status,
        ["created"] = record.Created,
        ["sha256"] = record.Sha256,
        ["width"] = record.Width,
        ["height"] = record.Height,
        ["download"] = record.Download,
    };

    private static FileRecord RecordOf(TableEntity entity) => new()
    {
        FormatVersion = (int)entity["formatVersion"],
        Uuid = Guid.Parse(entity.PartitionKey),
        Filename = (string)entity["filename"],
        Uri = (string)entity["uri"],
        Filemime = (string)entity["filemime"],
        Filesize = (long)entity["filesize"],
        Status = (int)entity["status"],
        Created = (long)entity["created"],
        Sha256 = (string)entity["sha256"],
        Width = (int)entity["width"],
        Height = (int)entity["height"],
        Download = entity.GetString("download"),
    };

    /// <summary>
    /// A stored name only ever gives way to a preferred one, so each lost race brings the end nearer.
    /// </summary>
    private async Task<bool> RenameAsync(FileRecord record, CancellationToken cancellation)
    {
        var table = storage.FileTable;
        while (true)
        {
            TableEntity entity =
                await table.GetEntityAsync<TableEntity>(record.Uuid.ToString(), "", null, cancellation);
            var stored = entity.GetString("download");
            if (DownloadName.Preferred(stored, record.Download) == stored)
            {
                return false;
            }

            try
            {
                var change = new TableEntity(entity.PartitionKey, entity.RowKey) { ["download"] = record.Download };
                await table.UpdateEntityAsync(change, entity.ETag, TableUpdateMode.Merge, cancellation);
                return true;
            }
            catch (RequestFailedException error) when (error.Status == 412)
            {
                // Someone else named it meanwhile.
            }
        }
    }

    private async Task<bool> TryAddAsync(FileRecord record, CancellationToken cancellation)
    {
        try
        {
            await storage.FileTable.AddEntityAsync(EntityOf(record), cancellation);
            return true;
        }
        catch (RequestFailedException error) when (error.MeansExists())
        {
            return false;
        }
    }
}
