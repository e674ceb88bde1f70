using Unembed.Containers.Streams;
using Unembed.Exports.Records;

namespace Unembed.Exports;

/// <summary>One pass through an export or a slice: it moves each document from the input to the output, and reports on it.</summary>
internal sealed class ExportPass(ExportSlice slice, ExportWindow window, RecordRewriter records, Func<DocumentOutcome, ValueTask> report)
{
    public long Documents { get; private set; }

    /// <summary>Copies the whole as one failed document.</summary>
    public async ValueTask CopyAsync(Finding cause, CancellationToken cancellation)
    {
        await window.PassRestAsync(cancellation);
        await FinishAsync("", slice.Offset, 0, RewrittenRecord.Failed(cause), cancellation);
    }

    /// <summary>Rewrites the whole as one HTML document.</summary>
    public async ValueTask RewritePageAsync(CancellationToken cancellation)
    {
        if (await window.HoldAsync(window.Limit + 1, cancellation))
        {
            await CopyAsync(ExportFindings.TooLarge(window.Limit, line: 1), cancellation);
            return;
        }

        var page = await WithinLimitsAsync(records.RewritePageAsync(window.Unread, cancellation), line: 1);
        await FinishAsync("", slice.Offset, window.Unread.Length, page, cancellation);
    }

    public async ValueTask RewriteRecordsAsync(CancellationToken cancellation)
    {
        var reader = RecordReader.For(slice, await window.DetectLayoutAsync(cancellation), window);
        while (await reader.ReadAsync(cancellation) is { } frame)
        {
            var record = window.Unread[..frame.Length];
            var content = frame.Fault is null ? reader.Search(record.Span, records.Filter) : RecordContent.Failed(frame.Fault);
            if (content is { Values: null, Fault: null })
            {
                Documents += frame.IsDocument ? 1 : 0;
                window.Pass(frame.Length);
                continue;
            }

            var identity = RecordIdentity.Of(content);
            var rewritten = content.Fault is null
                ? await WithinLimitsAsync(records.RewriteAsync(record, content, identity, cancellation), reader.Start.Line)
                : RewrittenRecord.Failed(content.Fault);
            if (rewritten.IsEmpty && !frame.IsDocument)
            {
                window.Pass(frame.Length);
                continue;
            }

            await FinishAsync(identity?.NameIn(content.Scope) ?? reader.Place, reader.Start.Offset, frame.Length, rewritten, cancellation);
        }
    }

    private static async ValueTask<RewrittenRecord> WithinLimitsAsync(ValueTask<RewrittenRecord> rewriting, long line)
    {
        try
        {
            return await rewriting;
        }
        catch (LimitExceededException error)
        {
            return RewrittenRecord.Failed(ExportFindings.LimitExceeded(error.Message, line));
        }
    }

    /// <summary>Writes the <paramref name="unread"/> bytes of a document that began at <paramref name="start"/>, and reports it.</summary>
    private async ValueTask FinishAsync(string name, long start, int unread, RewrittenRecord record, CancellationToken cancellation)
    {
        Documents++;
        var growth = await window.PassAsync(unread, record.Edits, cancellation);
        if (!record.IsEmpty)
        {
            var (document, size) = (name.Length == 0 ? slice.Export : $"{slice.Export}: {name}", window.Position.Offset - start);
            await report(new DocumentOutcome(slice.Export, document, size, size + growth, record.Status, record.Fields));
        }
    }
}
