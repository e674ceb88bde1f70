using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Unembed.Text;

internal static class ByteSpans
{
    public static ReadOnlySpan<byte> WithoutByteOrderMark(this ReadOnlySpan<byte> text) =>
        text.StartsWith(Encoding.UTF8.Preamble) ? text[Encoding.UTF8.Preamble.Length..] : text;

    public static bool Has(this ReadOnlySpan<byte> text, ReadOnlySpan<byte> words) => text.IndexOf(words) >= 0;

    /// <summary>Reads a name or an id. Bytes that are not UTF-8 are taken as Windows-1252, so that names stay distinct.</summary>
    public static string ToName(this ReadOnlySpan<byte> text)
    {
        if (Utf8.IsValid(text))
        {
            return Encoding.UTF8.GetString(text);
        }

        var name = new StringBuilder(text.Length);
        while (!text.IsEmpty)
        {
            var isUtf8 = Rune.DecodeFromUtf8(text, out _, out var length) == OperationStatus.Done;
            name.Append((isUtf8 ? Encoding.UTF8 : TextEncodings.Windows1252).GetString(text[..length]));
            text = text[length..];
        }

        return name.ToString();
    }

    /// <summary>Moves as many bytes as fit from the front of <paramref name="source"/>, and says how many.</summary>
    public static int Take(ref ReadOnlyMemory<byte> source, Span<byte> destination)
    {
        var count = Math.Min(source.Length, destination.Length);
        source.Span[..count].CopyTo(destination);
        source = source[count..];
        return count;
    }
}
