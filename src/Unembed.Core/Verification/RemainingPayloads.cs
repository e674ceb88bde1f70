using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Verification.Syntaxes;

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

    /// <summary>
    /// Sums the <c>bytes</c> column of <c>findings.csv</c> for each export, by its <see cref="Key"/>.
    /// </summary>
    /// <returns><see langword="null"/> where there is no such column.</returns>
    public static Dictionary<string, long>? Reported(TextWindow findings)
    {
        findings.PassMark();
        var syntax = new TableSyntax((byte)',', (byte)'\n');
        var header = ReadRow(findings, syntax);
        var (export, bytes) = (header.IndexOf("export"), header.IndexOf("bytes"));
        if (export < 0 || bytes < 0)
        {
            return null;
        }

        var sums = new Dictionary<string, long>();
        for (var row = ReadRow(findings, syntax); row.Count > 0; row = ReadRow(findings, syntax))
        {
            if (row.Count == header.Count && long.TryParse(row[bytes], CultureInfo.InvariantCulture, out var size))
            {
                sums[Key(row[export])] = sums.GetValueOrDefault(Key(row[export])) + size;
            }
        }

        return sums;
    }

    /// <summary>An export's name without apostrophes, which <c>findings.csv</c> adds to disarm formulas.</summary>
    public static string Key(string export) => export.Replace("'", "", StringComparison.Ordinal);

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

    private static List<string> ReadRow(TextWindow text, TableSyntax syntax)
    {
        var cells = new List<string>();
        for (var isOver = false; !isOver && text.Peek(syntax) is { Value: { } value } piece;)
        {
            var written = text.Peek(piece.Length);
            using var cell = Decoded.Of(written, value);
            cells.Add(Encoding.UTF8.GetString(cell.Text.Span));
            isOver = syntax.EndsRow(written.Span);
            text.Pass(piece.Length);
        }

        return cells;
    }

    [GeneratedRegex("""data:[^,"'<>\s]*\z""", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Header();

    /// <summary>A line break that a whole line of digits follows, and not the next URL.</summary>
    [GeneratedRegex(@"\A(\r|\\+r)?(\n|\\+n)[ \t]*(?=[A-Za-z0-9+/\\]{32})")]
    private static partial Regex LineBreak();
}
