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
    public static bool HasMarkup(ReadOnlySpan<byte> text) => IndexOfMarkup(text) < text.Length;

    /// <summary>Where the first tag or comment begins, or the text's length.</summary>
    public static int IndexOfMarkup(ReadOnlySpan<byte> text)
    {
        var index = text.SkipUntil(0, (byte)'<', (byte)'<');
        while (index < text.Length
            && (char)text.At(index + 1) is not ((>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or '/' or '!' or '?'))
        {
            index = text.SkipUntil(index + 1, (byte)'<', (byte)'<');
        }

        return index;
    }

    /// <summary>Whether a text begins as markup, JSON or a serialization does.</summary>
    public static bool BeginsContent(ReadOnlySpan<byte> text) => text switch
    {
        [(byte)'<', var next, ..] => char.IsAsciiLetter((char)next) || next is (byte)'!' or (byte)'?',
        [(byte)'{' or (byte)'[', ..] or [(byte)'!', (byte)'[', ..] => true,
        _ => text is [(byte)'a' or (byte)'O', (byte)':', >= (byte)'0' and <= (byte)'9', ..],
    };

    /// <summary>
    /// Pasted text has stray control characters too, so all but NUL count only where a header would be.
    /// </summary>
    public static bool IsBinary(ReadOnlySpan<byte> text)
    {
        var head = text[..Math.Min(text.Length, HeaderBytes)];
        return head[..head.SkipUntil(0, (byte)'<', (byte)'<')].ContainsAny(Controls) || text.Contains((byte)0);
    }
}
