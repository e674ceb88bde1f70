using System.Buffers;

namespace Unembed.Text;

/// <summary>Tells what a text is by its look.</summary>
internal static class Sniffing
{
    private const int HeaderBytes = 32;

    /// <summary>The MIME Sniffing standard's binary data bytes, but for the vertical tab, which Word uses.</summary>
    private static readonly SearchValues<byte> Controls = SearchValues.Create(
        [1, 2, 3, 4, 5, 6, 7, 8, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29, 30, 31]);

    /// <summary>
    /// Whether an HTML parser would find a tag or a comment. In other text a policy has nothing to remove.
    /// </summary>
    public static bool HasMarkup(ReadOnlySpan<byte> text)
    {
        for (var index = text.IndexOf((byte)'<'); index >= 0; index = text.IndexOf((byte)'<'))
        {
            text = text[(index + 1)..];
            if ((char)text.At(0) is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or '/' or '!' or '?')
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Pasted text has stray control characters too, so all but NUL count only where a header would be.
    /// </summary>
    public static bool IsBinary(ReadOnlySpan<byte> text)
    {
        var head = text[..Math.Min(text.Length, HeaderBytes)];
        return head[..head.SkipUntil(0, (byte)'<', (byte)'<')].ContainsAny(Controls) || text.Contains((byte)0);
    }
}
