using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.IO.Compression;
using System.IO.Hashing;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>Writes one gzip member, whose blocks are compressed side by side.</summary>
/// <remarks>
/// A block refers to nothing before it and ends on a whole byte, so blocks can be laid end to end (RFC 1951, 3.2.4).
/// They have one size, so the output depends neither on how the text arrives nor on the number of cores.
/// </remarks>
/// <param name="send">Takes the compressed bytes, in order.</param>
internal sealed class ParallelGzip(Func<ReadOnlyMemory<byte>, CancellationToken, ValueTask> send)
{
    internal const int BlockBytes = 1024 * 1024;

    /// <summary>The one thread that reads and rewrites cannot feed more.</summary>
    private const int MaxBlocksAtOnce = 6;

    private static readonly int BlocksAtOnce = Math.Min(Environment.ProcessorCount + 1, MaxBlocksAtOnce);
    private static readonly byte[] Header = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];

    private readonly Queue<Task<Block>> compressing = new();
    private readonly Crc32 checksum = new();
    private Block filling = new();
    private uint length;
    private bool hasBegun;

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> text, CancellationToken cancellation)
    {
        checksum.Append(text.Span);
        length = unchecked(length + (uint)text.Length);
        while (filling.Fill(ref text))
        {
            compressing.Enqueue(Task.Run(filling.Compress, CancellationToken.None));
            filling = compressing.Count < BlocksAtOnce ? new Block() : await SendOldestAsync(cancellation);
        }
    }

    public async ValueTask CompleteAsync(CancellationToken cancellation)
    {
        compressing.Enqueue(Task.FromResult(filling.Compress()));
        while (compressing.Count > 0)
        {
            await SendOldestAsync(cancellation);
        }

        await send(Trailer(), cancellation);
    }

    /// <returns>The block, to be filled again.</returns>
    private async ValueTask<Block> SendOldestAsync(CancellationToken cancellation)
    {
        if (!hasBegun)
        {
            hasBegun = true;
            await send(Header, cancellation);
        }

        var block = await compressing.Dequeue();
        await send(block.Compressed, cancellation);
        return block;
    }

    /// <summary>An empty block that is marked as the last, then the text's checksum and length.</summary>
    private byte[] Trailer()
    {
        byte[] trailer = [3, 0, .. new byte[8]];
        BinaryPrimitives.WriteUInt32LittleEndian(trailer.AsSpan(2), checksum.GetCurrentHashAsUInt32());
        BinaryPrimitives.WriteUInt32LittleEndian(trailer.AsSpan(6), length);
        return trailer;
    }

    [SuppressMessage("Design", "CA1001", Justification = "A MemoryStream holds only memory.")]
    private sealed class Block
    {
        private readonly ArrayBufferWriter<byte> text = new();
        private readonly MemoryStream output = new();

        public ReadOnlyMemory<byte> Compressed { get; private set; }

        /// <returns>Whether the block is full.</returns>
        public bool Fill(ref ReadOnlyMemory<byte> source)
        {
            var count = Math.Min(source.Length, BlockBytes - text.WrittenCount);
            text.Advance(ByteSpans.Take(ref source, text.GetSpan(count)[..count]));
            return text.WrittenCount == BlockBytes;
        }

        public Block Compress()
        {
            output.SetLength(0);
            using var deflate = new DeflateStream(output, CompressionLevel.Optimal, leaveOpen: true);
            deflate.Write(text.WrittenSpan);
            deflate.Flush();
            text.ResetWrittenCount();

            // Disposing goes on to end the stream, which is left out.
            Compressed = output.GetBuffer().AsMemory(0, (int)output.Length);
            return this;
        }
    }
}
