using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Text;

/// <summary>Tells a SQL dump from a text that only quotes SQL.</summary>
/// <remarks>
/// Both have a <see cref="DumpOpening"/>. In a page it stands within an element, or has the page's markup around it.
/// </remarks>
internal static partial class DumpSniffing
{
    /// <param name="head">The beginning of a text, after any byte order mark.</param>
    public static bool IsDump(ReadOnlySpan<byte> head)
    {
        var opening = DumpOpening.Of(head);
        if (opening.Start < 0)
        {
            return false;
        }

        var sql = head[opening.Start..];
        var above = Encoding.Latin1.GetString(head[..EndOfLastLine(head[..opening.Start])]);
        if (Picture().IsMatch(above) || Opener().Count(above) > Closer().Count(above))
        {
            return false;
        }

        var hasMarkup = Markup().IsMatch(above) || above.StartsWith('<');
        var isExplained = hasMarkup ? PhpError().IsMatch(above) : above.Length == 0 || DumpOpening.HasWarning(above);
        if (opening.IsBanner)
        {
            return isExplained || !IsFollowedByMarkup(sql);
        }

        return (isExplained || (!hasMarkup && IsMoreThanASample(sql))) && !IsFollowedByMarkup(sql);
    }

    /// <summary>Where the last line that is no comment ends, or 0.</summary>
    private static int EndOfLastLine(ReadOnlySpan<byte> text)
    {
        var end = 0;
        for (var position = text.SkipWhitespace(0); position < text.Length; position = text.SkipWhitespace(position))
        {
            var comment = DumpOpening.MeasureComment(text[position..]);
            position += comment > 0 ? comment : DumpOpening.LengthOfLine(text[position..]);
            end = comment > 0 ? end : position;
        }

        return end;
    }

    /// <summary>Whether a first statement has another below it, or holds something to rewrite.</summary>
    private static bool IsMoreThanASample(ReadOnlySpan<byte> sql) =>
        DumpOpening.Of(sql[DumpOpening.LengthOfLine(sql)..]).Start >= 0 || sql.IndexOf(";base64,"u8) >= 0;

    /// <summary>
    /// A post may open with a statement. In a dump, the first tag stands within a string or a COPY row.
    /// </summary>
    private static bool IsFollowedByMarkup(ReadOnlySpan<byte> statements)
    {
        var tag = Markup().Match(Encoding.Latin1.GetString(statements));
        var before = statements[..tag.Index];
        return tag.Success
            && before.IndexOf("FROM stdin"u8) < 0
            && before.Count((byte)'$') < 2
            && !EndsInQuoteOrComment(before, hasEscapes: true)
            && !EndsInQuoteOrComment(before, hasEscapes: false);
    }

    private static bool EndsInQuoteOrComment(ReadOnlySpan<byte> sql, bool hasEscapes)
    {
        byte quote = 0;
        for (var index = 0; index < sql.Length; index++)
        {
            if (quote != 0)
            {
                quote = sql[index] == quote ? (byte)0 : quote;
                index += hasEscapes && sql[index] == '\\' ? 1 : 0;
            }
            else if (sql[index] is (byte)'\'' or (byte)'"' or (byte)'`' && !IsApostrophe(sql, index))
            {
                quote = sql[index];
            }
            else if (DumpOpening.MeasureComment(sql[index..]) is > 0 and var comment)
            {
                index += comment - 1;
                if (index == sql.Length - 1)
                {
                    return true;
                }
            }
        }

        return quote != 0;
    }

    /// <summary>As in <c>it's so</c>, and not as in <c>E'so'</c>.</summary>
    private static bool IsApostrophe(ReadOnlySpan<byte> text, int index) =>
        char.IsAsciiLetterLower((char)text.At(index - 1))
        && text[index..] is [(byte)'\'', (byte)'s' or (byte)'t' or (byte)'d', (byte)' ', ..];

    /// <summary>PHP sets its errors in HTML, and ends each with the place in the script.</summary>
    [GeneratedRegex(@" on line (?:<[bi]>)?\d")]
    private static partial Regex PhpError();

    [GeneratedRegex(@"<img[\s/]|!\[|^```|^~~~", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Picture();

    [GeneratedRegex(@"<(?:p|pre|code|div|textarea|script|blockquote|html|body)[\s>]|<!--", RegexOptions.IgnoreCase)]
    private static partial Regex Opener();

    [GeneratedRegex("</(?:p|pre|code|div|textarea|script|blockquote|html|body)>|-->", RegexOptions.IgnoreCase)]
    private static partial Regex Closer();

    /// <summary>A tag, a picture or a fence of Markdown; but not <c>a&lt;b</c>.</summary>
    [GeneratedRegex(
        @"</[a-z][a-z0-9]*>|<(?:p|br|pre|code|div|img|html|body)[\s/>]|<!doctype|!\[|^```",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Multiline)]
    private static partial Regex Markup();
}
