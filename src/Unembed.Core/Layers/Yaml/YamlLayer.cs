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
        var isSound = search.TryRun(text, out var contents, out _);
        var isData = search.HasCollection || text.StartsWith("--- "u8);
        return isSound && (isCertain || (search.Documents == 1 && isData && !MissesAny(text, contents!, filter))) ? contents : null;
    }

    /// <summary>Declarations of CSS read as YAML too, and end in a semicolon.</summary>
    private static bool LooksLikeYaml(ReadOnlySpan<byte> text) =>
        (text.StartsWith("---"u8) || char.IsAsciiLetter((char)text.At(0)) || text.At(0) == '_')
        && Opening().IsMatch(Encoding.Latin1.GetString(text[..Math.Min(text.Length, HeadBytes)]))
        && text.TrimEnd(Infra.Whitespace) is [.., not (byte)';'] value
        && (value.Contains((byte)'\n') || value.StartsWith("--- "u8));

    /// <summary>Whether something of interest has been read as a key or a comment.</summary>
    private static bool MissesAny(ReadOnlySpan<byte> text, Contents contents, PartFilter filter)
    {
        var position = 0;
        foreach (var part in contents.Parts)
        {
            if (filter(text[position..part.Range.Start], Escaping.None))
            {
                return true;
            }

            position = part.Range.End.Value;
        }

        return filter(text[position..], Escaping.None);
    }

    [GeneratedRegex(@"\A(---|[A-Za-z0-9_.-]+:)\s")]
    private static partial Regex Opening();
}
