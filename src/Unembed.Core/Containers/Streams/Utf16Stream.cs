using Unembed.Folders;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>Reads UTF-16 as UTF-8.</summary>
internal sealed class Utf16Stream(Stream source, TextForm form) : ForwardStream
{
    private const int BlockBytes = 32 * 1024;

    private readonly byte[] stored = new byte[BlockBytes];
    private readonly byte[] utf8 = new byte[BlockBytes / 2 * 3];
    private ReadOnlyMemory<byte> converted;
    private int unconverted;
    private bool isAtEnd;

    public override bool CanRead => true;

    /// <summary>After the last read: the odd byte of a file that was cut in the middle of a code unit.</summary>
    public ReadOnlyMemory<byte> Remainder => stored.AsMemory(0, unconverted);

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        while (converted.IsEmpty && !isAtEnd)
        {
            var count = await source.ReadAsync(stored.AsMemory(unconverted), cancellationToken);
            isAtEnd = count == 0;
            var (read, written) = form.ToUtf8(stored.AsSpan(0, unconverted + count), utf8, isAtEnd);
            unconverted += count - read;
            stored.AsSpan(read, unconverted).CopyTo(stored);
            converted = utf8.AsMemory(0, written);
        }

        return ByteSpans.Take(ref converted, buffer.Span);
    }
}
