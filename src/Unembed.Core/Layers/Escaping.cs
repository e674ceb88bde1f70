using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using Unembed.Text;

namespace Unembed.Layers;

/// <summary>How a format spells the characters that it does not write as themselves.</summary>
/// <remarks>
/// Every escape begins with one of at most three markers. A marker that begins none stands for itself.
/// </remarks>
internal abstract class Escaping(string markers)
{
    /// <summary>Room for the UTF-8 of any escape: a named reference can stand for two characters.</summary>
    public const int MaxBytes = 8;

    private readonly byte first = (byte)markers[0];
    private readonly byte second = (byte)markers[markers.Length / 2];
    private readonly byte third = (byte)markers[^1];

    public static Escaping None { get; } = new Verbatim();

    /// <returns>The index of the first marker, or -1.</returns>
    public virtual int IndexOfEscape(ReadOnlySpan<byte> raw) => raw.IndexOfAny(first, second, third);

    /// <summary>Decodes the escape at the start of <paramref name="raw"/>.</summary>
    public abstract (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text);

    /// <summary>Measures the text before the first escape. It may go on to a later one that is the same.</summary>
    public virtual (int Read, int Written) SkipToEscape(ReadOnlySpan<byte> raw)
    {
        var plain = IndexOfEscape(raw);
        return plain < 0 ? (raw.Length, raw.Length) : (plain, plain);
    }

    /// <summary>The escape for an ASCII character that the value does not show; empty where it needs none.</summary>
    public abstract ReadOnlySpan<byte> Spell(byte character);

    /// <summary>Whether an escape that the value has means the same before any other text.</summary>
    public virtual bool CanRepeat(ReadOnlySpan<byte> escape) => escape.Length > 1;

    /// <summary>Last changes to the edits of a raw value, for what cannot be spelled one character at a time.</summary>
    public virtual IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits) => edits;

    /// <summary>
    /// The encoding in which a policy writes the value; <see langword="null"/> for that of the text around.
    /// </summary>
    /// <remarks>
    /// ASCII stands for a code page that nothing names: other bytes stay, and new text keeps to ASCII.
    /// </remarks>
    public virtual Encoding? EncodingOf(ReadOnlySpan<byte> raw) => null;

    public virtual int MaxDecodedLength(ReadOnlySpan<byte> raw) => raw.Length;

    /// <summary>Writes the text into room for <see cref="MaxDecodedLength"/> bytes, and gives its length.</summary>
    [MethodImpl(Hot.Loop)]
    public virtual int Decode(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var length = 0;
        for (var plain = CopyPlain(raw, text); plain < raw.Length; plain = CopyPlain(raw, text[length..]))
        {
            var (read, written) = ReadRun(raw[plain..], text[(length + plain)..]);
            length += plain + written;
            raw = raw[(plain + read)..];
        }

        return length + raw.Length;
    }

    /// <summary>Reads a key, an id or another short value.</summary>
    public string ToName(ReadOnlySpan<byte> raw)
    {
        if (IndexOfEscape(raw) < 0)
        {
            return raw.ToName();
        }

        using var text = new RentedBytes(MaxDecodedLength(raw));
        return ByteSpans.ToName(text.Memory.Span[..Decode(raw, text.Memory.Span)]);
    }

    /// <summary>Decodes the escape at the start, and as much of what follows as can be had at no cost.</summary>
    protected virtual (int Read, int Written) ReadRun(ReadOnlySpan<byte> raw, Span<byte> text) => ReadEscape(raw, text);

    /// <summary>Writes one byte for an escape of this length.</summary>
    protected static (int Read, int Written) One(int read, int character, Span<byte> text)
    {
        text[0] = (byte)character;
        return (read, 1);
    }

    /// <summary>As the web's languages do, this reads NUL and what is no character as U+FFFD.</summary>
    protected static int WriteCodePoint(int codePoint, Span<byte> text) =>
        (codePoint != 0 && Rune.IsValid(codePoint) ? new Rune(codePoint) : Rune.ReplacementChar).EncodeToUtf8(text);

    /// <summary>Copies and searches in one pass, since escapes are too close together for two calls each.</summary>
    /// <returns>How many bytes precede the first marker. More may have been copied.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CopyPlain(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        var (a, b, c) = (Vector256.Create(first), Vector256.Create(second), Vector256.Create(third));
        var i = 0;
        for (; i <= source.Length - Vector256<byte>.Count; i += Vector256<byte>.Count)
        {
            var block = Vector256.Create(source[i..]);
            block.CopyTo(destination[i..]);
            var found = Vector256.Equals(block, a) | Vector256.Equals(block, b) | Vector256.Equals(block, c);
            if (found != Vector256<byte>.Zero)
            {
                return i + BitOperations.TrailingZeroCount(found.ExtractMostSignificantBits());
            }
        }

        source[i..].CopyTo(destination[i..]);
        var index = source[i..].IndexOfAny(first, second, third);
        return index < 0 ? source.Length : i + index;
    }

    /// <summary>Text with no escapes.</summary>
    internal class Verbatim() : Escaping("\0")
    {
        public override int IndexOfEscape(ReadOnlySpan<byte> raw) => -1;

        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
            One(1, raw[0], text);

        public override ReadOnlySpan<byte> Spell(byte character) => [];
    }
}
