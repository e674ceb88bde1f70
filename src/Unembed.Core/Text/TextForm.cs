using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace Unembed.Text;

/// <summary>The code units of a JSON, CSV or TSV file.</summary>
internal enum TextForm
{
    /// <summary>UTF-8, or a code page that agrees with ASCII.</summary>
    Bytes,
    Utf16Le,
    Utf16Be,
}

/// <summary>
/// Turns UTF-16 into UTF-8 and back, so that the readers know one form only. Nothing is lost: an unpaired surrogate
/// takes the three bytes that its number would have, as in WTF-8.
/// </summary>
internal static class TextForms
{
    /// <summary>How much of a file <see cref="Detect"/> is shown.</summary>
    public const int SampleBytes = 512;

    public static TextForm Detect(ReadOnlySpan<byte> head)
    {
        // Without a byte order mark, the high bytes of ASCII characters give it away.
        Span<int> zeros = [0, 0];
        for (var i = 0; i < head.Length; i++)
        {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }

        return head switch
        {
            [0xFF, 0xFE, ..] => TextForm.Utf16Le,
            [0xFE, 0xFF, ..] => TextForm.Utf16Be,
            _ when zeros[1] > Math.Max(head.Length / 8, 4 * zeros[0]) => TextForm.Utf16Le,
            _ when zeros[0] > Math.Max(head.Length / 8, 4 * zeros[1]) => TextForm.Utf16Be,
            _ => TextForm.Bytes,
        };
    }

    /// <summary>
    /// How many bytes the text takes in this form. Sums are right even where a character is split between two calls.
    /// </summary>
    public static long CountBytes(this TextForm form, ReadOnlySpan<byte> utf8)
    {
        if (form == TextForm.Bytes)
        {
            return utf8.Length;
        }

        long units = utf8.Length;
        for (var index = BeyondAscii(utf8); index >= 0; index = BeyondAscii(utf8))
        {
            units += utf8[index] switch { < 0xC0 => -1, < 0xF0 => 0, _ => 1 };
            utf8 = utf8[(index + 1)..];
        }

        return 2 * units;

        static int BeyondAscii(ReadOnlySpan<byte> text) => text.IndexOfAnyInRange((byte)0x80, (byte)0xFF);
    }

    /// <summary>Converts all but an incomplete character at the end, which is left for the next call.</summary>
    public static (int Read, int Written) ToUtf8(this TextForm form, Span<byte> stored, Span<byte> utf8, bool isLast)
    {
        var units = MemoryMarshal.Cast<byte, char>(stored);
        form.SwapIfForeign(units);
        var (read, written) = (0, 0);
        while (true)
        {
            var status =
                Utf8.FromUtf16(units[read..], utf8[written..], out var moreRead, out var moreWritten, false, isLast);
            (read, written) = (read + moreRead, written + moreWritten);
            if (status != OperationStatus.InvalidData)
            {
                form.SwapIfForeign(units[read..]);
                return (2 * read, written);
            }

            written += Wtf8.Write(units[read++], utf8[written..]);
        }
    }

    /// <summary>Converts all but an incomplete character at the end, which is left for the next call.</summary>
    public static (int Read, int Written) FromUtf8(this TextForm form, ReadOnlySpan<byte> utf8, Span<byte> stored)
    {
        var units = MemoryMarshal.Cast<byte, char>(stored);
        var (read, written) = (0, 0);
        while (true)
        {
            var status = Utf8.ToUtf16(
                utf8[read..], units[written..], out var moreRead, out var moreWritten, false, isFinalBlock: false);
            (read, written) = (read + moreRead, written + moreWritten);
            if (status != OperationStatus.InvalidData || !Wtf8.TryReadSurrogate(utf8[read..], out var surrogate))
            {
                form.SwapIfForeign(units[..written]);
                return (read, 2 * written);
            }

            units[written++] = surrogate;
            read += Wtf8.SurrogateBytes;
        }
    }

    private static void SwapIfForeign(this TextForm form, Span<char> units)
    {
        if (BitConverter.IsLittleEndian != (form == TextForm.Utf16Le))
        {
            var numbers = MemoryMarshal.Cast<char, ushort>(units);
            BinaryPrimitives.ReverseEndianness(numbers, numbers);
        }
    }
}
