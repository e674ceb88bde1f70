using Unembed.Layers;
using Unembed.Layers.Json;

namespace Unembed.Fields;

/// <summary>
/// Names the values of a record or a layer, and decides which are searched and which a policy filters.
/// </summary>
internal static class FieldSelection
{
    private static readonly string[] TextProperties = ["value", "summary", "processed"];

    private static readonly string[] OtherLanguages =
        ["markdown", "md", "gfm", "commonmark", "bbcode", "css", "xml", "yaml", "yml", "json", "serialized"];

    /// <param name="contents">What a container or a layer found.</param>
    /// <param name="outer">The record or value that holds it.</param>
    /// <param name="identity">What the record is; <see langword="null"/> within a value.</param>
    /// <param name="patterns">What <c>--field</c> names.</param>
    public static IEnumerable<(Part Part, Field Field)> Of(
        Contents contents, Field outer, RecordIdentity? identity, FieldPatterns patterns)
    {
        var names = new Dictionary<string, int>();
        var cell = contents.Labels is null ? null : DrupalCell.Of(contents.Labels);

        // The hash in a line of the module's export is there to recognize the old value by.
        var claims = cell is null && contents.Labels is { Claims.Count: > 0 } labels
            ? new ClaimIndex(labels, contents.IsTree)
            : null;
        foreach (var part in contents.Parts)
        {
            var text = contents.Labels is null ? null : FormattedTextOf(part.Path, contents.Labels);
            var ownersPath = cell is not null && part.Path is ["value"] ? cell.Path : null;
            var name = outer.Name + NameOf(ownersPath ?? part.Path, identity, contents.IsTree);
            var count = names[name] = names.GetValueOrDefault(name) + 1;
            var isNamed = outer.IsNamed || IsNamed(part.Path) || IsNamed(ownersPath ?? text?.Path);
            var isComputed = text?.Path[^1] == "processed";
            var isForPolicy = isNamed || (patterns.IsEmpty && text is not null && !isComputed);
            var field = outer with
            {
                Name = count == 1 ? name : $"{name} ({count})",
                Path = [.. outer.Path, .. part.Path],
                Kind = text is { IsHtml: true } ? ValueKind.FormattedText : part.Kind,
                IsNamed = isNamed,
                IsSelected = isNamed || patterns.IsEmpty || outer.IsInMarkup,
                IsPlainText = text?.Format == "plain_text",
                IsForPolicy = isForPolicy && !outer.IsInMarkup,
                CountsAsUsage = outer.CountsAsUsage && !isComputed,
                HasNoBackslashToAdd = outer.HasNoBackslashToAdd || part.HasNoBackslashToAdd,
                HasNoQuoteToAdd = outer.HasNoQuoteToAdd
                    || (outer.HasNoBackslashToAdd && part.Escaping.Spell((byte)'"').Contains((byte)'\\')),
                Claims = claims?.On(part.Path) ?? [],
            };

            field = field.IsDocument ? field with { IsSelected = true, IsForPolicy = field.IsKnownHtml } : field;
            yield return (part, field);
        }

        bool IsNamed(string[]? path) =>
            path is not null && !patterns.IsEmpty && patterns.Match([.. outer.Path, .. path]);
    }

    private static string NameOf(string[] path, RecordIdentity? identity, bool isTree)
    {
        if (identity is null)
        {
            return isTree ? JsonPointer.Of(path) : string.Join('.', path);
        }

        var own = path.StartsWith(identity.Prefix) ? path.AsSpan(identity.Prefix.Length) : path;
        return string.Join('.', own is ["attributes", _, ..] ? own[1..] : own);
    }

    /// <summary>
    /// Finds Drupal's text: <c>value</c> beside <c>format</c>, or <c>body_value</c> beside <c>body_format</c>.
    /// </summary>
    private static FormattedText? FormattedTextOf(string[] path, Labels labels)
    {
        if (path is not [.. var parents, var key]
            || Array.Find(
                TextProperties, name => key.EndsWith(name, StringComparison.OrdinalIgnoreCase)) is not { } property)
        {
            return null;
        }

        var field = key[..^property.Length].TrimEnd('_', '.', '/', ' ');
        var format = labels.Find(string.Join('/', [.. parents, key[..^property.Length] + "format"]));
        return format is null
            ? null
            : new FormattedText(field.Length == 0 ? [.. parents, property] : [.. parents, field, property], format);
    }

    /// <param name="Path">The value's path, with a column such as <c>body_value</c> split in two.</param>
    /// <param name="Format">The name of its text format.</param>
    private sealed record FormattedText(string[] Path, string Format)
    {
        /// <summary>
        /// Sites name their formats freely, so any is taken for HTML unless it is named after another language.
        /// </summary>
        public bool IsHtml => !Format.ToLowerInvariant().Split('_', '-', '/', ' ').Intersect(OtherLanguages).Any();
    }
}
