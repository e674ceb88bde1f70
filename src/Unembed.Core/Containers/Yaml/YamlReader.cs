using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Layers.Yaml;

namespace Unembed.Containers.Yaml;

/// <summary>Reads a YAML file as one record. One with nothing of interest is not parsed.</summary>
internal sealed class YamlReader(ExportWindow window) : DocumentReader(window, ValueKind.Unknown)
{
    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter) =>
        !filter(record, Escaping.None) ? default
        : new YamlSearch(filter).TryRun(record, out var contents, out var fault) ? new RecordContent(contents)
        : RecordContent.Failed(ExportFindings.Malformed($"The file {fault}.", line: 1));
}
