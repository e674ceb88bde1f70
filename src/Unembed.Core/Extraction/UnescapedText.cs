using Unembed.Text;

namespace Unembed.Extraction;

/// <summary>
/// Text with its escapes resolved, which can still say where a position was in the source. Without escapes nothing is copied.
/// </summary>
internal sealed class UnescapedText
{
    private readonly ReadOnlyMemory<byte> source;
    private readonly Escaping escaping;
    private int sourceOffset;
    private int offset;

    public UnescapedText(ReadOnlyMemory<byte> source, Escaping escaping, Buffers buffers)
    {
        (this.source, this.escaping) = (source, escaping);
        Bytes = Of(source, escaping, buffers);
    }

    public ReadOnlyMemory<byte> Bytes { get; }

    public static ReadOnlyMemory<byte> Of(ReadOnlyMemory<byte> source, Escaping escaping, Buffers buffers) =>
        escaping != Escaping.None && source.Span.Contains(escaping.Introducer()) ? Resolve(source.Span, escaping, buffers) : source;

    /// <summary>The offset in the source for one in <see cref="Bytes"/>. Ask in rising order.</summary>
    public int SourceOffset(int target)
    {
        if (Bytes.Equals(source))
        {
            return target;
        }

        Span<byte> discarded = stackalloc byte[Escapes.MaxBytes];
        while (offset < target)
        {
            var rest = source.Span[sourceOffset..];
            var wanted = Math.Min(target - offset, rest.Length);
            var plain = rest[..wanted].IndexOf(escaping.Introducer()) is >= 0 and var index ? index : wanted;
            var (read, written) = plain > 0 ? (plain, plain) : Escapes.Resolve(escaping, rest, discarded);
            sourceOffset += read;
            offset += written;
        }

        return sourceOffset;
    }

    private static ReadOnlyMemory<byte> Resolve(ReadOnlySpan<byte> text, Escaping escaping, Buffers buffers)
    {
        // No escape grows by more than one byte.
        var output = buffers.Rent(text.Length + text.Count(escaping.Introducer()));
        var rest = output.Span;
        while (text.IndexOf(escaping.Introducer()) is >= 0 and var index)
        {
            text[..index].CopyTo(rest);
            var (read, written) = Escapes.Resolve(escaping, text[index..], rest[index..]);
            text = text[(index + read)..];
            rest = rest[(index + written)..];
        }

        text.CopyTo(rest);
        return output[..(output.Length - rest.Length + text.Length)];
    }
}
