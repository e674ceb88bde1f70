using System.Text.RegularExpressions;
using Unembed.Rows;

namespace Unembed.Containers.Sql.Schema;

/// <summary>Finds the columns whose rewriting could change whether a condition holds.</summary>
/// <remarks>It strikes the questions that it knows from an outline, and any name that is left counts.</remarks>
internal static partial class Conditions
{
    private const string Name = @"\S*#\d+ ";
    private const string Trimmed = $@"({Name}|b?trim \( (both#\d+ from#\d+ )?{Name}\) )";
    private const string Length = @"(char_|character_|octet_)?length \( ";
    private const string Begins = @"(?<=^|\( |(?<!\S)(and|or)#\d+ )";
    private const string Ends = @"(?=$|\)|(and|or)#)";

    /// <summary>What a check demands. It must go on holding.</summary>
    public static IEnumerable<ColumnRule> OfCheck(Expression check)
    {
        var outline = Simplified(check);

        // With NOT, CASE or a comparison of two truths, a shorter value could fail a limit on its length too.
        if (!MayNegate().IsMatch(outline))
        {
            yield return Strike(AsksIfShort(), ref outline, check, ColumnTraits.Bounded);
        }

        yield return Strike(AsksIfEmpty(), ref outline, check, ColumnTraits.NotEmpty);
        yield return new ColumnRule(ColumnTraits.Checked, NamesIn(outline, check));
    }

    /// <summary>What the condition of a partial unique index demands. No row may enter the index by a change.</summary>
    public static IEnumerable<ColumnRule> OfUniqueIndex(Expression condition)
    {
        var outline = Simplified(condition);
        yield return Strike(AsksIfEmpty(), ref outline, condition, ColumnTraits.NotEmpty);
        yield return new ColumnRule(ColumnTraits.Keyed, NamesIn(outline, condition));
    }

    private static string Simplified(Expression condition) =>
        AsksOfKind().Replace(Bracketed().Replace(condition.Outline, "$1"), "");

    private static ColumnRule Strike(Regex question, ref string outline, Expression whole, ColumnTraits demand)
    {
        var asked = string.Concat(question.Matches(outline).Select(match => match.Value));
        outline = question.Replace(outline, "");
        return new ColumnRule(demand, NamesIn(asked, whole));
    }

    private static List<string> NamesIn(string outline, Expression whole) =>
        [.. Place().Matches(outline).Select(match => whole.Names[int.Parse(match.ValueSpan[1..], provider: null)])];

    [GeneratedRegex("#[0-9]+")]
    private static partial Regex Place();

    /// <summary>A name in brackets that are not a function's, as PostgreSQL writes one before a cast.</summary>
    [GeneratedRegex($@"(?<=^|[^\w\s] |#\d+ )\( ({Name})\) ")]
    private static partial Regex Bracketed();

    /// <summary>
    /// Questions whose answers no rewriting changes: whether a value is NULL or JSON, and of what type.
    /// </summary>
    [GeneratedRegex(
        $@"(?<!\S)(json_valid|json_type|jsonb?_typeof|typeof|num_(non)?nulls) \( ({Name}, )*{Name}\) "
        + $@"|{Begins}{Name}is#\d+ (not#\d+ )?(null|json)#\d+ ",
        RegexOptions.IgnoreCase)]
    private static partial Regex AsksOfKind();

    /// <summary>A value with a picture or its URL equals no short string. Only a policy can leave so little.</summary>
    [GeneratedRegex(
        $@"{Begins}({Trimmed}(< >|! =|=) '' |{Length}{Trimmed}\) > (= )?\d ){Ends}", RegexOptions.IgnoreCase)]
    private static partial Regex AsksIfEmpty();

    [GeneratedRegex($@"{Begins}{Length}{Name}\) < (= )?\d+ {Ends}", RegexOptions.IgnoreCase)]
    private static partial Regex AsksIfShort();

    [GeneratedRegex(@"(?<!\S)(not#|xor|case |if |is#)|\) (=|< >|! =) \(", RegexOptions.IgnoreCase)]
    private static partial Regex MayNegate();
}
