namespace Unembed.Layers.Json;

/// <summary>JSON, as page builders, <c>json</c> columns, attributes and block comments keep it.</summary>
internal sealed class JsonLayer : ILayer
{
    public static JsonLayer Instance { get; } = new();

    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter)
    {
        var isEnclosed = text.Trim(JsonSyntax.Padding)
            is [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'] or [(byte)'"', .., (byte)'"'];
        return isEnclosed && new JsonSearch().TryRun(text, filter, out var contents, out _)
            ? contents ?? new Contents([])
            : null;
    }
}
