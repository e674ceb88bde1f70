using Unembed.Layers;

namespace Unembed.Fields;

/// <summary>
/// A line of the Drupal module's export: one cell of a field table, whose text is under <c>value</c>.
/// </summary>
internal sealed record DrupalCell(string Field, string Delta, string Column)
{
    /// <summary>The path that the value has in its entity, such as <c>body</c>, <c>0</c>, <c>summary</c>.</summary>
    public string[] Path =>
        [Field, Delta, Column.StartsWith(Field + "_", StringComparison.Ordinal) ? Column[Field.Length..].TrimStart('_') : Column];

    public static DrupalCell? Of(Labels labels) =>
        (labels.Find("entity_type"), labels.Find("field"), labels.Find("delta"), labels.Find("column"))
            is ({ }, { } field, { } delta, { } column)
            ? new DrupalCell(field, delta, column)
            : null;
}
