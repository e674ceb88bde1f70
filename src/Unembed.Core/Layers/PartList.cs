namespace Unembed.Layers;

/// <summary>
/// Collects the parts and labels of a tree, and bounds what countless values with long paths can cost.
/// </summary>
internal sealed class PartList
{
    private const int MaxKeys = 2_000_000;
    private const int MaxLabels = 100_000;

    private readonly List<Part> parts = [];
    private readonly Labels labels = new();
    private int keys;
    private int labelCount;

    public int Count => parts.Count;

    public static LimitExceededException TooComplex() => new(
        "RecordComplexity",
        "A value is nested too deeply, or has too many parts to name (RecordComplexity). Split it.");

    /// <exception cref="LimitExceededException">There are too many.</exception>
    public void Add(Part part)
    {
        keys += part.Path.Length + 4;
        parts.Add(keys <= MaxKeys ? part : throw TooComplex());
    }

    public void AddLabel(string[] path, string value)
    {
        if (path.Length > 0 && labelCount++ < MaxLabels)
        {
            labels.Add(path, value);
        }
    }

    /// <inheritdoc cref="Labels.AddClaim"/>
    public void AddClaim(string[] path, string value)
    {
        if (labelCount++ < MaxLabels)
        {
            labels.AddClaim(path, value);
        }
    }

    public void RemoveFrom(int index) => parts.RemoveRange(index, parts.Count - index);

    public Contents ToContents() => new(parts, labels) { IsTree = true };
}
