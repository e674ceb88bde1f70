using Unembed.Layers;
using Unembed.Layers.Json;

namespace Unembed.Containers.Json;

internal static class JsonRecords
{
    /// <summary>Searches one JSON value, which begins at this line of its export.</summary>
    public static RecordContent InRecord(
        this JsonSearch search, ReadOnlySpan<byte> record, PartFilter filter, long line) =>
        search.TryRun(record, filter, out var contents, out var fault)
            ? new RecordContent(contents)
            : RecordContent.Failed(ExportFindings.Malformed($"The record at line {line} {fault}.", line));
}
