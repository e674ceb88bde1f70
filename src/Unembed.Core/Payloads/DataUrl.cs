using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>
/// A URL as the Fetch standard's <c>data:</c> URL processor divides it, or one whose scheme a filter removed or
/// renamed.
/// </summary>
/// <param name="Label">The media type it claims, in lower case and without parameters.</param>
/// <param name="IsBase64">Whether its header ends in <c>;base64</c>.</param>
/// <param name="LostScheme">Whether it does not start with <c>data:</c>.</param>
/// <param name="AfterComma">
/// The body, then any fragment and white space; <see langword="null"/> where there is no comma.
/// </param>
internal sealed partial record DataUrl(string Label, bool IsBase64, bool LostScheme, ReadOnlyMemory<byte>? AfterComma)
{
    private const int LongestLabel = 128;

    private static readonly SearchValues<byte> Encoded = SearchValues.Create("%\t\n\r"u8);

    public bool ClaimsImage => Label.StartsWith("image/", StringComparison.Ordinal);

    /// <returns><see langword="null"/> for any other URL.</returns>
    public static DataUrl? Parse(ReadOnlyMemory<byte> url)
    {
        url = url[Math.Max(url.Span.IndexOfAnyExceptInRange((byte)1, (byte)' '), 0)..];
        var end = url.Span.IndexOfAny(",#"u8);
        var header = end < 0 ? url.Span : url.Span[..end];
        var afterComma = end >= 0 && url.Span[end] == ',' ? url[(end + 1)..] : default(ReadOnlyMemory<byte>?);
        var start = StartOf(header, stackalloc char[LongestLabel]);
        var isBase64 = afterComma is not null && EndsInBase64(header);
        if (start.StartsWith("data:"))
        {
            return new DataUrl(LabelIn(start["data:".Length..]), isBase64, LostScheme: false, afterComma);
        }

        return isBase64 && Filtered().Match(start.ToString()) is { Success: true } filtered
            ? new DataUrl(filtered.Groups["label"].Value, isBase64, LostScheme: true, afterComma)
            : null;
    }

    /// <summary>Divides what follows the comma, less the white space and control characters at its end.</summary>
    public static (ReadOnlyMemory<byte> Body, ReadOnlyMemory<byte> Fragment) SplitFragment(
        ReadOnlyMemory<byte> afterComma)
    {
        var text = afterComma[..(afterComma.Span.LastIndexOfAnyExceptInRange((byte)1, (byte)' ') + 1)];
        var hash = text.Span.IndexOf((byte)'#');
        return hash < 0 ? (text, default) : (text[..hash], text[hash..]);
    }

    /// <summary>
    /// Whether a browser would read these very bytes. It replaces NUL and invalid UTF-8 before it ever sees a URL.
    /// </summary>
    public static bool IsText(ReadOnlySpan<byte> body) => Utf8.IsValid(body) && !body.Contains((byte)0);

    /// <summary>Removes tabs and newlines, as the URL parser does, and then percent-decodes.</summary>
    public static ReadOnlyMemory<byte> PercentDecode(ReadOnlySpan<byte> text, Buffers buffers)
    {
        var output = buffers.Rent(text.Length);
        var bytes = output.Span;
        var length = 0;
        for (var position = 0; position < text.Length;)
        {
            if (!Encoded.Contains(text[position]))
            {
                var plain = text[position..text.SkipUntil(position, Encoded)];
                plain.CopyTo(bytes[length..]);
                (position, length) = (position + plain.Length, length + plain.Length);
            }
            else if (text[position++] == '%')
            {
                var next = position;
                var (high, low) = (HexDigit(text, ref next), HexDigit(text, ref next));
                (bytes[length++], position) = high >= 0 && low >= 0
                    ? ((byte)((high * 16) + low), next)
                    : ((byte)'%', position);
            }
        }

        return output[..length];
    }

    private static int HexDigit(ReadOnlySpan<byte> text, ref int position)
    {
        while (position < text.Length && Infra.IsTabOrNewline(text[position]))
        {
            position++;
        }

        return position < text.Length ? Infra.HexValue(text[position++]) : -1;
    }

    /// <summary>A header can be as long as a payload, so only its start becomes text.</summary>
    private static ReadOnlySpan<char> StartOf(ReadOnlySpan<byte> header, Span<char> start)
    {
        var length = 0;
        for (var position = 0; position < header.Length && length < start.Length; position++)
        {
            if (!Infra.IsTabOrNewline(header[position]))
            {
                start[length++] = char.ToLowerInvariant((char)header[position]);
            }
        }

        return start[..length];
    }

    private static string LabelIn(ReadOnlySpan<char> header) =>
        (header.Contains(';') ? header[..header.IndexOf(';')] : header).Trim(' ').TrimStart('/').ToString();

    private static bool EndsInBase64(ReadOnlySpan<byte> header)
    {
        if (header.EndsWith(";base64"u8))
        {
            return true;
        }

        header = header.TrimEnd(" \t\n\r"u8);
        for (var letter = "base64".Length - 1; letter >= 0; letter--)
        {
            if (header.IsEmpty || !Ascii.EqualsIgnoreCase(header[^1..], "base64"u8.Slice(letter, 1)))
            {
                return false;
            }

            header = header[..^1].TrimEnd(Infra.TabOrNewline);
        }

        return header.TrimEnd(" \t\n\r"u8).EndsWith((byte)';');
    }

    /// <summary>
    /// What filters leave: <c>image/png;</c>, <c>denied:image/png;</c>, <c>unsafe:data:image/png;</c>,
    /// <c>http://image/png;</c>.
    /// </summary>
    [GeneratedRegex(
        @"\A(?:[a-z][a-z0-9+._-]*:(?://)?)*(?<label>(?:image|application|audio|video|font)/[a-z0-9+.*-]+|) *;")]
    private static partial Regex Filtered();
}
