using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Containers;

/// <summary>Reads a whole file as one record.</summary>
internal class DocumentReader(ExportWindow window, ValueKind kind) : RecordReader(window)
{
    private bool isRead;

    public override string Place => "";

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        if (isRead)
        {
            return null;
        }

        (Start, isRead) = (Window.Position, true);
        if (!await Window.HoldAsync(Window.Limit + 1, cancellation))
        {
            return new RecordFrame(Window.Unread.Length);
        }

        await Window.PassRestAsync(cancellation);
        return RecordFrame.Failed(ExportFindings.TooLarge(Window, line: 1));
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter) => new(
        Contents.Whole(Escaping.None, kind))
    {
        Encoding = kind == ValueKind.HtmlDocument ? TextEncodings.OfHtml(record) : null,
    };
}
