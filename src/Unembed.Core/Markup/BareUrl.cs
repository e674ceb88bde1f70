using Unembed.Media;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Markup;

/// <summary>A value of an export that is a <c>data:</c> URL and nothing else.</summary>
internal static class BareUrl
{
    private const int Ending = 64;

    public static Reference? In(ReadOnlyMemory<byte> value)
    {
        var start = value.Span.SkipWhitespace(0);
        var text = value[start..].TrimEnd(Infra.Whitespace);
        if (DataUrl.Parse(text) is not { AfterComma: { } afterComma } url)
        {
            return null;
        }

        var isSvg = url is { IsBase64: false, Label: "image/svg+xml" };
        return isSvg || !(text.Span.Contains((byte)'<') || EndsInWords(afterComma.Span))
            ? new Reference(start, start + text.Length, Element: null, url) { IsForImages = url.ClaimsImage }
            : null;
    }

    /// <summary>Where no quote ends a URL, words after it would decode as data trailing the file, and vanish.</summary>
    public static bool EndsInWords(ReadOnlySpan<byte> payload)
    {
        payload = payload.Trim(Infra.Whitespace);
        var lastGap = payload.LastIndexOfAny(Infra.WhitespaceValues);
        if (lastGap < 0 || payload.EndsWith((byte)'='))
        {
            return false;
        }

        // Otherwise the last word is the last line of wrapped base64, and the file is not whole without it.
        using var bytes = new RentedBytes(ForgivingBase64.MaxLength(lastGap));
        return payload[Math.Max(payload.Length - Ending, 0)..].Contains((byte)' ')
            || DecodedPayload.OfBase64(payload[..lastGap], bytes.Memory).File?.Integrity == Integrity.Whole;
    }
}
