namespace Unembed;

/// <summary>Which files are extracted. Each one that stays gets a finding. By default, all images but SVG.</summary>
public sealed record ImageSelection
{
    /// <summary>
    /// What to extract, also as a list with commas: types such as <c>png</c> or <c>application/pdf</c>, the groups
    /// <c>images</c>, <c>documents</c>, <c>media</c> and <c>fonts</c>, or <c>all</c>. None means <c>images</c>.
    /// </summary>
    public IReadOnlyList<string>? Types { get; init; }

    /// <summary>A file with fewer bytes than this stays inline.</summary>
    public long MinBytes { get; init; }

    /// <summary>A CSS selector. Images stay inline on the elements that match it, and inside them.</summary>
    public string? Skip { get; init; }

    /// <summary>Whether an SVG that can neither run script nor load anything is extracted. Naming <c>svg</c> in <see cref="Types"/> does the same.</summary>
    public bool Svg { get; init; }
}
