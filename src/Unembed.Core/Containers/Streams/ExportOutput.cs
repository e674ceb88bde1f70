using System.Buffers;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>Writes text in the form, and with the compression, that an <see cref="ExportInput"/> had.</summary>
internal sealed class ExportOutput : IDisposable
{
    private const int BlockBytes = 64 * 1024;

    private readonly Stream destination;
    private readonly ExportInput input;
    private readonly byte[] block = ArrayPool<byte>.Shared.Rent(BlockBytes);
    private readonly ParallelGzip? gzip;
    private byte[]? utf16;
    private int filled;

    public ExportOutput(Stream destination, ExportInput input)
    {
        (this.destination, this.input) = (destination, input);
        gzip = input.IsGzip ? new ParallelGzip(SendAsync) : null;
    }

    /// <summary>The bytes written so far, as they are stored.</summary>
    public long BytesWritten { get; private set; }

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> text, CancellationToken cancellation)
    {
        if (text.Length >= BlockBytes && input.Form == TextForm.Bytes)
        {
            await FlushBlockAsync(cancellation);
            await CompressAsync(text, cancellation);
            return;
        }

        while (!text.IsEmpty)
        {
            filled += ByteSpans.Take(ref text, block.AsSpan(filled, BlockBytes - filled));
            if (filled == BlockBytes)
            {
                await FlushBlockAsync(cancellation);
            }
        }
    }

    /// <summary>Call it once the input has been read to its end.</summary>
    public async ValueTask CompleteAsync(CancellationToken cancellation)
    {
        await FlushBlockAsync(cancellation);
        await CompressAsync(input.Remainder, cancellation);
        if (gzip is not null)
        {
            await gzip.CompleteAsync(cancellation);
        }
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(block);

    private async ValueTask FlushBlockAsync(CancellationToken cancellation)
    {
        if (input.Form == TextForm.Bytes)
        {
            await CompressAsync(block.AsMemory(0, filled), cancellation);
            filled = 0;
            return;
        }

        var (read, written) = input.Form.FromUtf8(block.AsSpan(0, filled), utf16 ??= new byte[2 * BlockBytes]);
        filled -= read;
        block.AsSpan(read, filled).CopyTo(block);
        await CompressAsync(utf16.AsMemory(0, written), cancellation);
    }

    private ValueTask CompressAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation) =>
        gzip?.WriteAsync(bytes, cancellation) ?? SendAsync(bytes, cancellation);

    private ValueTask SendAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        BytesWritten += bytes.Length;
        return bytes.IsEmpty ? default : destination.WriteAsync(bytes, cancellation);
    }
}
