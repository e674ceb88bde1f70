using System.Collections.Frozen;
using Unembed.Layers;

namespace Unembed.Fields;

/// <summary>Names a record as its owner would, such as <c>node 1, revision 3, fr</c>.</summary>
/// <param name="Name">Every part that may tell two records apart.</param>
/// <param name="Prefix">The path that leads to the record's fields, which their names leave out.</param>
/// <param name="IsResource">
/// Whether it is a JSON:API resource, whose type and id are unique in the whole export.
/// </param>
internal sealed record RecordIdentity(string Name, string[] Prefix, bool IsResource)
{
    /// <summary>
    /// A name gives all that the record has, since any one of them may be a mere reference to another record.
    /// </summary>
    private static readonly string[] IdKeys =
        ["nid", "tid", "mid", "cid", "drupal_internal__id", "id", "pk", "entity_id", "post_id"];

    private static readonly string[] FallbackIdKeys = ["uuid", "guid"];
    private static readonly string[] RevisionKeys = ["revision_id", "vid", "revision", "rev", "version_id", "version"];
    private static readonly string[] LanguageKeys = ["langcode", "language", "language_code", "lang", "locale"];

    /// <summary>Keys under which webhooks and APIs wrap an entity.</summary>
    private static readonly string[] Wrappers =
        ["data", "entity", "entry", "node", "post", "item", "record", "payload"];

    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> FoldedIdKeys =
        IdKeys.Concat(FallbackIdKeys).Select(Labels.Fold).ToFrozenSet().GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsIdKey(ReadOnlySpan<byte> key)
    {
        Span<char> folded = stackalloc char[24];
        return System.Text.Encoding.Latin1.TryGetChars(key, folded, out var length)
            && FoldedIdKeys.Contains(folded[..Labels.Fold(folded[..length], folded)]);
    }

    /// <summary>Gives <see langword="null"/> for a record with no id.</summary>
    public static RecordIdentity? Of(Labels? labels) => labels is null
        ? null
        : Of(new Entity(labels, []))
            ?? Wrappers.Select(wrapper => Of(new Entity(labels, [wrapper]))).FirstOrDefault(found => found is not null);

    /// <param name="scope">The list or table that holds the record, where an export may have several.</param>
    public string NameIn(string? scope) => IsResource || string.IsNullOrEmpty(scope) ? Name : $"{Name}, in {scope}";

    private static RecordIdentity? Of(Entity entity)
    {
        var ids = entity.FindAll(IdKeys) is { Count: > 0 } found ? found : entity.FindAll(FallbackIdKeys);
        if (ids.Count == 0)
        {
            return null;
        }

        var type = entity.Find("type") ?? entity.Find("model");
        var delta = DrupalCell.Of(entity.Labels) is null ? entity.Find("delta") : null;
        string?[] parts =
        [
            .. ids.Select((id, index) => $"{KindOf(id.Key, index) ?? id.Key} {id.Value}"),
            .. entity.FindAll(RevisionKeys).Select(revision => $"revision {revision.Value}"),
            .. entity.FindAll(LanguageKeys).Select(language => language.Value),
            delta is null or "0" ? null : $"delta {delta}",
            entity.Find("table") is { } table ? $"table {table}" : null,
        ];
        var isResource = type is not null
            && entity.Labels.Find(string.Join('/', [.. entity.Path, "attributes", "langcode"])) is not null;
        return new RecordIdentity(string.Join(", ", parts.OfType<string>()), entity.Path, isResource);

        string? KindOf(string key, int index) =>
            key == "entity_id" ? entity.Find("entity_type") : index == 0 ? type : null;
    }

    private sealed record Entity(Labels Labels, string[] Path)
    {
        private readonly string prefix = string.Concat(Path.Select(key => key + "/"));

        public List<(string Key, string Value)> FindAll(string[] keys) =>
            [.. from key in keys let value = Find(key) where value is not null select (key.Replace("drupal_internal__", ""), value)];

        /// <summary>
        /// Looks where plain JSON, Drupal's REST, JSON:API, MongoDB and Contentful each keep such a value.
        /// </summary>
        public string? Find(string key) =>
            Labels.Find($"{prefix}{key}")
            ?? Labels.Find($"{prefix}{key}/0/value")
            ?? Labels.Find($"{prefix}attributes/drupal_internal__{key}")
            ?? Labels.Find($"{prefix}attributes/{key}")
            ?? Labels.Find($"{prefix}{key}/$oid")
            ?? Labels.Find($"{prefix}sys/{key}");
    }
}
