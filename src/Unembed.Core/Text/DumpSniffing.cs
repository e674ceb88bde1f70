using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Text;

/// <summary>Tells a SQL dump from a text that only quotes SQL.</summary>
/// <remarks>
/// A dump shows its program's banner among the comments at its top, or else begins with a statement. Above either may
/// stand what the program wrote to standard error.
/// </remarks>
internal static partial class DumpSniffing
{
    /// <summary>How much of a line or a statement is looked at.</summary>
    private const int LookBytes = 1024;

    /// <summary>How many lines may stand above a banner without looking like a warning.</summary>
    private const int MaxStrayLines = 3;

    private const string Word = """(?:[\w$\x80-\xFF]+|`[^`\n]+`|"[^"\n]+"|'[^'\n]+'|\[[^\]\n]+\])""";
    private const string Name = $@"{Word}(?:\.{Word})*";
    private const string IfExists = @"(?:IF\s+(?:NOT\s+)?EXISTS\s+|/\*!.*?\*/\s*)?";

    /// <param name="head">The beginning of a text, from its first character that is not white space.</param>
    public static bool IsDump(ReadOnlySpan<byte> head)
    {
        var strayLines = 0;
        for (; !head.IsEmpty && head[0] != '<'; head = head.TrimStart(Infra.Whitespace))
        {
            var start = Encoding.Latin1.GetString(head[..Math.Min(head.Length, LookBytes)]);
            if (Banner().IsMatch(start))
            {
                return true;
            }

            if (MeasureComment(head) is > 0 and var comment)
            {
                head = head[comment..];
                continue;
            }

            if (strayLines == 0 && Statement().IsMatch(start))
            {
                return !IsFollowedByMarkup(head);
            }

            var line = start[..Math.Min(start.Length, LengthOfLine(head))];
            strayLines += Warning().IsMatch(line) ? 0 : 1;
            if (strayLines > MaxStrayLines || Markup().IsMatch(line))
            {
                return false;
            }

            head = head[LengthOfLine(head)..];
        }

        return false;
    }

    private static int LengthOfLine(ReadOnlySpan<byte> text) => text.SkipUntil(0, (byte)'\n', (byte)'\r');

    private static int MeasureComment(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith("/*"u8))
        {
            return text.IndexOf("*/"u8) is >= 0 and var end ? end + 2 : text.Length;
        }

        return text.StartsWith("--"u8) || text.StartsWith((byte)'#') ? LengthOfLine(text) : 0;
    }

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
            else if (MeasureComment(sql[index..]) is > 0 and var comment)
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

    [GeneratedRegex(
        """
        \A(?: /\*M?!\d{5}
            | --\ (?: (?:MySQL|MariaDB)\ dump\ \d | phpMyAdmin\ SQL\ Dump | Adminer\ \d
                    | PostgreSQL\ database\ (?:cluster\ )?dump ) )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Banner();

    /// <summary>Each goes far enough to differ from a sentence that begins with the same word.</summary>
    [GeneratedRegex(
        $$"""
        \A(?: (?:INSERT|REPLACE)\s+(?:(?:IGNORE|DELAYED|LOW_PRIORITY|OR\s+\w+)\s+){0,2}INTO\s+{{Name}}\s*
                (?:\(|VALUES\s*\(|OVERRIDING\s|SET\s+{{Name}}\s*=)
            | CREATE\s+(?:(?:OR\s+REPLACE|TEMP|TEMPORARY|UNLOGGED|VIRTUAL)\s+){0,2}TABLE\s+{{IfExists}}{{Name}}\s*
                (?:\(|USING\s|PARTITION\s+OF\s)
            | CREATE\s+(?:OR\s+REPLACE\s+)?(?:DATABASE|SCHEMA|EXTENSION|SEQUENCE|TYPE|DOMAIN|FUNCTION|VIEW)\s+
                {{IfExists}}{{Name}}\s*(?:[;(]|/\*|(?:AS|WITH|START|DEFAULT|CHARACTER|AUTHORIZATION)\s)
            | (?:DROP\s+(?:TABLE|VIEW|DATABASE|SCHEMA)|TRUNCATE(?:\s+TABLE)?|DELETE\s+FROM|USE)\s+
                {{IfExists}}{{Name}}(?:,\s*{{Name}})*(?:\s+CASCADE)?\s*(?:;|\nGO\b)
            | UPDATE\s+{{Name}}\s+SET\s+{{Name}}\s*=
            | ALTER\s+TABLE\s+(?:ONLY\s+)?{{Name}}\s+(?:ADD|DROP|DISABLE)\s
            | LOCK\s+TABLES\s+{{Name}}\s+WRITE
            | COPY\s+{{Name}}\s*(?:\([^)]*(?:\)\s*|\z))?(?:FROM\s+stdin|\z)
            | SET\s+(?:NAMES\s+'?\w+'?[\w\ ']*|(?:SESSION\s+|GLOBAL\s+)?[@\w.]+\s*=[^;\n]+);
            | SET\s+@@
            | SELECT\s+pg_catalog\.
            | PRAGMA\s+\w+\s*=[^;\n]+;
            | (?:BEGIN(?:\s+TRANSACTION)?|START\s+TRANSACTION);
            | DELIMITER\s+[;$/]
            | \\(?:restrict|connect)\s )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Statement();

    [GeneratedRegex(
        @"\A(?:\S*dump\S*:|Enter password:)|\b(?:warning|deprecated|notice)\b\]?[: ]",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Warning();

    /// <summary>A tag, a picture or a fence of Markdown; but not <c>a&lt;b</c>.</summary>
    [GeneratedRegex(
        @"</[a-z][a-z0-9]*>|<(?:p|br|pre|code|div|img|html|body)[\s/>]|<!doctype|!\[|^```",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Multiline)]
    private static partial Regex Markup();
}
