using Unembed.Layers.Json;

namespace Unembed.Containers.Json;

/// <summary>Tells JSON from JSON Lines, since many tools write the one under the name of the other.</summary>
internal static class JsonDetection
{
    /// <returns><see langword="null"/> where the sample could be either.</returns>
    public static bool? HasLines(ReadOnlySpan<byte> sample, char newLine)
    {
        var text = sample.TrimStart(JsonSyntax.WhiteSpace);
        var end = text.IndexOf((byte)newLine);
        var line = (end < 0 ? text : text[..end]).TrimEnd(JsonSyntax.WhiteSpace);
        var next = end < 0 ? [] : text[end..].TrimStart(JsonSyntax.WhiteSpace);
        return line switch
        {
            [(byte)'{', .., (byte)'}'] when next is [(byte)'{', ..] => true,
            [(byte)'{'] when next is [(byte)'"', ..] => false,
            [(byte)'['] => false,
            [(byte)'[', (byte)'{', ..] when next is not [(byte)'[', ..] => false,
            _ => null,
        };
    }
}
