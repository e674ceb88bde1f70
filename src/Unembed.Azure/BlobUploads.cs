using System.Runtime.CompilerServices;
using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using Unembed.Folders;

namespace Unembed.Azure;

/// <summary>Uploads exports over a link of any speed, and never sends again what storage has.</summary>
/// <remarks>
/// A block is named after its hash, and storage keeps the blocks of an unfinished blob for a week. A blob that fits in
/// one request has no list of blocks, so it carries that name as metadata.
/// </remarks>
internal sealed class BlobUploads
{
    private const string OnlyBlock = "block";
    private const int SmallestBlock = (int)SendWindow.Narrowest;
    private const int MaxBlocks = 50_000;

    private readonly StorageAccount storage;
    private readonly SendWindow window = new(TimeProvider.System);
    private Dictionary<string, FolderEntry> listed = [];

    public BlobUploads(StorageAccount account, string prefix)
    {
        storage = account.Patient();
        Folder = new BlobFolder(storage, storage.Exports, prefix);
    }

    public BlobFolder Folder { get; }

    /// <summary>The blobs that are whole. Only those that this has seen are worth asking for their hash.</summary>
    public async Task<IReadOnlyDictionary<string, FolderEntry>> ListAsync(CancellationToken cancellation) => listed =
        await Folder.ListAllAsync(cancellation).ToDictionaryAsync(entry => entry.Name, cancellationToken: cancellation);

    /// <summary>Whether the blob's hashes show it to have these bytes. Nothing is downloaded.</summary>
    public async Task<bool> HoldsAsync(FolderEntry export, Stream source, CancellationToken cancellation)
    {
        var stored = await ReadBlockIdsAsync(export, BlockListTypes.Committed, cancellation);
        var ours = ReadBlocksAsync(export, source, cancellation).Select(block => block.Id);
        return stored.SequenceEqual(await ours.ToListAsync(cancellation));
    }

    /// <param name="export">Its name and length.</param>
    /// <param name="source">Its bytes.</param>
    /// <param name="advance">Hears the size of each block that storage has.</param>
    /// <param name="cancellation">Stops the upload, and leaves its blocks for the next.</param>
    public async Task SendAsync(FolderEntry export, Stream source, Action<long> advance, CancellationToken cancellation)
    {
        var blob = Folder.BlobOf(export.Name);
        var stored = (await ReadBlockIdsAsync(export, BlockListTypes.All, cancellation)).ToHashSet();
        var ids = new List<string>();
        var blocks = ReadBlocksAsync(export, source, cancellation).Select(block =>
        {
            ids.Add(block.Id);
            return block;
        });
        var sideBySide = new ParallelOptions
        {
            MaxDegreeOfParallelism = IsOneBlock(export) ? 1 : 8,
            CancellationToken = cancellation,
        };
        await Parallel.ForEachAsync(blocks, sideBySide, async (block, stop) =>
        {
            if (!stored.Contains(block.Id))
            {
                await SendAsync(blob, block, IsOneBlock(export), stop);
            }

            advance(block.Bytes.Length);
        });

        if (!IsOneBlock(export))
        {
            await CallAsync(
                deadline => blob.CommitBlockListAsync(ids, new CommitBlockListOptions(), deadline), cancellation);
        }
    }

    private static bool IsOneBlock(FolderEntry export) => export.Length <= SmallestBlock;

    /// <summary>An empty export is one empty block.</summary>
    private static async IAsyncEnumerable<Block> ReadBlocksAsync(
        FolderEntry export, Stream source, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var size = Math.Max(SmallestBlock, (export.Length / MaxBlocks) + 1);
        for (var number = 0; number == 0 || number * size < export.Length; number++)
        {
            var bytes = GC.AllocateUninitializedArray<byte>((int)Math.Min(size, export.Length - (number * size)));
            await source.ReadExactlyAsync(bytes, cancellation);
            yield return new Block(BlobWriteStream.BlockId(number, bytes), bytes);
        }
    }

    private async Task<IEnumerable<string>> ReadBlockIdsAsync(
        FolderEntry export, BlockListTypes which, CancellationToken cancellation)
    {
        var blob = Folder.BlobOf(export.Name);
        try
        {
            if (!IsOneBlock(export))
            {
                var list =
                    await CallAsync(stop => blob.GetBlockListAsync(which, cancellationToken: stop), cancellation);
                return list.CommittedBlocks.Concat(list.UncommittedBlocks ?? []).Select(block => block.Name);
            }

            if (!listed.ContainsKey(export.Name))
            {
                return [];
            }

            var properties = await CallAsync(stop => blob.GetPropertiesAsync(cancellationToken: stop), cancellation);
            return properties.Metadata.TryGetValue(OnlyBlock, out var id) ? [id] : [];
        }
        catch (RequestFailedException error) when (error.Status == 404)
        {
            return [];
        }
    }

    private async Task SendAsync(BlockBlobClient blob, Block block, bool isWhole, CancellationToken cancellation)
    {
        var hasArrived = false;
        await window.EnterAsync(block.Bytes.Length);
        try
        {
            var whole = new BlobUploadOptions { Metadata = new Dictionary<string, string> { [OnlyBlock] = block.Id } };
            await (isWhole
                ? (Task)CallAsync(stop => blob.UploadAsync(block.Open(), whole, stop), cancellation)
                : CallAsync(
                    stop => blob.StageBlockAsync(block.Id, block.Open(), cancellationToken: stop), cancellation));
            hasArrived = true;
        }
        finally
        {
            window.Leave(block.Bytes.Length, hasArrived);
        }
    }

    private async Task<T> CallAsync<T>(
        Func<CancellationToken, Task<Response<T>>> call, CancellationToken cancellation) =>
        await storage.CallAsync(call, BlobWriteStream.BlockTimeout, cancellation);

    private sealed record Block(string Id, byte[] Bytes)
    {
        public MemoryStream Open() => new(Bytes, writable: false);
    }
}
