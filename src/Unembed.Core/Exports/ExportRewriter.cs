using System.Text.Unicode;
using Unembed.Containers.Sql;
using Unembed.Containers.Sql.Patches;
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

    /// <summary>Rewrites an export, or a slice of one. Both streams stay open.</summary>
    /// <param name="slice">What to read.</param>
    /// <param name="input">The export from the slice's start on.</param>
    /// <param name="output">Gets the rewritten slice.</param>
    /// <param name="report">Is told, in order, of each record that was changed or has a finding.</param>
    /// <param name="cancellation">Stops the work, leaving the output incomplete.</param>
    /// <exception cref="DamagedExportException">The export is damaged gzip.</exception>
    public Task<ExportOutcome> RewriteAsync(
        ExportSlice slice,
        Stream input,
        Stream output,
        Func<DocumentOutcome, ValueTask> report,
        CancellationToken cancellation) =>
        RewriteAsync(slice, input, output, report, changes: null, cancellation);

    /// <summary>The same, and of a SQL dump it tells <paramref name="changes"/> all that a patch needs.</summary>
    public async Task<ExportOutcome> RewriteAsync(
        ExportSlice slice,
        Stream input,
        Stream output,
        Func<DocumentOutcome, ValueTask> report,
        DumpChanges? changes,
        CancellationToken cancellation)
    {
        var bytes = slice.BytesIn(input);
        var identity = await ExportIdentity.OfAsync(slice, format, bytes, cancellation);
        var known = identity.Format;
        using var source = await ExportInput.OpenAsync(bytes, slice.HintsFor(identity.Readable), cancellation);
        using var target = new ExportOutput(output, source);
        using var window = new ExportWindow(source, target, options.Limits.MaxRecordBytes, slice.FirstPosition());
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
            var reader = layout.Open(window, slice);
            (reader as SqlReader)?.Prepare(fields, changes);
            await pass.RewriteAsync(reader, cancellation);
        }

        await window.FlushAsync(cancellation);
        await target.CompleteAsync(cancellation);
        return new ExportOutcome(slice.Export, known is not null, pass.Documents, source.BytesRead, target.BytesWritten)
        {
            IsDump = known is { IsSql: true },
        };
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
}
