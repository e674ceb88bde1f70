using System.Text;
using System.Text.RegularExpressions;
using Unembed.Text;

namespace Unembed.Layers.Yaml;

/// <summary>A value that is YAML. Almost any text parses as YAML, so a guess takes more than that.</summary>
/// <param name="isCertain">Whether the value's place says that it is, as that of front matter does.</param>
internal sealed partial class YamlLayer(bool isCertain) : ILayer
{
    private const int HeadBytes = 256;

    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter)
    {
        if (!isCertain && !LooksLikeYaml(text))
        {
            return null;
        }

        var search = new YamlSearch(filter);
        if (!search.TryRun(text, out var contents, out _) || isCertain)
        {
            return contents;
        }

        // Nothing of interest may have been read as a key or a comment.
        var isData = search.Documents == 1 && (search.HasCollection || text.StartsWith("--- "u8));
        return isData && !contents.HasAround(text, around => filter(around, Escaping.None)) ? contents : null;
    }

    /// <summary>Declarations of CSS read as YAML too, and end in a semicolon.</summary>
    private static bool LooksLikeYaml(ReadOnlySpan<byte> text) =>
        (text.StartsWith("---"u8) || char.IsAsciiLetter((char)text.At(0)) || text.At(0) == '_')
        && Opening().IsMatch(Encoding.Latin1.GetString(text[..Math.Min(text.Length, HeadBytes)]))
        && text.TrimEnd(Infra.Whitespace) is [.., not (byte)';'] value
        && (value.Contains((byte)'\n') || value.StartsWith("--- "u8));

    [GeneratedRegex(@"\A(---|[A-Za-z0-9_.-]+:)\s")]
    private static partial Regex Opening();
}
