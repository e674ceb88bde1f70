using Unembed.Exports;
using Unembed.Exports.Json;

namespace Unembed.Containers.Json;

/// <summary>Tells JSON from JSON Lines, since many tools write the one under the name of the other.</summary>
internal static class JsonDetection
{
    public static ExportFormat Detect(ReadOnlySpan<byte> sample, ExportFormat named, char newLine)
    {
        var text = sample.TrimStart(JsonSyntax.WhiteSpace);
        var end = text.IndexOf((byte)newLine);
        var line = (end < 0 ? text : text[..end]).TrimEnd(JsonSyntax.WhiteSpace);
        var next = end < 0 ? [] : text[end..].TrimStart(JsonSyntax.WhiteSpace);
        return line switch
        {
            [(byte)'{', .., (byte)'}'] when next is [(byte)'{', ..] => ExportFormat.JsonLines,
            [(byte)'{'] when next is [(byte)'"', ..] => ExportFormat.Json,
            [(byte)'['] => ExportFormat.Json,
            [(byte)'[', (byte)'{', ..] when next is not [(byte)'[', ..] => ExportFormat.Json,
            _ => named,
        };
    }
}
