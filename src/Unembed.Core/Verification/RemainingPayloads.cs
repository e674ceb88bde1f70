using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Verification;

/// <summary>The base64 <c>data:</c> URLs in a text, as a plain search finds them.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Digits">Their base64 digits. Where a payload's end is in doubt, the count stops short.</param>
internal readonly partial record struct RemainingPayloads(long Count, long Digits)
{
    private const int BlockSize = 64 * 1024;
    private const int LongestHeader = 256;

    /// <summary>
    /// Fewer digits are a mention, such as <c>iVBOR…</c>. A later line needs as many, or it may be prose.
    /// </summary>
    private const int FewestDigits = 32;

    private static readonly SearchValues<byte> Base64 =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"u8);

    public static RemainingPayloads operator +(RemainingPayloads one, RemainingPayloads other) =>
        new(one.Count + other.Count, one.Digits + other.Digits);

    public static RemainingPayloads In(TextWindow text)
    {
        var found = default(RemainingPayloads);
        for (var block = text.Peek(BlockSize).Span; !block.IsEmpty; block = text.Peek(BlockSize).Span)
        {
            var marker = block.IndexOf(";base64,"u8);
            if (marker < 0)
            {
                text.Pass(block.Length < BlockSize ? block.Length : BlockSize - LongestHeader);
                continue;
            }

            var isUrl = Header().IsMatch(Encoding.Latin1.GetString(block[Math.Max(0, marker - LongestHeader)..marker]));
            text.Pass(marker + ";base64,".Length);
            var digits = isUrl ? PassPayload(text) : 0;
            found += digits > 0 ? new RemainingPayloads(1, digits) : default;
        }

        return found;
    }

    private static long PassPayload(TextWindow text)
    {
        var total = 0L;
        for (var line = PassLine(text); line >= FewestDigits; line = PassLineBreak(text) ? PassLine(text) : 0)
        {
            total += line;
        }

        return total;
    }

    private static long PassLine(TextWindow text)
    {
        for (var digits = 0L; ;)
        {
            var block = text.Peek(BlockSize).Span;
            var backslashes = block.IndexOfAnyExcept((byte)'\\');
            var skipped = backslashes > 0 && block[backslashes] == '/' ? backslashes : 0;
            var index = block[skipped..].IndexOfAnyExcept(Base64);
            var count = index < 0 ? block.Length - skipped : index;
            if (count == 0)
            {
                return digits;
            }

            text.Pass(skipped + count);
            digits += count;
        }
    }

    private static bool PassLineBreak(TextWindow text)
    {
        var lineBreak = LineBreak().Match(Encoding.Latin1.GetString(text.Peek(LongestHeader).Span));
        text.Pass(lineBreak.Length);
        return lineBreak.Success;
    }

    [GeneratedRegex("""data:[^,"'<>\s]*\z""", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Header();

    /// <summary>A line break that a whole line of digits follows, and not the next URL.</summary>
    [GeneratedRegex(@"\A(\r|\\+r)?(\n|\\+n)[ \t]*(?=[A-Za-z0-9+/\\]{32})")]
    private static partial Regex LineBreak();
}
