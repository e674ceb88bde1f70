using System.Text;

namespace Unembed.Verification.Syntaxes;

/// <summary>Replaces the escapes of one spelling. What it does not reach is kept.</summary>
internal delegate void Unescape(Decoded text);

/// <summary>A value without its escapes, and the way back from each position to where it was written.</summary>
internal sealed class Decoded : IDisposable
{
    private readonly EscapeLog escapes = new();
    private readonly ReadOnlyMemory<byte> written;
    private byte[] buffer = [];
    private int length;
    private int copied;
    private int position;
    private bool isHex;

    /// <summary>The last escape before the position last asked for. Positions mostly come in order.</summary>
    private EscapeLog.Entry passed;

    private Decoded(ReadOnlyMemory<byte> written) => this.written = written;

    public ReadOnlyMemory<byte> Text => HasEscapes ? buffer.AsMemory(0, length) : written;

    public bool HasEscapes => isHex || !escapes.IsEmpty;

    /// <summary>What an <see cref="Unescape"/> has yet to read.</summary>
    public ReadOnlySpan<byte> Rest => written.Span[position..];

    public static Decoded Of(ReadOnlyMemory<byte> text, Part part)
    {
        var decoded = new Decoded(text[part.Start..part.End]);
        part.Unescape?.Invoke(decoded);
        if (!decoded.escapes.IsEmpty)
        {
            decoded.Append(decoded.written.Span[decoded.copied..]);
        }

        return decoded;
    }

    /// <summary>An <see cref="Unescape"/> for pairs of hexadecimal digits. It stops at anything else.</summary>
    public static void Hex(Decoded text)
    {
        text.isHex = true;
        text.buffer = Buffers.Rent(text.written.Length / 2);
        Convert.FromHexString(text.written.Span[..(text.written.Length & ~1)], text.buffer, out _, out text.length);
    }

    public void Keep(int count) => position += count;

    /// <returns>Whether one of the two comes again. If so, it comes next.</returns>
    public bool KeepUntil(char one, char other)
    {
        var index = Rest.IndexOfAny((byte)one, (byte)other);
        position = index < 0 ? written.Length : position + index;
        return index >= 0;
    }

    public void Replace(int count, ReadOnlySpan<byte> meaning)
    {
        Append(written.Span[copied..position]);
        Append(meaning);
        escapes.Add(position, count, meaning.Length);
        copied = position += count;
    }

    /// <summary>Half a surrogate pair becomes U+FFFD, which is as long.</summary>
    public void Replace(int count, int codePoint)
    {
        Span<byte> bytes = stackalloc byte[4];
        var character = Rune.TryCreate(codePoint, out var valid) ? valid : Rune.ReplacementChar;
        Replace(count, bytes[..character.EncodeToUtf8(bytes)]);
    }

    /// <summary>
    /// Where a position of <see cref="Text"/> was written: before any escape there that stands for nothing.
    /// </summary>
    public int ToWritten(int index)
    {
        if (isHex)
        {
            return 2 * index;
        }

        if (index <= passed.DecodedEnd)
        {
            passed = default;
        }

        while (escapes.After(passed) is { } next && next.DecodedEnd <= index)
        {
            if (next.DecodedEnd == index)
            {
                return next.IsEmpty ? next.Start : next.End;
            }

            passed = next;
        }

        return Math.Min(written.Length, passed.End + index - passed.DecodedEnd);
    }

    /// <summary>Whether each of its escapes is one that another text has too.</summary>
    public bool HasOnlyEscapesOf(ReadOnlySpan<byte> other)
    {
        var seen = new HashSet<string>();
        for (var next = escapes.After(default); next is { } escape; next = escapes.After(escape))
        {
            var spelling = written.Span[escape.Start..escape.End];
            if (seen.Add(Encoding.Latin1.GetString(spelling)) && other.IndexOf(spelling) < 0)
            {
                return false;
            }
        }

        return true;
    }

    public void Dispose() => Buffers.Return(buffer);

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > buffer.Length - length)
        {
            var larger = Buffers.Rent(Math.Max(written.Length, length + bytes.Length));
            buffer.AsSpan(0, length).CopyTo(larger);
            Buffers.Return(buffer);
            buffer = larger;
        }

        bytes.CopyTo(buffer.AsSpan(length));
        length += bytes.Length;
    }
}
