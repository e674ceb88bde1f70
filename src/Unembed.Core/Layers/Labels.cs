namespace Unembed.Layers;

/// <summary>
/// The short values of a record, by path. <c>Entity ID</c>, <c>entity_id</c> and <c>entityId</c> are the same key.
/// </summary>
internal sealed class Labels
{
    /// <summary>A longer value is no id, language or format.</summary>
    public const int MaxBytes = 256;

    /// <summary>Nor is one that lies deeper in XML or YAML.</summary>
    public const int MaxDepth = 16;

    private readonly Dictionary<string, string> labels = [];
    private readonly List<Claim> claims = [];

    /// <summary>The values that may sign or count those beside them.</summary>
    public IReadOnlyList<Claim> Claims => claims;

    /// <summary>The key as it is looked up: in lower case, and without spaces, hyphens and underscores.</summary>
    public static string Fold(string key) =>
        string.Create(key.Length - key.AsSpan().CountAny(" -_"), key, static (folded, key) => Fold(key, folded));

    public static int Fold(ReadOnlySpan<char> key, Span<char> folded)
    {
        var length = 0;
        foreach (var character in key)
        {
            if (character is not (' ' or '-' or '_'))
            {
                folded[length++] = char.ToLowerInvariant(character);
            }
        }

        return length;
    }

    public void Add(string[] path, string value)
    {
        if (value.Trim() is { Length: > 0 } label)
        {
            // Data frames write a whole number as 12.0 once its column has a gap.
            var isWholeNumber = label is [_, .., '.', '0'] && !label.AsSpan(..^2).ContainsAnyExceptInRange('0', '9');
            labels.TryAdd(Fold(string.Join('/', path)), isWholeNumber ? label[..^2] : label);
            AddClaim(path, label);
        }
    }

    /// <summary>For a value that is of no interest unless it signs or counts another.</summary>
    public void AddClaim(string[] path, string value)
    {
        if (Claim.Of(path, value) is { } claim)
        {
            claims.Add(claim);
        }
    }

    /// <param name="path">Keys, joined by slashes.</param>
    public string? Find(string path) => labels.GetValueOrDefault(Fold(path));
}
