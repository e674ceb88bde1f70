using System.Buffers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Markup;

/// <summary>Chooses the parts of a payload that a parser need not see.</summary>
/// <remarks>
/// A payload holds no quote, angle bracket or equals sign, so only white space and slashes can move HTML's tokenizer,
/// and only inside a tag, where they start another attribute with no value. The ends of a payload and its first white
/// space stay in view. The tokenizer therefore leaves a masked payload in the state in which it would have left the
/// whole, whatever state it entered it in.
/// </remarks>
internal static class Masks
{
    /// <summary>
    /// Longer than any keyword, closing delimiter or attribute name that the end of a payload could turn out to be.
    /// </summary>
    private const int Margin = 40;
    private const int ShortestWord = 24;

    /// <summary>Longer than the valueless attributes that could follow an unquoted payload in a real tag.</summary>
    private const int ShortestRest = 256;

    private static readonly SearchValues<byte> Inert =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/%"u8);

    /// <summary>
    /// Masks for finding references, which are then read from the original bytes. They put nothing in a payload's
    /// place.
    /// </summary>
    public static List<Edit> ForLocating(IReadOnlyList<Candidate> candidates)
    {
        List<Edit> masks = new(candidates.Count);
        foreach (var candidate in candidates)
        {
            Add(candidate.Payload.Start, candidate.Payload.WordEnd, ShortestWord, masks);
            Add(candidate.Payload.WordEnd, candidate.Payload.End, ShortestRest, masks);
        }

        return masks;
    }

    /// <summary>
    /// Masks for a policy, which must miss nothing that it would act on. They cover only long words of base64
    /// characters, with which no markup, escape, CSS function or scheme can be spelled, and white space that repeats
    /// what stays in view after the first word. A hidden newline could otherwise end a CSS string that the policy takes
    /// to go on.
    /// </summary>
    public static void AddForPolicy(ReadOnlySpan<byte> text, Payload payload, List<Edit> masks)
    {
        text = text[..payload.End];
        for (var start = payload.Start; start < text.Length;)
        {
            var end = text.SkipAll(start, Inert);

            // A numeric character reference can have any number of digits.
            if (end - start >= Margin && text[start - 1] != '#')
            {
                Add(start, end, ShortestWord, masks);
                var second = text.SkipWhitespace(end);
                end = EndOfLines(text, end, gap: text[end..second]);
                Add(second, end, ShortestRest, masks);
            }

            start = end + 1;
        }
    }

    private static int EndOfLines(ReadOnlySpan<byte> text, int end, ReadOnlySpan<byte> gap)
    {
        while (text[end..].StartsWith(gap))
        {
            var next = text.SkipAll(end + gap.Length, Inert);
            if (next - end - gap.Length < Margin)
            {
                break;
            }

            end = next;
        }

        return end;
    }

    private static void Add(int start, int end, int shortest, List<Edit> masks)
    {
        var length = end - start - (2 * Margin);
        if (length >= shortest)
        {
            masks.Add(new Edit(start + Margin, length, default));
        }
    }
}
