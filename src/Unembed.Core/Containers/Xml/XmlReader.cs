using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Layers.Xml;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Containers.Xml;

/// <summary>
/// Reads XML of any shape and size: it walks through envelopes tag by tag, and holds only the records within.
/// </summary>
internal sealed class XmlReader(ExportWindow window) : RecordReader(window)
{
    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\r\n/>!?"u8);
    private static readonly string TooDeep = $"From here on, elements nest more than {XmlSearch.MaxDepth} deep.";

    private readonly List<string> envelopes = [];
    private bool hasRoot;
    private string? element;

    public override string Place => $"/{string.Join('/', Path)}, line {Start.Line}";

    private string[] Path => element is null ? [.. envelopes] : [.. envelopes, element];

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        while (await Window.HoldAsync(1, cancellation))
        {
            (Start, element) = (Window.Position, null);
            var (shape, length) = await ProbeAsync(cancellation);
            element = NameOfTag();
            if (shape == XmlShape.Unknown)
            {
                return await SkipAsync(cancellation);
            }

            if (length > Window.Limit)
            {
                Window.Pass(length);
                return RecordFrame.Failed(ExportFindings.TooLarge(Window, Start.Line));
            }

            if (shape == XmlShape.Envelope && envelopes.Count == XmlSearch.MaxDepth)
            {
                await Window.PassRestAsync(cancellation);
                envelopes.Clear();
                return RecordFrame.Failed(ExportFindings.LimitExceeded(TooDeep, Start.Line));
            }

            if (shape == XmlShape.Envelope && !hasRoot && element is "svg" or "svg:svg")
            {
                await Window.PassRestAsync(cancellation);
                return RecordFrame.Left(Reason.SvgFile.At(path: null, Start.Line));
            }

            if (Frame(shape, length) is { } frame)
            {
                return frame;
            }
        }

        if (envelopes.Count == 0)
        {
            return null;
        }

        (Start, element) = (Window.Position, envelopes[^1]);
        envelopes.Clear();
        return CutShort();
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter)
    {
        if (!filter(record, Escaping.None))
        {
            return default;
        }

        // Only the record's own bytes show that the file is not in a code page.
        var encoding = Utf8.IsValid(record) && !Ascii.IsValid(record) ? Encoding.UTF8 : Encoding.ASCII;
        return new RecordContent(new XmlSearch(filter).Run(record)) { Path = Path, Encoding = encoding };
    }

    /// <summary>Gives <see langword="null"/> for what is no record, and passes it.</summary>
    private RecordFrame? Frame(XmlShape shape, int length)
    {
        hasRoot |= shape is XmlShape.Envelope or XmlShape.Record;
        var text = Window.Unread.Span[..length];
        switch (shape)
        {
            case XmlShape.Record:
                return new RecordFrame(length, IsDocument: envelopes.Count == 0 || text.Count((byte)'<') > 3);
            case XmlShape.Characters when envelopes.Count > 0 && !text.Trim(Infra.Whitespace).IsEmpty:
                return new RecordFrame(length, IsDocument: false);
            case XmlShape.Envelope:
                // Its tag is a record of its own, for the sake of its attributes.
                envelopes.Add(element ?? "");
                element = null;
                return new RecordFrame(length, IsDocument: false);
            case XmlShape.EndTag when envelopes.Contains(element ?? ""):
                var index = envelopes.LastIndexOf(element ?? "");
                envelopes.RemoveRange(index, envelopes.Count - index);
                break;
        }

        Window.Pass(length);
        return null;
    }

    private async ValueTask<(XmlShape Shape, int Length)> ProbeAsync(CancellationToken cancellation)
    {
        var probe = XmlProbe.Run(Window.Unread.Span, Window.IsAtEnd);
        while (probe.Shape == XmlShape.Unknown && !Window.IsAtEnd && Window.Unread.Length <= Window.Limit)
        {
            await Window.ReadMoreAsync(cancellation);
            probe = XmlProbe.Run(Window.Unread.Span, Window.IsAtEnd);
        }

        return probe;
    }

    /// <summary>Passes what is too large to hold, or has no end, up to the end tag of its element.</summary>
    private async ValueTask<RecordFrame> SkipAsync(CancellationToken cancellation)
    {
        var isTooLarge = Window.Unread.Length > Window.Limit;
        var closer = Encoding.UTF8.GetBytes($"</{element ?? envelopes.LastOrDefault()}>");
        while (await PassToAsync("<"u8.ToArray(), cancellation))
        {
            await Window.HoldAsync(Labels.MaxBytes + closer.Length, cancellation);
            var next = Window.Unread.Span;
            if (next.StartsWith(closer))
            {
                Window.Pass(element is null ? 0 : closer.Length);
                break;
            }

            // An empty tag has no end tag, so the next of its name must do.
            if (Window.Position != Start && element is not null && NameOfTag() == element)
            {
                break;
            }

            // A tag within CDATA or a comment is no tag.
            var end = next.StartsWith(XmlTokens.CDataStart) ? "]]>"u8 : next.StartsWith("<!--"u8) ? "-->"u8 : [];
            Window.Pass(1);
            await PassToAsync(end.ToArray(), cancellation);
        }

        if (isTooLarge)
        {
            return RecordFrame.Failed(ExportFindings.TooLarge(Window, Start.Line));
        }

        var frame = CutShort();
        envelopes.RemoveRange(0, Window.Unread.IsEmpty ? envelopes.Count : 0);
        return frame;
    }

    /// <summary>Passes all before a delimiter, and says whether there is one.</summary>
    private async ValueTask<bool> PassToAsync(byte[] delimiter, CancellationToken cancellation)
    {
        while (await Window.HoldAsync(delimiter.Length, cancellation))
        {
            var index = Window.Unread.Span.IndexOf(delimiter);
            Window.Pass(index < 0 ? Window.Unread.Length - delimiter.Length + 1 : index);
            if (index >= 0)
            {
                return true;
            }
        }

        Window.Pass(Window.Unread.Length);
        return false;
    }

    private string? NameOfTag()
    {
        var text = Window.Unread.Span[..Math.Min(Window.Unread.Length, Labels.MaxBytes)];
        var name = text.StartsWith((byte)'<') ? text[(text.At(1) == '/' ? 2 : 1)..] : [];
        var length = name.IndexOfAny(NameEnds);
        return length > 0 ? name[..length].ToName() : null;
    }

    private RecordFrame CutShort() => RecordFrame.Failed(ExportFindings.Malformed(
        $"The XML has an element, a quote or a section that is not closed by line {Window.Position.Line}, so it may be cut short.",
        Start.Line));
}
