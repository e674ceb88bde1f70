using System.Text.Unicode;
using Unembed.Containers.Sql;
using Unembed.Containers.Streams;
using Unembed.Fields;
using Unembed.Files;
using Unembed.Layers.Json;
using Unembed.Rewriting;

namespace Unembed.Exports;

/// <summary>Rewrites exports record by record, each in its own format and with every untouched byte the same.</summary>
/// <remarks>One instance may serve many calls at once.</remarks>
/// <param name="files">Where the files go.</param>
/// <param name="options">What to extract, and how to refer to it.</param>
/// <param name="fields">Which values to search.</param>
/// <param name="format">The format of every export; <see langword="null"/> to go by names and bytes.</param>
internal sealed class ExportRewriter(
    IFileStore files, UnembedOptions options, FieldPatterns fields, Format? format = null)
{
    private readonly RecordRewriter records = new(files, options, fields);

    /// <summary>Rewrites a whole export. Both streams stay open.</summary>
    /// <param name="whole">Its name, and its length if that is known.</param>
    /// <param name="input">Its bytes. A dump that must be read twice is kept meanwhile, unless this can seek.</param>
    /// <param name="output">Gets the rewritten export.</param>
    /// <param name="report">Is told, in order, of each record that was changed or has a finding.</param>
    /// <param name="cancellation">Stops the work, leaving the output incomplete.</param>
    /// <exception cref="DamagedExportException">The export is damaged gzip.</exception>
    public async Task<ExportOutcome> RewriteAsync(
        ExportSlice whole,
        Stream input,
        Stream output,
        Func<DocumentOutcome, ValueTask> report,
        CancellationToken cancellation)
    {
        var start = input.CanSeek ? input.Position : 0;
        var bytes = whole.BytesIn(input);
        var identity = await ExportIdentity.OfAsync(whole, format, bytes, cancellation);
        if (identity.Readable is not { IsSql: true } || SqlDetection.HasRulesFirst(identity.Head!.Text))
        {
            return await RewriteAsync(whole, bytes, identity, output, report, dump: null, cancellation);
        }

        await using var spool = input.CanSeek ? null : await Spool.FillAsync(bytes, cancellation);
        var dump = spool ?? input;
        dump.Position = start;
        var survey = DumpSurvey.ReadAsync(dump, format, cancellation);
        await survey;
        dump.Position = start;
        return await RewriteAsync(whole, dump, output, report, new DumpContext(_ => survey), cancellation);
    }

    /// <summary>The same for a slice, whose <paramref name="input"/> begins where it does.</summary>
    public async Task<ExportOutcome> RewriteAsync(
        ExportSlice slice,
        Stream input,
        Stream output,
        Func<DocumentOutcome, ValueTask> report,
        DumpContext dump,
        CancellationToken cancellation)
    {
        var bytes = slice.BytesIn(input);
        var identity = await ExportIdentity.OfAsync(slice, format, bytes, cancellation);
        return await RewriteAsync(slice, bytes, identity, output, report, dump, cancellation);
    }

    /// <summary>Rewrites one JSON value of any shape, as a record of an export.</summary>
    /// <exception cref="FormatException">It is not valid JSON in UTF-8. The message gives the position.</exception>
    /// <exception cref="LimitExceededException">It, or one of its values, is past a limit.</exception>
    public async Task<EntityResult> RewriteEntityAsync(ReadOnlyMemory<byte> json, CancellationToken cancellation)
    {
        json = json.Trim(JsonSyntax.Padding);
        if (!Utf8.IsValid(json.Span))
        {
            throw new FormatException("The JSON is not in UTF-8.");
        }

        if (!new JsonSearch().TryRun(json.Span, records.Rules.Filter, out var contents, out var fault))
        {
            throw new FormatException($"The entity {fault}.");
        }

        var identity = RecordIdentity.Of(contents?.Labels);
        var rewritten = await records.RewriteAsync(json, contents ?? new([]), new Field(), identity, cancellation);
        return new EntityResult(identity?.Name, Splice.ToArray(json, rewritten.Edits), rewritten.Edits.Count > 0, rewritten.Fields);
    }

    private async Task<ExportOutcome> RewriteAsync(
        ExportSlice slice,
        PeekableStream bytes,
        ExportIdentity identity,
        Stream output,
        Func<DocumentOutcome, ValueTask> report,
        DumpContext? dump,
        CancellationToken cancellation)
    {
        var known = identity.Format;
        using var source = await ExportInput.OpenAsync(bytes, slice.HintsFor(identity.Readable), cancellation);
        using var target = new ExportOutput(output, source);
        using var window = new ExportWindow(source, target, options.Limits.MaxRecordBytes, slice.FirstPosition())
        {
            Affordable = slice.Affordable,
        };
        var pass = new ExportPass(slice.Export, window, records, report);
        if (known is null)
        {
            var reason = identity.ReasonToCopy(slice.Export);
            var advice = identity is { Obstacle: null, Head.IsGzip: true }
                ? await GzipCopy.RunAsync(bytes, target, reason, cancellation)
                : identity.Obstacle;
            await pass.CopyAsync(reason, advice, cancellation);
        }
        else if (identity.Obstacle is { } obstacle)
        {
            await pass.FailAsync(obstacle, cancellation);
        }
        else
        {
            var layout = slice.Layout ?? await ExportLayout.DetectAsync(known, source.Form, window, cancellation);
            var reader = known.IsSql
                ? layout.OpenDump(window, slice, await ReadingOfAsync(layout, dump, cancellation))
                : layout.Open(window, slice);
            await pass.RewriteAsync(reader, cancellation);
        }

        await window.FlushAsync(cancellation);
        await target.CompleteAsync(cancellation);
        return new ExportOutcome(slice.Export, known is not null, pass.Documents, source.BytesRead, target.BytesWritten)
        {
            IsDump = known is { IsSql: true },
        };
    }

    /// <summary>A patch needs the survey anyway, so its rows have the benefit of it.</summary>
    private async Task<DumpReading> ReadingOfAsync(
        ExportLayout layout, DumpContext? dump, CancellationToken cancellation)
    {
        var needsSurvey = !layout.HasRulesFirst || dump?.Changes is not null;
        var schema = needsSurvey && dump is not null ? await dump.Survey(cancellation) : null;
        return new DumpReading(fields, schema, dump?.Changes);
    }
}
