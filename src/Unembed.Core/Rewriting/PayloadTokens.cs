using System.Buffers;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Unembed.Rewriting;

/// <summary>Stand-ins for the payloads that stay inline, which a policy carries through unseen.</summary>
/// <remarks>
/// A token is 96 random bits, which no input can forge, then its number and a slash. No tag or attribute name can hold
/// a slash, so a payload comes back only into text or a value, where it is inert.
/// </remarks>
internal sealed class PayloadTokens
{
    private const int NumberLength = 8;

    private readonly Lazy<byte[]> marker =
        new(() => Encoding.ASCII.GetBytes(RandomNumberGenerator.GetHexString(24, lowercase: true)));
    private readonly List<ReadOnlyMemory<byte>> payloads = [];

    /// <summary>For each token in turn, where its payload began and whether it came back.</summary>
    public List<(int Start, bool IsRestored)> Fates { get; } = [];

    public byte[] For(ReadOnlyMemory<byte> payload, int start)
    {
        Fates.Add((start, IsRestored: false));
        payloads.Add(payload);
        return [.. marker.Value, .. Encoding.ASCII.GetBytes((payloads.Count - 1).ToString("D8", CultureInfo.InvariantCulture)), (byte)'/'];
    }

    public ReadOnlyMemory<byte> Restore(ReadOnlyMemory<byte> html)
    {
        List<Edit> edits = [];
        for (var start = NextToken(html.Span, 0); start >= 0; start = NextToken(html.Span, edits[^1].End))
        {
            var rest = html.Span[(start + marker.Value.Length)..];
            edits.Add(rest.Length > NumberLength && rest[NumberLength] == '/'
                ? new Edit(start, marker.Value.Length + NumberLength + 1, Take(rest[..NumberLength]))
                : new Edit(start, marker.Value.Length, default));
        }

        return edits.Count == 0 ? html : Splice.ToArray(html, edits);
    }

    private int NextToken(ReadOnlySpan<byte> html, int position)
    {
        var index = payloads.Count == 0 ? -1 : html[position..].IndexOf(marker.Value);
        return index < 0 ? -1 : position + index;
    }

    private ReadOnlyMemory<byte> Take(ReadOnlySpan<byte> digits)
    {
        var number = int.Parse(digits, provider: null);
        Fates[number] = (Fates[number].Start, IsRestored: true);
        return WithLineFeeds(payloads[number]);
    }

    /// <summary>
    /// The parser turns CRLF and CR into LF. What bypasses it must do the same, or a second run would differ.
    /// </summary>
    private static ReadOnlyMemory<byte> WithLineFeeds(ReadOnlyMemory<byte> payload)
    {
        var rest = payload.Span;
        if (!rest.Contains((byte)'\r'))
        {
            return payload;
        }

        var output = new ArrayBufferWriter<byte>(payload.Length);
        for (var index = rest.IndexOf((byte)'\r'); index >= 0; index = rest.IndexOf((byte)'\r'))
        {
            output.Write(rest[..index]);
            rest = rest[(index + 1)..];
            output.Write(rest.StartsWith((byte)'\n') ? [] : "\n"u8);
        }

        output.Write(rest);
        return output.WrittenMemory;
    }
}
