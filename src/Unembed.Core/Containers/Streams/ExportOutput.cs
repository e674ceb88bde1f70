using System.Buffers;
using System.IO.Compression;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>Writes text in the form, and with the compression, that an <see cref="ExportInput"/> had.</summary>
/// <remarks>Text goes on in blocks of one size, since what a compressor gives can depend on how it is fed.</remarks>
internal sealed class ExportOutput : IDisposable
{
    private const int BlockBytes = 64 * 1024;

    /// <summary>For no text <see cref="GZipStream"/> writes no bytes, which other programs take for a damaged file.</summary>
    private static readonly byte[] EmptyGzip = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    private readonly Stream destination;
    private readonly ExportInput input;
    private readonly byte[] block = ArrayPool<byte>.Shared.Rent(BlockBytes);
    private readonly MemoryStream compressed = new();
    private readonly GZipStream? gzip;
    private byte[]? utf16;
    private int filled;

    public ExportOutput(Stream destination, ExportInput input)
    {
        (this.destination, this.input) = (destination, input);
        gzip = input.IsGzip ? new GZipStream(compressed, CompressionLevel.Optimal, leaveOpen: true) : null;
    }

    /// <summary>The bytes written so far, as they are stored.</summary>
    public long BytesWritten { get; private set; }

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> text, CancellationToken cancellation)
    {
        if (text.Length >= BlockBytes && gzip is null && input.Form == TextForm.Bytes)
        {
            await FlushBlockAsync(cancellation);
            await SendAsync(text, cancellation);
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
        gzip?.Dispose();
        await SendCompressedAsync(cancellation);
        if (gzip is not null && BytesWritten == 0)
        {
            await SendAsync(EmptyGzip, cancellation);
        }
    }

    public void Dispose()
    {
        gzip?.Dispose();
        compressed.Dispose();
        ArrayPool<byte>.Shared.Return(block);
    }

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

    private ValueTask CompressAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        if (gzip is null)
        {
            return SendAsync(bytes, cancellation);
        }

        gzip.Write(bytes.Span);
        return SendCompressedAsync(cancellation);
    }

    private async ValueTask SendCompressedAsync(CancellationToken cancellation)
    {
        await SendAsync(compressed.GetBuffer().AsMemory(0, (int)compressed.Length), cancellation);
        compressed.SetLength(0);
    }

    private ValueTask SendAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        BytesWritten += bytes.Length;
        return bytes.IsEmpty ? default : destination.WriteAsync(bytes, cancellation);
    }
}
