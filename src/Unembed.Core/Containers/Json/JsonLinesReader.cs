using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Layers.Json;

namespace Unembed.Containers.Json;

/// <summary>Reads each line as a record.</summary>
internal sealed class JsonLinesReader(ExportWindow window) : RecordReader(window)
{
    private readonly LineScanner line = new(window.NewLine);
    private readonly JsonSearch search = new();

    public override string Place => $"line {Start.Line}";

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        if (!await Window.HoldAsync(1, cancellation))
        {
            return null;
        }

        Start = Window.Position;
        var frame = await FrameAsync(line.Start(), cancellation);
        return frame.Finding is null ? frame with { IsDocument = !IsBlank(Window.Unread.Span[..frame.Length]) } : frame;
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter) =>
        IsBlank(record) ? default : search.InRecord(record, filter, Start.Line);

    private static bool IsBlank(ReadOnlySpan<byte> line) => line.TrimStart(JsonSyntax.Padding).IsEmpty;
}
