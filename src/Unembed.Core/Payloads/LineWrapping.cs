using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>
/// White space that recurs in base64 at one fixed distance: the line ends of wrapping, whatever they have since become.
/// </summary>
/// <param name="First">The offset of the first line end.</param>
/// <param name="Period">The distance from each to the next.</param>
/// <param name="Width">How many bytes each takes, with any indentation.</param>
/// <param name="Count">How many there are.</param>
internal readonly record struct LineWrapping(int First, int Period, int Width, int Count)
{
    private const int ShortestPeriod = 16;
    private const int LongestPeriod = 2050;

    // These bound the search on text that is no wrapped base64 at all.
    private const int SampleLength = 8 * LongestPeriod;
    private const int MostSpaces = 192;

    /// <summary>
    /// Whether chance can be ruled out. One base64 character in 64 is a plus, and some 30,000 layouts are tried.
    /// </summary>
    public bool IsCertain => Count >= 6 || (IsUsual && Count >= 3);

    private bool IsUsual => First == Period - Width && First is 64 or 76;

    /// <param name="text">Base64 with no white space at its ends.</param>
    public static LineWrapping? Find(ReadOnlySpan<byte> text)
    {
        var newline = text.IndexOfAny("\r\n"u8);
        if (newline >= 0)
        {
            var second = text[(newline + 1)..].IndexOf(text[newline]);
            return At(text, newline, second < 0 ? text.Length : second + 1);
        }

        return Guess(text[..Math.Min(text.Length, SampleLength)].TrimEnd(Infra.Whitespace)) is { } guess
            ? At(text, guess.First, guess.Period)
            : null;
    }

    /// <summary>Copies the text without its line ends.</summary>
    /// <returns>The length of the copy.</returns>
    public int Unwrap(ReadOnlySpan<byte> text, Span<byte> output)
    {
        var (start, length) = (0, 0);
        for (var end = First; start < text.Length; end += Period)
        {
            var line = text[start..Math.Min(end, text.Length)];
            line.CopyTo(output[length..]);
            (start, length) = (end + Width, length + line.Length);
        }

        return length;
    }

    /// <summary>Tries every layout on the start of the text.</summary>
    private static LineWrapping? Guess(ReadOnlySpan<byte> text)
    {
        List<int> spaces = [];
        var start = text[..Math.Min(text.Length, LongestPeriod)];
        for (var position = 0;
            (position = start.SkipUntil(position, Infra.WhitespaceValues)) < start.Length;
            position = start.SkipWhitespace(position))
        {
            spaces.Add(position);
        }

        for (var period = ShortestPeriod;
            period <= LongestPeriod && period < text.Length && spaces.Count <= MostSpaces;
            period++)
        {
            for (var index = 0; index < spaces.Count && spaces[index] < period; index++)
            {
                // A plus just before the first line end makes the run start early.
                for (var first = spaces[index]; first < spaces[index] + 3; first++)
                {
                    if (At(text, first, period) is { } wrapping && wrapping.Count >= (wrapping.IsUsual ? 2 : 4))
                    {
                        return wrapping;
                    }
                }
            }
        }

        return null;
    }

    private static LineWrapping? At(ReadOnlySpan<byte> text, int first, int period)
    {
        if (first >= text.Length || !IsBlankColumn(text, first, period))
        {
            return null;
        }

        var end = first + 1;
        while (IsBlankColumn(text, end, period))
        {
            end++;
        }

        while (IsBlankColumn(text, first - 1, period))
        {
            first--;
        }

        return end - first < period
            ? new LineWrapping(first, period, end - first, ((text.Length - 1 - first) / period) + 1)
            : null;
    }

    private static bool IsBlankColumn(ReadOnlySpan<byte> text, int position, int period)
    {
        while (position < text.Length && Infra.IsWhitespace(text[position]))
        {
            position += period;
        }

        return position >= text.Length;
    }
}
