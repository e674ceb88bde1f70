namespace Unembed.Markup;

/// <summary>
/// Follows the double quotes of some other syntax within markup, such as a shortcode's or those of JSON that a page
/// shows. A quote that follows a word or a space is prose, and opens nothing.
/// </summary>
internal sealed class OpenQuotes(ReadOnlyMemory<byte> text)
{
    private int scanned;
    private bool isOpen;

    /// <summary>Whether a position stands between two such quotes. Positions must come in rising order.</summary>
    public bool Surround(int position)
    {
        var span = text.Span;
        while (scanned < position && span[scanned..position].IndexOfAny("\"\\"u8) is >= 0 and var index)
        {
            var at = scanned + index;
            var isQuote = span[at] == '"';
            isOpen = isQuote ? !isOpen && Opens(span[..at]) : isOpen;
            scanned = at + (isQuote || !isOpen ? 1 : 2);
        }

        scanned = Math.Max(scanned, position);
        return isOpen;
    }

    private static bool Opens(ReadOnlySpan<byte> before) =>
        before.TrimEnd((byte)' ') is [] or [.., (byte)'=' or (byte)':' or (byte)',' or (byte)'[' or (byte)'{']
            or [.., (byte)'|' or (byte)'\t' or (byte)'\n' or (byte)'\r'];
}
