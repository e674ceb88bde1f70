namespace Unembed.Layers.Json;

internal static class JsonPointer
{
    /// <summary>Writes a path as RFC 6901 does.</summary>
    public static string Of(IEnumerable<string> path) =>
        string.Concat(path.Select(key => "/" + key.Replace("~", "~0").Replace("/", "~1")));
}
