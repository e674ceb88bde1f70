using System.Text;
using Unembed.Media;
using Unembed.Payloads;
using Unembed.Policies.Rules;

namespace Unembed.Policies.Filtering;

/// <summary>Judges URLs by their scheme. Each question gives the rule that objects, or null.</summary>
internal static class Urls
{
    public static string? ObjectionTo(string value, AttributeContent content, Pattern protocols) => content switch
    {
        AttributeContent.Url => ObjectionTo(value, isMedia: false, protocols),
        AttributeContent.MediaUrl => ObjectionTo(value, isMedia: true, protocols),
        AttributeContent.DeferredUrl => ObjectionTo(value, isMedia: true, Pattern.Any),
        AttributeContent.UrlList => ObjectionToAny(Tokens.Split(value), isMedia: false, protocols),
        AttributeContent.SrcSet => ObjectionToAny(InSrcSet(value), isMedia: true, protocols),
        _ => null,
    };

    public static string? ObjectionToAny(IEnumerable<string> urls, bool isMedia, Pattern protocols) =>
        urls.Select(url => ObjectionTo(url, isMedia, protocols)).FirstOrDefault(rule => rule is not null);

    private static string? ObjectionTo(string url, bool isMedia, Pattern protocols) => SchemeOf(url) switch
    {
        null => null,

        // As an image, even SVG runs no script.
        "data" when isMedia && HasMediaType(url) => null,
        var scheme when Floor.Forbids(scheme) => Floor.ScriptUrl,
        var scheme => protocols.Matches(scheme) ? null : $"protocols: no {Excerpt.Of(scheme)}",
    };

    /// <summary>A URL's scheme in lower case; null for a relative URL.</summary>
    /// <remarks>The URL standard skips tabs and line breaks. Older browsers skipped other control characters too.</remarks>
    public static string? SchemeOf(string url)
    {
        var end = url.AsSpan().IndexOfAny(":/?#");
        if (end < 0 || url[end] != ':')
        {
            return null;
        }

        var scheme = new StringBuilder();
        foreach (var letter in url.AsSpan(0, end))
        {
            if (char.IsAsciiLetter(letter) || (scheme.Length > 0 && letter is >= '0' and <= '9' or '+' or '-' or '.'))
            {
                scheme.Append(char.ToLowerInvariant(letter));
            }
            else if (!char.IsControl(letter) && !(scheme.Length == 0 && (char.IsWhiteSpace(letter) || letter == '\uFEFF')))
            {
                return null;
            }
        }

        return scheme.Length > 0 ? scheme.ToString() : null;
    }

    private static bool HasMediaType(string dataUrl)
    {
        var type = dataUrl.AsSpan(dataUrl.IndexOf(':', StringComparison.Ordinal) + 1).TrimStart(Tokens.WhiteSpace);
        return type.StartsWith("image/", StringComparison.OrdinalIgnoreCase)
            || type.StartsWith("audio/", StringComparison.OrdinalIgnoreCase)
            || type.StartsWith("video/", StringComparison.OrdinalIgnoreCase)
            || IsUnlabelledImage(type);
    }

    // Browsers show an image by its bytes, and make no document of these two types.
    private static bool IsUnlabelledImage(ReadOnlySpan<char> afterScheme)
    {
        const string Binary = "application/octet-stream", Base64 = ";base64,";
        const int SignatureDigits = 40;
        var rest = afterScheme[(afterScheme.StartsWith(Binary, StringComparison.OrdinalIgnoreCase) ? Binary.Length : 0)..];
        if (!rest.StartsWith(Base64, StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        var digits = Encoding.ASCII.GetBytes(rest[Base64.Length..Math.Min(rest.Length, Base64.Length + SignatureDigits)].ToArray());
        return DecodedPayload.OfBase64(digits, new byte[SignatureDigits]).File is { Type.IsImage: true } image
            && image.Type != FileType.Svg;
    }

    // A URL runs to the next white space and may hold commas. Its descriptors run to the next comma.
    private static IEnumerable<string> InSrcSet(string value)
    {
        var inDescriptors = false;
        foreach (var word in Tokens.Split(value))
        {
            var comma = word.IndexOf(',', StringComparison.Ordinal);
            if (inDescriptors && comma < 0)
            {
                continue;
            }

            var url = word[(inDescriptors ? comma : 0)..].TrimStart(',');
            inDescriptors = url is [.., not ','];
            yield return url;
        }
    }
}
