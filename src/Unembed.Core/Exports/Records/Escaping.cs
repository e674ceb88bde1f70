using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using Unembed.Text;

namespace Unembed.Exports.Records;

/// <summary>How a value's text is spelled in its record. Each escape begins with the same byte.</summary>
internal abstract class Escaping
{
    protected abstract byte Marker { get; }

    public virtual bool IsEscaped(ReadOnlySpan<byte> raw) => raw.Contains(Marker);

    /// <summary>Writes the text, which is never longer than its spelling, and gives its length.</summary>
    /// <param name="raw">The spelling.</param>
    /// <param name="text">At least as long as the spelling.</param>
    public int Unescape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var (written, marker) = (0, Marker);
        while (CopyUntil(marker, raw, text[written..]) is >= 0 and var index)
        {
            var (read, length) = ReadEscape(raw[index..], text[(written + index)..]);
            written += index + length;
            raw = raw[(index + read)..];
        }

        return written + raw.Length;
    }

    public string ToName(ReadOnlySpan<byte> raw)
    {
        if (!IsEscaped(raw))
        {
            return raw.ToName();
        }

        using var text = new RentedBytes(raw.Length);
        return ((ReadOnlySpan<byte>)text.Memory.Span[..Unescape(raw, text.Memory.Span)]).ToName();
    }

    /// <summary>The encoding in which to read the value's text and to write what replaces it.</summary>
    /// <remarks>ASCII stands for a code page that nothing names: other bytes are kept as they are, and new text keeps to ASCII.</remarks>
    public abstract Encoding EncodingOf(ReadOnlySpan<byte> raw);

    /// <summary>Turns edits of a value's text into edits of its record, which leave all other escapes as they are spelled.</summary>
    public abstract void Translate(ReadOnlyMemory<byte> record, Range value, IReadOnlyList<Edit> edits, List<Edit> recordEdits);

    /// <summary>Decodes the escape at the start of <paramref name="raw"/>.</summary>
    protected abstract (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text);

    protected void Translate(
        ReadOnlySpan<byte> record,
        Range value,
        IReadOnlyList<Edit> edits,
        Func<ReadOnlyMemory<byte>, byte[]> escape,
        List<Edit> recordEdits)
    {
        var (rawOffset, textOffset) = (value.Start.Value, 0);
        foreach (var edit in edits)
        {
            var start = rawOffset + RawLength(record[rawOffset..value.End], edit.Start - textOffset);
            var length = RawLength(record[start..value.End], edit.Length);
            recordEdits.Add(new Edit(start, length, escape(edit.Replacement)));
            (rawOffset, textOffset) = (start + length, edit.End);
        }
    }

    /// <summary>Copies and searches in one pass, since escapes are too close together for two calls each. It may copy too much.</summary>
    /// <returns>The marker's index, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CopyUntil(byte marker, ReadOnlySpan<byte> source, Span<byte> destination)
    {
        var i = 0;
        for (; i <= source.Length - Vector256<byte>.Count; i += Vector256<byte>.Count)
        {
            var block = Vector256.Create(source[i..]);
            block.CopyTo(destination[i..]);
            if (Vector256.Equals(block, Vector256.Create(marker)).ExtractMostSignificantBits() is not 0 and var found)
            {
                return i + BitOperations.TrailingZeroCount(found);
            }
        }

        source[i..].CopyTo(destination[i..]);
        return source[i..].IndexOf(marker) is >= 0 and var index ? i + index : -1;
    }

    private int RawLength(ReadOnlySpan<byte> raw, int textLength)
    {
        Span<byte> character = stackalloc byte[4];
        var length = 0;
        while (textLength > 0 && raw.Slice(length, textLength).IndexOf(Marker) is >= 0 and var index)
        {
            var (read, written) = ReadEscape(raw[(length + index)..], character);
            length += index + read;
            textLength -= index + written;
        }

        return length + Math.Max(textLength, 0);
    }
}
