using System.Text;
using Unembed.Containers;
using Unembed.Containers.Streams;
using Unembed.Fields;
using Unembed.Payloads;
using Unembed.Rewriting;

namespace Unembed.Exports;

/// <summary>One pass through an export or a slice: it moves each record to the output, and reports on it.</summary>
internal sealed class ExportPass(
    string export, ExportWindow window, RecordRewriter records, Func<DocumentOutcome, ValueTask> report)
{
    public long Documents { get; private set; }

    /// <summary>Copies a file of no known format.</summary>
    /// <param name="reason">Why any base64 in it stays.</param>
    /// <param name="advice">What to say of it, even if it shows no base64.</param>
    /// <param name="cancellation">Stops the copying.</param>
    public async ValueTask CopyAsync(Reason reason, Finding? advice, CancellationToken cancellation)
    {
        await window.PassRestAsync(cancellation);
        await (advice is null
            ? ReportUnsearchedAsync(reason, line: 1)
            : ReportAsync("", size: 0, growth: 0, Left(advice, hasFailed: false)));
    }

    /// <summary>Copies the whole as one failed document.</summary>
    public async ValueTask FailAsync(Finding cause, CancellationToken cancellation)
    {
        var start = window.Position.Offset;
        await window.PassRestAsync(cancellation);
        Documents++;
        await ReportAsync("", window.Position.Offset - start, growth: 0, Left(cause, hasFailed: true));
    }

    public async ValueTask RewriteAsync(RecordReader reader, CancellationToken cancellation)
    {
        var line = window.Position.Line;
        for (; await reader.ReadAsync(cancellation) is { } frame; line = SkipUnwanted(reader))
        {
            Documents += frame.IsDocument ? 1 : 0;
            if (frame.Finding is { } finding)
            {
                var size = window.Position.Offset - reader.Start.Offset;
                await ReportAsync(reader.Place, size, growth: 0, Left(finding, frame.HasFailed));
                continue;
            }

            await ReportUnsearchedAsync(Reason.NotSearched, line);
            var content = Search(reader, frame);
            if (content is { Contents: null, Fault: null })
            {
                window.Pass(frame.Length);
                await ReportUnsearchedAsync(Reason.NotSearched, reader.Start.Line);
                continue;
            }

            await RewriteAsync(reader, frame, content, cancellation);
        }

        await ReportUnsearchedAsync(Reason.NotSearched, line);
    }

    /// <returns>The line at which reading goes on.</returns>
    private long SkipUnwanted(RecordReader reader)
    {
        Documents += reader.Skip(records.Rules.Filter, end: long.MaxValue);
        return window.Position.Line;
    }

    private RecordContent Search(RecordReader reader, RecordFrame frame)
    {
        try
        {
            return reader.Search(window.Unread.Span[..frame.Length], records.Rules.Filter);
        }
        catch (LimitExceededException error)
        {
            return RecordContent.Failed(ExportFindings.LimitExceeded(error.Message, reader.Start.Line));
        }
        catch (OutOfMemoryException) when (WindowBuffer.IsLarge(frame.Length))
        {
            return RecordContent.Failed(ExportFindings.OutOfMemory(reader.Start.Line));
        }
    }

    private async ValueTask RewriteAsync(
        RecordReader reader, RecordFrame frame, RecordContent content, CancellationToken cancellation)
    {
        var record = window.Unread[..frame.Length];
        var identity = content.Name is null ? RecordIdentity.Of(content.Contents?.Labels) : null;
        RewrittenRecord rewritten;
        try
        {
            var place = new Field { Path = content.Path ?? [], Encoding = content.Encoding ?? Encoding.UTF8 };
            rewritten = content.Contents is { } contents
                ? await records.RewriteAsync(record, contents, place, identity, cancellation)
                : Failed(content.Fault!) with { HasFailed = !content.IsLeftOnPurpose };
            if (rewritten.Edits.Count > 0)
            {
                await reader.NoteEditsAsync(record, rewritten.Edits, cancellation);
            }
        }
        catch (LimitExceededException error)
        {
            rewritten = Failed(ExportFindings.LimitExceeded(error.Message, reader.Start.Line));
        }
        catch (OutOfMemoryException) when (WindowBuffer.IsLarge(frame.Length))
        {
            rewritten = Failed(ExportFindings.OutOfMemory(reader.Start.Line));
        }

        var growth = await window.PassRecordAsync(frame.Length, rewritten.Edits, cancellation);
        if (!rewritten.IsEmpty)
        {
            Documents += frame.IsDocument ? 0 : 1;
            var name = content.Name ?? identity?.NameIn(content.Scope) ?? reader.Place;
            await ReportAsync(name, window.Position.Offset - reader.Start.Offset, growth, rewritten);
        }

        RewrittenRecord Failed(Finding cause) =>
            RewrittenRecord.Left(Sized(cause, PayloadCensus.Of(record.Span)), hasFailed: true);
    }

    private static Finding Sized(Finding finding, long bytes) =>
        bytes == 0 ? finding : finding with { Bytes = finding.Bytes ?? bytes };

    /// <summary>Puts down to one cause the base64 that was passed since the last record.</summary>
    private RewrittenRecord Left(Finding cause, bool hasFailed) =>
        RewrittenRecord.Left(Sized(cause, window.TakeUnsearched()), hasFailed);

    private ValueTask ReportUnsearchedAsync(Reason reason, long line)
    {
        var bytes = window.TakeUnsearched();
        return bytes == 0
            ? default
            : ReportAsync(
                "",
                size: 0,
                growth: 0,
                RewrittenRecord.Left(Sized(reason.At(path: null, line), bytes), hasFailed: false));
    }

    private ValueTask ReportAsync(string name, long size, long growth, RewrittenRecord record)
    {
        var status = record.HasFailed ? DocumentStatus.Failed
            : record.Edits.Count > 0 ? DocumentStatus.Changed
            : DocumentStatus.Unchanged;
        var document = name.Length == 0 ? export : $"{export}: {name}";
        return report(new DocumentOutcome(export, document, size, size + growth, status, record.Fields));
    }
}
