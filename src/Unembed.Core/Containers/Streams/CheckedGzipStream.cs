using System.IO.Compression;
using Unembed.Folders;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>
/// Decompresses gzip, and throws <see cref="DamagedExportException"/> unless the input ends with a whole member, or
/// with the zeros that tapes and some backup programs add to one.
/// </summary>
/// <remarks>
/// <see cref="GZipStream"/> takes a cut-off file for a whole one, unless a switch is set for the entire process, and it
/// ignores what follows the last member. So a member of our own is appended, whose text comes out only if all before it
/// was whole. Before that seal it stops only at other data after a whole member, which must then be zeros.
/// </remarks>
internal sealed class CheckedGzipStream : ForwardStream
{
    private static readonly byte[] Seal = [.. Enumerable.Repeat("\0unembed"u8.ToArray(), 8).SelectMany(part => part)];
    private static readonly byte[] SealMember = Compress(Seal);

    private readonly SealedStream source;
    private readonly GZipStream gzip;
    private readonly byte[] inflated = new byte[64 * 1024];
    private Memory<byte> waiting;
    private bool isAtEnd;

    public CheckedGzipStream(Stream compressed)
    {
        source = new SealedStream(compressed);
        gzip = new GZipStream(source, CompressionMode.Decompress);
    }

    public override bool CanRead => true;

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        // The last bytes are held back, since they may be the seal.
        while (waiting.Length <= Seal.Length && !isAtEnd)
        {
            waiting.CopyTo(inflated);
            var read = await InflateAsync(inflated.AsMemory(waiting.Length), cancellationToken);
            waiting = inflated.AsMemory(0, waiting.Length + read);
            if (read == 0)
            {
                await EndAsync(cancellationToken);
            }
        }

        var count = Math.Min(buffer.Length, waiting.Length - (isAtEnd ? 0 : Seal.Length));
        waiting[..count].CopyTo(buffer);
        waiting = waiting[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private async ValueTask EndAsync(CancellationToken cancellation)
    {
        if (source.IsSpent && waiting.Span.SequenceEqual(Seal))
        {
            waiting = default;
        }
        else if (!await source.IsInPaddingAsync(cancellation))
        {
            throw Damage(cause: null);
        }

        isAtEnd = true;
    }

    private async ValueTask<int> InflateAsync(Memory<byte> destination, CancellationToken cancellation)
    {
        try
        {
            return await gzip.ReadAsync(destination, cancellation);
        }
        catch (InvalidDataException error) when (!source.IsReading)
        {
            throw Damage(error);
        }
    }

    private static DamagedExportException Damage(Exception? cause) => new(StreamFindings.DamagedGzip(), cause);

    private static byte[] Compress(byte[] text)
    {
        using var member = new MemoryStream();
        using (var gzip = new GZipStream(member, CompressionLevel.SmallestSize))
        {
            gzip.Write(text);
        }

        return member.ToArray();
    }

    /// <summary>
    /// Gives the zeros that end a read in a piece of their own, since nothing tells where in a piece gzip stopped.
    /// </summary>
    private sealed class SealedStream(Stream compressed) : ForwardStream
    {
        private ReadOnlyMemory<byte> seal = SealMember;
        private int heldZeros;
        private bool gaveZeros;

        public override bool CanRead => true;

        public bool IsSpent => seal.IsEmpty;

        /// <summary>Stays true after a failed read, which is a fault of storage and not of the export.</summary>
        public bool IsReading { get; private set; }

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (heldZeros == 0 && seal.Length == SealMember.Length)
            {
                IsReading = true;
                var read = await compressed.ReadAsync(buffer, cancellationToken);
                IsReading = false;

                var length = buffer.Span[..read].TrimEnd((byte)0).Length;
                heldZeros = read - length;
                if (length > 0)
                {
                    gaveZeros = false;
                    return length;
                }
            }

            gaveZeros = heldZeros > 0;
            return gaveZeros ? TakeZeros(buffer.Span) : ByteSpans.Take(ref seal, buffer.Span);
        }

        /// <summary>Reads the rest, and says whether it and the last piece are all zeros.</summary>
        public async ValueTask<bool> IsInPaddingAsync(CancellationToken cancellation)
        {
            var block = new byte[16 * 1024];
            var isPadding = gaveZeros;
            while (isPadding && await compressed.ReadAsync(block, cancellation) is > 0 and var read)
            {
                isPadding = !block.AsSpan(0, read).ContainsAnyExcept((byte)0);
            }

            return isPadding;
        }

        private int TakeZeros(Span<byte> buffer)
        {
            var count = Math.Min(heldZeros, buffer.Length);
            buffer[..count].Clear();
            heldZeros -= count;
            return count;
        }
    }
}
