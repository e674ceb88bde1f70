using System.Text;
using System.Text.RegularExpressions;
using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <summary>Finds the columns that an expression reads. It does not work out what the expression does.</summary>
internal static partial class Expressions
{
    /// <summary>Takes a term, and gives every name in it. Keywords and functions are among them.</summary>
    public static List<string> TakeNames(ref SqlLexer tokens)
    {
        TakeOutline(ref tokens, out var names);
        return names;
    }

    /// <summary>Takes a check's condition, and marks the columns on whose text it depends.</summary>
    public static void TakeCheck(ref SqlLexer tokens, Definition table)
    {
        var outline = TakeOutline(ref tokens, out var names);
        outline = Bracketed().Replace(Cast().Replace(outline, ""), "$1");
        outline = AsksOfKind().Replace(outline, "");
        var emptiness = string.Concat(AsksIfEmpty().Matches(outline).Select(match => match.Value));
        table.Give(ColumnTraits.NotEmpty, NamesIn(emptiness, names));
        table.Give(ColumnTraits.Checked, NamesIn(AsksIfEmpty().Replace(outline, ""), names));
    }

    /// <summary>
    /// Gives a term as its tokens, with a space after each. A name gets its place in <paramref name="names"/>, as
    /// in <c>body#0</c>, and a string that is not empty becomes <c>'s'</c>.
    /// </summary>
    private static string TakeOutline(ref SqlLexer tokens, out List<string> names)
    {
        var outline = new StringBuilder();
        var inside = tokens;
        tokens.SkipTerm();
        names = [];
        while (inside.Start < tokens.Start && inside.IsInStatement)
        {
            var token = inside.Token;
            var isWord = inside.Kind == SqlToken.Word;
            if (token[0] is (byte)'"' or (byte)'`' || inside.Kind == SqlToken.QuotedName || (isWord && !IsDigit(token)))
            {
                names.Add(inside.TakeName()!);
                outline.Append(isWord ? names[^1] : "").Append('#').Append(names.Count - 1).Append(' ');
                continue;
            }

            var isText = inside.Kind == SqlToken.String && token.Length > 2;
            outline.Append(isText ? "'s'" : Encoding.Latin1.GetString(token)).Append(' ');
            inside.Next();
        }

        return outline.ToString();

        static bool IsDigit(ReadOnlySpan<byte> word) => !word.ContainsAnyExceptInRange((byte)'0', (byte)'9');
    }

    private static List<string> NamesIn(string outline, List<string> names) =>
        [.. Place().Matches(outline).Select(match => names[int.Parse(match.ValueSpan[1..], provider: null)])];

    [GeneratedRegex(@"#[0-9]+")]
    private static partial Regex Place();

    /// <summary>PostgreSQL writes <c>(body)::text &lt;&gt; ''::text</c>, and MySQL <c>_utf8mb4''</c>.</summary>
    [GeneratedRegex(@": : (text|bpchar)#\d+ |(?<!\S)_\w+#\d+ (?=')", RegexOptions.IgnoreCase)]
    private static partial Regex Cast();

    /// <summary>A name in brackets that are not a function's.</summary>
    [GeneratedRegex(@"(?<!#\d+ )\( (\S*#\d+ )\) ")]
    private static partial Regex Bracketed();

    /// <summary>
    /// Questions whose answers no rewriting changes: whether a value is NULL or JSON, and of what type.
    /// </summary>
    [GeneratedRegex(
        @"(?<!\S)(json_valid|json_type|jsonb?_typeof|typeof)#\d+ \( \S*#\d+ \) "
        + @"|(?<=\( |(?<!\S)(and|or)#\d+ )\S*#\d+ is#\d+ (not#\d+ )?(null|json)#\d+ ",
        RegexOptions.IgnoreCase)]
    private static partial Regex AsksOfKind();

    [GeneratedRegex(
        @"(?<=\( |(?<!\S)(and|or)#\d+ )"
        + @"(\S*#\d+ (< >|! =|=) '' |(char_|octet_)?length#\d+ \( \S*#\d+ \) > 0 )(?=\)|(and|or)#)",
        RegexOptions.IgnoreCase)]
    private static partial Regex AsksIfEmpty();
}
