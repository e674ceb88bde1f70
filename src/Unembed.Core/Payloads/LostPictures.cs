using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>URLs that an editor leaves for a picture that never reached the CMS.</summary>
internal static class LostPictures
{
    // CKEditor 5 puts "//:0" in place of a local file that it could not read.
    private static readonly byte[][] Prefixes =
        ["file:"u8.ToArray(), "blob:"u8.ToArray(), "cid:"u8.ToArray(), "webkit-fake-url:"u8.ToArray(), "//:"u8.ToArray()];

    /// <summary>Where such a URL starts, if this colon is its first.</summary>
    public static int? StartBefore(ReadOnlySpan<byte> text, int colon)
    {
        foreach (var prefix in Prefixes)
        {
            var start = colon + 1 - prefix.Length;
            if (start >= 0 && (text[start] | 0x20) == prefix[0] && text[start..].StartsWithIgnoreCase(prefix))
            {
                return start;
            }
        }

        return null;
    }

    public static bool Includes(ReadOnlySpan<byte> url)
    {
        url = url.TrimStart(Infra.Whitespace);
        var colon = url.IndexOf((byte)':');
        return colon >= 0 && StartBefore(url, colon) == 0;
    }
}
