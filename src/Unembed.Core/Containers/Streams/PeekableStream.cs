using Unembed.Folders;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>Shows the first bytes of a stream before they are read, and counts what it reads.</summary>
/// <param name="source">The stream, which stays open.</param>
/// <param name="length">How much of it to read, where that is known. It is an error if it has less.</param>
internal sealed class PeekableStream(Stream source, long? length = null) : ForwardStream
{
    private ReadOnlyMemory<byte> head;

    public override bool CanRead => true;

    public long BytesRead { get; private set; }

    /// <summary>Gives the first bytes, or all if there are fewer. Call it before any read.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> PeekAsync(int count, CancellationToken cancellation)
    {
        count = (int)Math.Min(count, length ?? count);
        if (head.Length < count)
        {
            var buffer = new byte[count];
            head.CopyTo(buffer);
            var room = buffer.AsMemory(head.Length);
            var read = await source.ReadAtLeastAsync(room, room.Length, throwOnEndOfStream: false, cancellation);
            head = buffer.AsMemory(0, head.Length + read);
        }

        return head[..Math.Min(count, head.Length)];
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, length - BytesRead ?? buffer.Length)];
        if (buffer.IsEmpty)
        {
            return 0;
        }

        var count = head.IsEmpty
            ? await source.ReadAsync(buffer, cancellationToken)
            : ByteSpans.Take(ref head, buffer.Span);
        BytesRead += count;
        return count > 0 || length is null
            ? count
            : throw new EndOfStreamException($"The export ended after {BytesRead} of {length} bytes.");
    }
}
