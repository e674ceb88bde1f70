using System.Buffers;
using System.Buffers.Binary;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>Measures the base64 in text that is not searched, and may come piece by piece.</summary>
internal sealed class PayloadCensus
{
    private const int MarkerLength = 8;

    /// <summary>Base64, with its line ends and whatever its slashes and plus signs may be escaped by.</summary>
    private static readonly SearchValues<byte> Digits =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/\\%\r\n"u8);

    private static readonly ulong Marker = BinaryPrimitives.ReadUInt64BigEndian(";base64,"u8);

    /// <summary>The last eight bytes that were added.</summary>
    private ulong latest;
    private bool isInPayload;
    private long bytes;

    public static long Of(ReadOnlySpan<byte> text)
    {
        long sum = 0;
        for (var start = EndOfMarker(text); start >= 0; start = EndOfMarker(text))
        {
            var length = LengthAt(text, start);
            sum += length;
            text = text[(start + length)..];
        }

        return sum;
    }

    /// <summary>For text with hexadecimal literals. Each counts from its first <c>;base64,</c> to its end.</summary>
    public static long OfHex(ReadOnlySpan<byte> text)
    {
        var marker = "6261736536342"u8;
        long sum = 0;
        for (var start = text.IndexOf(marker); start >= 0; start = text.IndexOf(marker))
        {
            var end = text.SkipAll(start, HexEscaping.Digits);
            sum += (end - start - marker.Length) / 2;
            text = text[end..];
        }

        return sum;
    }

    public static int LengthAt(ReadOnlySpan<byte> text, int start) => text.SkipAll(start, Digits) - start;

    public void Add(ReadOnlySpan<byte> text)
    {
        var start = isInPayload ? 0 : EndOfSplitMarker(text);
        start = start < 0 ? EndOfMarker(text) : start;
        foreach (var next in text[Math.Max(text.Length - MarkerLength, 0)..])
        {
            latest = (latest << 8) | next;
        }

        for (isInPayload = false; start >= 0; start = EndOfMarker(text))
        {
            var length = LengthAt(text, start);
            bytes += length;
            text = text[(start + length)..];
            isInPayload = text.IsEmpty;
        }
    }

    /// <summary>Gives the bytes counted since the last call, and starts afresh.</summary>
    public long Take()
    {
        var counted = bytes;
        (latest, isInPayload, bytes) = (0, false, 0);
        return counted;
    }

    private static int EndOfMarker(ReadOnlySpan<byte> text)
    {
        for (var end = 0; ;)
        {
            var index = text[end..].IndexOf("64,"u8);
            end += index + 3;
            if (index < 0 || text[..end].EndsWithIgnoreCase(";base64,"u8))
            {
                return index < 0 ? -1 : end;
            }
        }
    }

    private int EndOfSplitMarker(ReadOnlySpan<byte> text)
    {
        const ulong LowerCase = 0x0020202020000000;
        var recent = latest;
        for (var i = 0; recent != 0 && i < Math.Min(text.Length, MarkerLength - 1); i++)
        {
            recent = (recent << 8) | text[i];
            if ((recent | LowerCase) == Marker)
            {
                return i + 1;
            }
        }

        return -1;
    }
}
