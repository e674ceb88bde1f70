using System.Text;
using System.Text.RegularExpressions;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>
/// Finds a named signature in data that no layer opens: the literal of an array or a dictionary, a form, a message with
/// headers, or XML that passes for HTML. A page that shows or links one begins otherwise, or has it in an attribute.
/// </summary>
internal static partial class NamedDigests
{
    private const int LongestEntry = 200;

    /// <summary>Without their first letters, which may be capitals.</summary>
    private static readonly byte[][] Names = [[.. "ignature"u8], [.. "hecksum"u8], [.. "mac"u8], [.. "MAC"u8]];

    public static bool Includes(EditedValue value)
    {
        var text = value.Text;
        var opening = Opening().Match(Window(value.Head, 0));
        if (!opening.Success)
        {
            return false;
        }

        if (opening.Groups["headers"].Success)
        {
            var headers = value.Head[..Sniffing.IndexOfMarkup(value.Head)];
            return HasEntry(text, 0, headers.Length, Header());
        }

        var entry = opening.Groups["xml"].Success ? Element() : Member();
        var position = 0;
        foreach (var (start, end) in value.Changes.Append((text.Length, text.Length)))
        {
            if (HasEntry(text, position, start, entry))
            {
                return true;
            }

            position = end;
        }

        return false;
    }

    private static bool HasEntry(ReadOnlySpan<byte> text, int start, int end, Regex entry)
    {
        foreach (var name in Names)
        {
            for (var position = start; text[position..end].IndexOf(name) is >= 0 and var index;)
            {
                position += index + name.Length;
                var digest = entry.Match(Window(text, position)).Groups["digest"];
                if (digest.Success && Digests.Ends(Encoding.ASCII.GetBytes(digest.Value)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static string Window(ReadOnlySpan<byte> text, int start) =>
        Encoding.Latin1.GetString(text[start..Math.Min(start + LongestEntry, text.Length)]);

    [GeneratedRegex("""
        \A\s*(
            (?<headers>HTTP/|[A-Z]+\ /|[A-Za-z][\w-]*:\ .*\r?\n[A-Za-z][\w-]*:\ )
            |(?<xml><(?!\?php|(p|div|span|img|h[1-6]|ul|ol|table|figure|a|br|html|!--)[\s>/]))
            |\w+=
            |(<\?php\s+)?(return\s+|\(object\)\s*)?([aA]rray\s*\(|[\[{]\s*[\[{"':]|\{\s*\w+:|[\w\\]+::__set_state)
        )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Opening();

    [GeneratedRegex(@"\A[\w-]{0,8}: (?<digest>\S+)")]
    private static partial Regex Header();

    [GeneratedRegex(@"\A(Value)?( [^<>]*)?>\s*(?<digest>[^\s<]+)\s*</[\w:]*(ature|sum|mac|MAC|Value)>")]
    private static partial Regex Element();

    [GeneratedRegex("""\A\\?["'\]]?\s*(=>?|:)\s*b?\\?["']?(?<digest>[\w+/=:-]+)""")]
    private static partial Regex Member();
}
