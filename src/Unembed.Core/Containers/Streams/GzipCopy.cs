using Unembed.Folders;
using Unembed.Payloads;

namespace Unembed.Containers.Streams;

/// <summary>Copies a gzip file of no known format as it is, and measures the base64 within it on the way.</summary>
internal static class GzipCopy
{
    private const int BlockBytes = 64 * 1024;

    /// <summary>What follows any damage is left in <paramref name="stored"/>, for the caller to copy.</summary>
    /// <returns>What to report, if anything.</returns>
    public static async ValueTask<Finding?> RunAsync(
        Stream stored, ExportOutput output, Reason reason, CancellationToken cancellation)
    {
        var census = new PayloadCensus();
        var block = new byte[BlockBytes];
        await using var text = new CheckedGzipStream(new Tee(stored, output));
        try
        {
            while (await text.ReadAsync(block, cancellation) is > 0 and var read)
            {
                census.Add(block.AsSpan(0, read));
            }
        }
        catch (DamagedExportException damage)
        {
            return damage.Finding;
        }

        return census.Take() is > 0 and var bytes ? reason.At(path: null, line: 1) with { Bytes = bytes } : null;
    }

    private sealed class Tee(Stream source, ExportOutput copy) : ForwardStream
    {
        public override bool CanRead => true;

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            var read = await source.ReadAsync(buffer, cancellationToken);
            await copy.WriteAsync(buffer[..read], cancellationToken);
            return read;
        }
    }
}
