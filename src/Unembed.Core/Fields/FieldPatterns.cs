using System.IO.Enumeration;

namespace Unembed.Fields;

/// <summary>The patterns of <c>--field</c>, which name the values of a record that hold HTML.</summary>
/// <remarks>
/// A pattern is a run of keys joined by dots or slashes, found anywhere in a value's path unless it begins with a
/// slash. Case does not count, indexes may be left out, <c>*</c> and <c>?</c> stand for characters of one key, and
/// <c>**</c> for any number of keys.
/// </remarks>
internal sealed class FieldPatterns
{
    private const string AnyKeys = "**";

    private static readonly char[] Separators = ['.', '/'];

    private readonly string[][] patterns;

    private FieldPatterns(string[][] patterns) => this.patterns = patterns;

    public static FieldPatterns None { get; } = new([]);

    public bool IsEmpty => patterns.Length == 0;

    /// <exception cref="FormatException">A pattern is not valid.</exception>
    public static FieldPatterns Parse(IEnumerable<string> patterns) => new([.. patterns.Select(Parse)]);

    /// <summary>Whether a pattern names the value at this path, or something that holds it.</summary>
    public bool Match(string[] path)
    {
        if (IsEmpty || path.Length == 0)
        {
            return false;
        }

        string[] keys = [.. path.SelectMany(key => key.Split(Separators, StringSplitOptions.TrimEntries))];
        return patterns.Any(pattern => Match(pattern, keys));
    }

    /// <summary>Whether a pattern gives this key by more than a bare wildcard.</summary>
    public bool Names(string key) => !IsEmpty && patterns.SelectMany(pattern => pattern)
        .Any(part => part is not ("*" or AnyKeys) && FileSystemName.MatchesSimpleExpression(part, key));

    private static string[] Parse(string? pattern)
    {
        var text = pattern?.Trim() ?? "";
        var isRooted = text.StartsWith('/');
        var keys = text[(isRooted ? 1 : 0)..].Split(Separators, StringSplitOptions.TrimEntries);
        var fault = keys switch
        {
            _ when text.Length == 0 => "is empty",
            _ when keys.Contains("") => "has an empty key",
            _ when text.Contains(',') => "has a comma, but each pattern must be given by itself",
            _ when keys[0] == "$" || text.AsSpan().ContainsAny('[', ']') => "is written as JSONPath",
            _ when keys.Any(key => key != AnyKeys && key.Contains(AnyKeys)) => "has ** inside a key",
            _ => null,
        };
        return fault is not null
            ? throw new FormatException(
                $"The field pattern '{pattern}' {fault}. Write keys joined by dots, such as body, body.value or field_*.")
            : isRooted ? keys : [AnyKeys, .. keys];
    }

    private static bool Match(string[] pattern, string[] keys)
    {
        // Entry i says whether the pattern so far can end just before key i.
        var reached = new bool[keys.Length + 1];
        reached[0] = true;
        foreach (var part in pattern)
        {
            for (var i = 0; i < keys.Length; i++)
            {
                reached[i + 1] |= reached[i] && (part == AnyKeys || IsIndex(keys[i]));
            }

            for (var i = keys.Length; i >= 0 && part != AnyKeys; i--)
            {
                reached[i] = i > 0 && reached[i - 1] && FileSystemName.MatchesSimpleExpression(part, keys[i - 1]);
            }
        }

        return reached.Contains(true);
    }

    private static bool IsIndex(string key) => key.Length > 0 && !key.AsSpan().ContainsAnyExceptInRange('0', '9');
}
