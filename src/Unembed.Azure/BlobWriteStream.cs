using System.Buffers;
using System.Security.Cryptography;
using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using Unembed.Folders;

namespace Unembed.Azure;

/// <summary>Writes a blob that appears only on <see cref="CommitAsync"/>: in one request if it is small, else block by block.</summary>
/// <remarks>The SDK's own write stream creates an empty blob at once, and commits whatever it has when it is disposed.</remarks>
internal sealed class BlobWriteStream(StorageAccount storage, BlockBlobClient blob) : ForwardStream
{
    /// <summary>A blob has at most 50,000 blocks, so this allows 390 GiB.</summary>
    public const int BlockSize = 8 * 1024 * 1024;

    public static readonly TimeSpan BlockTimeout = TimeSpan.FromMinutes(2);

    private readonly List<string> blocks = [];
    private byte[] pending = ArrayPool<byte>.Shared.Rent(32 * 1024);
    private int count;

    public override bool CanWrite => true;

    /// <summary>Names a block after its place and its content.</summary>
    /// <remarks>A commit discards others' staged blocks. This way a twin finds its own among the committed.</remarks>
    public static string BlockId(int number, ReadOnlySpan<byte> content) =>
        Convert.ToBase64String([.. BitConverter.GetBytes(number), .. SHA256.HashData(content)]);

    /// <summary>Only gathers: the next asynchronous write sends the block.</summary>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (count + buffer.Length > pending.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent(count + buffer.Length);
            pending.AsSpan(0, count).CopyTo(larger);
            ArrayPool<byte>.Shared.Return(pending);
            pending = larger;
        }

        buffer.CopyTo(pending.AsSpan(count));
        count += buffer.Length;
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        while (!buffer.IsEmpty)
        {
            if (count >= BlockSize)
            {
                await StageAsync(cancellationToken);
            }

            var part = Math.Min(buffer.Length, BlockSize - count);
            Write(buffer.Span[..part]);
            buffer = buffer[part..];
        }
    }

    public async Task CommitAsync(CancellationToken cancellation)
    {
        if (blocks.Count == 0)
        {
            await SendAsync(deadline => blob.UploadAsync(Pending(), new BlobUploadOptions(), deadline), cancellation);
            return;
        }

        await StageAsync(cancellation);
        await SendAsync(deadline => blob.CommitBlockListAsync(blocks, new CommitBlockListOptions(), deadline), cancellation);
    }

    protected override void Dispose(bool disposing)
    {
        ArrayPool<byte>.Shared.Return(pending);
        pending = [];
        base.Dispose(disposing);
    }

    private async Task StageAsync(CancellationToken cancellation)
    {
        var id = BlockId(blocks.Count, pending.AsSpan(0, count));
        await SendAsync(deadline => blob.StageBlockAsync(id, Pending(), cancellationToken: deadline), cancellation);
        blocks.Add(id);
        count = 0;
    }

    private MemoryStream Pending() => new(pending, 0, count, writable: false);

    private async Task SendAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancellation)
    {
        try
        {
            await storage.CallAsync(request, BlockTimeout, cancellation);
        }
        catch (RequestFailedException error)
        {
            throw new StorageUnavailableException($"Storage refused a write ({error.Status} {error.ErrorCode}).", error);
        }
    }
}
