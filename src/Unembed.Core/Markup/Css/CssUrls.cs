using System.Buffers;
using System.Text;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Markup.Css;

/// <summary>
/// Tokenizes CSS (CSS Syntax 3, section 4) as far as it takes to find each <c>url()</c>, and each string of an
/// <c>image-set()</c>.
/// </summary>
internal static class CssUrls
{
    private static readonly SearchValues<byte> LowerCaseName = SearchValues.Create("-abcdefghijklmnopqrstuvwxyz"u8);
    private static readonly SearchValues<byte> DoubleQuotedEnds = SearchValues.Create("\"\\\n\r\f"u8);
    private static readonly SearchValues<byte> SingleQuotedEnds = SearchValues.Create("'\\\n\r\f"u8);
    private static readonly SearchValues<byte> UnquotedEnds = SearchValues.Create(")\\\"'( \t\n\r\f"u8);

    public static List<UrlRange> In(ReadOnlySpan<byte> css)
    {
        List<UrlRange> urls = [];

        // For each open parenthesis, whether a string directly inside it is a URL.
        var functions = new Stack<bool>();
        for (var position = 0; position < css.Length;)
        {
            switch ((char)css[position])
            {
                case '/' when css[position..].StartsWith("/*"u8):
                    var length = css[(position + 2)..].IndexOf("*/"u8);
                    position = length < 0 ? css.Length : position + length + 4;
                    break;
                case '"' or '\'':
                    position =
                        ReadString(css, position, functions.TryPeek(out var holdsUrls) && holdsUrls ? urls : null);
                    break;
                case ')':
                    functions.TryPop(out _);
                    position++;
                    break;
                case '(':
                case var _ when IsInName(css[position]):
                    position = ReadNameOrFunction(css, position, functions, urls);
                    break;
                default:
                    position++;
                    break;
            }
        }

        return urls;
    }

    /// <summary>Whether a text is rules, declarations or a value, and not prose that mentions a <c>url()</c>.</summary>
    public static bool LooksLikeCss(ReadOnlySpan<byte> text)
    {
        var css = text.Trim(Infra.Whitespace);
        var name = css.SkipAll(0, LowerCaseName);
        var isDeclarationOrValue = name > 0 && css.At(css.SkipWhitespace(name)) is (byte)':' or (byte)'(';
        var isRules = css.Contains((byte)'{') && (css.EndsWith((byte)'}') || css.EndsWith("*/"u8));
        return isDeclarationOrValue || (isRules && !css.StartsWith((byte)'<'));
    }

    private static bool IsInName(byte character) =>
        character is >= 0x80 or (byte)'-' or (byte)'_' or (byte)'\\' || char.IsAsciiLetterOrDigit((char)character);

    private static int ReadNameOrFunction(
        ReadOnlySpan<byte> css, int position, Stack<bool> functions, List<UrlRange> urls)
    {
        const int LongerThanAnyKnown = 20;
        Span<byte> letters = stackalloc byte[LongerThanAnyKnown + Escaping.MaxBytes];
        var length = 0;
        while (position < css.Length && IsInName(css[position]))
        {
            letters[length] = css[position];
            var (read, written) = css[position] == '\\'
                ? CssEscaping.Instance.ReadEscape(css[position..], letters[length..])
                : (1, 1);
            (position, length) = (position + read, Math.Min(length + written, LongerThanAnyKnown));
        }

        if (!css[position..].StartsWith((byte)'('))
        {
            return position;
        }

        var name = letters[..length];
        var isUrl = Ascii.EqualsIgnoreCase(name, "url"u8);
        position = css.SkipWhitespace(position + 1);
        if (isUrl && css[position..] is not [(byte)'"' or (byte)'\'', ..])
        {
            return ReadUnquoted(css, position, urls);
        }

        functions.Push(
            isUrl
                || Ascii.EqualsIgnoreCase(name, "image-set"u8)
                || Ascii.EqualsIgnoreCase(name, "-webkit-image-set"u8));
        return position;
    }

    private static int ReadString(ReadOnlySpan<byte> css, int quote, List<UrlRange>? urls)
    {
        var ends = css[quote] == '"' ? DoubleQuotedEnds : SingleQuotedEnds;
        var end = quote + 1;
        while ((end = css.SkipUntil(end, ends)) < css.Length && css[end] == '\\')
        {
            end += LengthOfEscape(css[end..]);
        }

        // A newline ends a string as a bad one, which refers to nothing.
        if (end == css.Length || css[end] == css[quote])
        {
            urls?.Add(new UrlRange(quote + 1, end, CssEscaping.Instance));
        }

        return end + 1;
    }

    private static int ReadUnquoted(ReadOnlySpan<byte> css, int start, List<UrlRange> urls)
    {
        var (position, isBad, firstSpace) = (start, false, int.MaxValue);
        while ((position = css.SkipUntil(position, UnquotedEnds)) < css.Length && css[position] != ')')
        {
            isBad |= css[position..] is [(byte)'"' or (byte)'\'' or (byte)'(', ..]
                or [(byte)'\\', (byte)'\n' or (byte)'\r' or (byte)'\f', ..];
            firstSpace = Infra.IsWhitespace(css[position]) ? Math.Min(firstSpace, position) : firstSpace;
            position += css[position] == '\\' ? LengthOfEscape(css[position..]) : 1;
        }

        if (!isBad)
        {
            var end = start + css[start..position].TrimEnd(Infra.Whitespace).Length;
            urls.Add(new UrlRange(start, end, CssEscaping.Instance, HasStraySpace: firstSpace < end));
        }

        return position + 1;
    }

    private static int LengthOfEscape(ReadOnlySpan<byte> css) =>
        CssEscaping.Instance.ReadEscape(css, stackalloc byte[Escaping.MaxBytes]).Read;
}
