using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Verification.Values;

/// <summary>What stands around a tag, has no parser here, and would be broken by new attributes.</summary>
internal sealed partial class Wrappers(Texts texts)
{
    /// <summary>Each block delimiter of the output, and whether the editor validates the markup after it.</summary>
    private List<(int Position, bool IsValidated)>? blocks;

    /// <summary>
    /// Whether a position in the output is in a WordPress block that the editor compares with what it would write.
    /// </summary>
    public bool IsInBlock(int position)
    {
        blocks ??= texts.Output.Span.IndexOf("/wp:"u8) < 0
            ? []
            : BlocksIn(Encoding.Latin1.GetString(texts.Output.Span));
        var next = ~blocks.BinarySearch((position, false), Comparer<(int Position, bool)>.Create(
            (delimiter, sought) => delimiter.Position < sought.Position ? -1 : 1));
        return next > 0 && next < blocks.Count && blocks[next - 1].IsValidated;
    }

    /// <summary>
    /// Whether a position is within double quotes that belong to some syntax, such as a shortcode, a PostgreSQL array
    /// or CSV, and not to prose.
    /// </summary>
    public bool IsInDoubleQuotes(Positions at)
    {
        var before = texts.Output.Span[..at.Output];
        var open = LastQuote(before);
        if (open < 0 || OpensAttribute(before, LastQuote(before[..open])))
        {
            return false;
        }

        var after = texts.Input.Span[at.Input..];
        var close = FirstQuote(after);
        if (close < 0 || OpensAttribute(after, close))
        {
            return false;
        }

        var previous = open > 0 ? (char)before[open - 1] : '\n';
        var next = close + 1 < after.Length ? (char)after[close + 1] : '\n';
        var (followsDelimiter, precedesDelimiter) = ("{[,|\t".Contains(previous), "}],|\t".Contains(next));
        return previous == '='
            || (followsDelimiter && (precedesDelimiter || next is '\r' or '\n'))
            || (previous == '\n' && precedesDelimiter);
    }

    private static bool OpensAttribute(ReadOnlySpan<byte> text, int quote) => quote > 0 && text[quote - 1] == '=';

    private static int LastQuote(ReadOnlySpan<byte> text)
    {
        var index = text.LastIndexOf((byte)'"');
        while (index > 0 && text[index - 1] == '\\')
        {
            index = text[..index].LastIndexOf((byte)'"');
        }

        return index;
    }

    private static int FirstQuote(ReadOnlySpan<byte> text)
    {
        for (var at = 0; at < text.Length; at += text[at] == '\\' ? 2 : 1)
        {
            if (text[at] == '"')
            {
                return at;
            }
        }

        return -1;
    }

    private static List<(int, bool)> BlocksIn(string text)
    {
        var (open, delimiters) = (new Stack<string>(), new List<(int, bool)>());
        foreach (Match delimiter in Delimiter().Matches(text))
        {
            if (delimiter.Groups["closes"].Success)
            {
                open.TryPop(out _);
            }
            else if (!delimiter.Value.EndsWith("/-->", StringComparison.Ordinal))
            {
                open.Push(delimiter.Groups["name"].Value);
            }

            delimiters.Add(
                (delimiter.Index, open.TryPeek(out var name) && name is not ("html" or "freeform" or "shortcode")));
        }

        return delimiters;
    }

    [GeneratedRegex(@"<!--\s+(?<closes>/)?wp:(core/)?(?<name>[a-z][a-z0-9/_-]*)\s(?s:.*?)(-->|\z)")]
    private static partial Regex Delimiter();
}
