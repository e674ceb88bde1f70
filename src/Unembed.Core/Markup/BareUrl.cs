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

        // Words after a payload would decode as data trailing the image, and vanish from the value.
        var ending = afterComma.Span.TrimStart((byte)' ');
        ending = ending[Math.Max(ending.Length - Ending, 0)..];
        var mayEndInWords = ending.Contains((byte)' ') && !ending.EndsWith((byte)'=');
        var isSvg = url is { IsBase64: false, Label: "image/svg+xml" };
        return isSvg || !(mayEndInWords || text.Span.Contains((byte)'<'))
            ? new Reference(start, start + text.Length, Element: null, url) { IsForImages = url.ClaimsImage }
            : null;
    }
}
