using System.Buffers;
using System.Buffers.Text;
using Unembed.Text;

namespace Unembed.Payloads;

internal enum Base64Status
{
    Valid,

    /// <summary>Refused only for its length, as base64 that was cut short is.</summary>
    Cut,
    Invalid,
}

/// <summary>
/// The Infra standard's forgiving-base64 decode: white space is ignored, and padding and stray last bits are optional.
/// </summary>
internal static class ForgivingBase64
{
    private const int Chunk = 4096;
    private const int LongestLine = 256;

    public static int MaxLength(int textLength) => (textLength / 4 * 3) + 3;

    /// <summary>
    /// Decodes in one pass where the text is nothing but base64, in one line or in equal ones, as it nearly always is.
    /// </summary>
    public static bool TryDecodePlain(ReadOnlySpan<byte> text, Span<byte> output, out int length)
    {
        length = 0;
        var padded = text.TrimEnd("\r\n"u8);
        var digits = padded.TrimEnd((byte)'=');
        var padding = padded.Length - digits.Length;
        var width = digits[..Math.Min(digits.Length, LongestLine)].IndexOfAnyExcept(Infra.Base64Digits);
        return (width < 0 || TryAppendLines(ref digits, width, output, ref length))
            && Finish(digits, padding, output, ref length) == Base64Status.Valid;
    }

    /// <returns>The number of bytes decoded, which for text that is refused are those before the fault.</returns>
    public static (int Length, Base64Status Status) Decode(ReadOnlySpan<byte> text, Span<byte> output)
    {
        var digits = text.TrimEnd("= \t\n\f\r"u8);
        var padding = text[digits.Length..].Count((byte)'=');
        Span<byte> chunk = stackalloc byte[Math.Min(digits.Length + 1, Chunk)];
        var (filled, length) = (0, 0);
        while (!digits.IsEmpty)
        {
            var room = digits[..Math.Min(digits.Length, chunk.Length - filled)];
            var word = room[..room.SkipUntil(0, Infra.WhitespaceValues)];
            word.CopyTo(chunk[filled..]);
            filled += word.Length;
            var next = word.Length;
            while (next < digits.Length && Infra.IsWhitespace(digits[next]))
            {
                next++;
            }

            digits = digits[next..];
            if (filled == Chunk)
            {
                filled = 0;
                if (!TryAppend(chunk, output, ref length))
                {
                    return (length, Base64Status.Invalid);
                }
            }
        }

        var status = Finish(chunk[..filled], padding, output, ref length);
        return (length, status);
    }

    /// <summary>Decodes each line that ends as the first does, and leaves the rest of the digits.</summary>
    private static bool TryAppendLines(ref ReadOnlySpan<byte> digits, int width, Span<byte> output, ref int length)
    {
        if (width % 4 != 0)
        {
            return false;
        }

        var endsInPair = digits[width..].StartsWith("\r\n"u8);
        var period = width + (endsInPair ? 2 : 1);
        Span<byte> chunk = stackalloc byte[Chunk];
        var rest = digits;
        while (rest.Length >= period)
        {
            var filled = 0;
            for (; filled + width <= Chunk && rest.Length >= period; filled += width, rest = rest[period..])
            {
                if (rest[period - 1] != '\n' || (endsInPair && rest[width] != '\r'))
                {
                    return false;
                }

                rest[..width].CopyTo(chunk[filled..]);
            }

            if (!TryAppend(chunk[..filled], output, ref length))
            {
                return false;
            }
        }

        digits = rest;
        return true;
    }

    private static Base64Status Finish(ReadOnlySpan<byte> digits, int padding, Span<byte> output, ref int length)
    {
        var rest = digits[(digits.Length & ~3)..];
        Span<byte> last = [.. "AAAA"u8];
        rest.CopyTo(last);
        if (!TryAppend(digits[..^rest.Length], output, ref length) || !TryAppend(last, output, ref length))
        {
            return Base64Status.Invalid;
        }

        length -= 3 - Math.Max(rest.Length - 1, 0);
        return (rest.Length, padding) switch
        {
            (0 or 2 or 3, 0) or (2, 2) or (3, 1) => Base64Status.Valid,
            (1, 0) or (2, 1) => Base64Status.Cut,
            _ => Base64Status.Invalid,
        };
    }

    /// <remarks>It makes many short calls, since .NET's decoder uses wide vectors only after many.</remarks>
    private static bool TryAppend(ReadOnlySpan<byte> quads, Span<byte> output, ref int length)
    {
        while (!quads.IsEmpty)
        {
            var chunk = quads[..Math.Min(quads.Length, Chunk)];
            quads = quads[chunk.Length..];
            var status = Base64.DecodeFromUtf8(chunk, output[length..], out _, out var written, isFinalBlock: false);
            length += written;

            // The decoder skips white space too, but slowly and in silence. Its presence shows in the length.
            if (status != OperationStatus.Done || written != chunk.Length / 4 * 3)
            {
                return false;
            }
        }

        return true;
    }
}
