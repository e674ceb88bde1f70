using System.IO.Compression;
using Unembed.Folders;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>
/// Decompresses gzip, and throws <see cref="DamagedExportException"/> unless the input ends where its last member does.
/// </summary>
/// <remarks>
/// <see cref="GZipStream"/> takes a cut-off file for a whole one, unless a switch is set for the entire process, and it
/// ignores what follows the last member. So a member of our own is appended, whose text comes out only if all before it
/// was whole.
/// </remarks>
internal sealed class CheckedGzipStream : ForwardStream
{
    private static readonly byte[] Seal = [.. Enumerable.Repeat("\0unembed"u8.ToArray(), 8).SelectMany(part => part)];
    private static readonly byte[] SealMember = Compress(Seal);

    private readonly SealedStream source;
    private readonly GZipStream gzip;
    private readonly byte[] inflated = new byte[64 * 1024];
    private Memory<byte> waiting;

    public CheckedGzipStream(Stream compressed)
    {
        source = new SealedStream(compressed);
        gzip = new GZipStream(source, CompressionMode.Decompress);
    }

    public override bool CanRead => true;

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        // The last bytes are always held back, since they may be the seal.
        while (waiting.Length <= Seal.Length)
        {
            waiting.CopyTo(inflated);
            var read = await InflateAsync(inflated.AsMemory(waiting.Length), cancellationToken);
            waiting = inflated.AsMemory(0, waiting.Length + read);
            if (read == 0)
            {
                return source.IsSpent && waiting.Span.SequenceEqual(Seal) ? 0 : throw Damage(cause: null);
            }
        }

        var count = Math.Min(buffer.Length, waiting.Length - Seal.Length);
        waiting[..count].CopyTo(buffer);
        waiting = waiting[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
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

    private sealed class SealedStream(Stream compressed) : ForwardStream
    {
        private ReadOnlyMemory<byte> seal = SealMember;

        public override bool CanRead => true;

        public bool IsSpent => seal.IsEmpty;

        /// <summary>Stays true after a failed read, which is a fault of storage and not of the export.</summary>
        public bool IsReading { get; private set; }

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            IsReading = true;
            var read = seal.Length == SealMember.Length ? await compressed.ReadAsync(buffer, cancellationToken) : 0;
            IsReading = false;
            return read > 0 ? read : ByteSpans.Take(ref seal, buffer.Span);
        }
    }
}
