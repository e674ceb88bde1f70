using System.Text;
using Unembed.Fields;
using Unembed.Files;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>
/// Finds a record's edits, and stores the files that they refer to. It is safe to share between threads.
/// </summary>
/// <exception cref="FormatException">The selection names an unknown type, or its selector is not valid.</exception>
internal sealed class RecordRewriter(IFileStore files, UnembedOptions options, FieldPatterns patterns)
{
    private static readonly Contents Html = Contents.Whole(Escaping.None, ValueKind.HtmlDocument);

    public RewriteRules Rules { get; } = new(options, patterns, new FileFilter(options.Selection));

    public ValueTask<RewrittenRecord> RewriteHtmlAsync(
        ReadOnlyMemory<byte> html, Encoding encoding, CancellationToken cancellation) =>
        RewriteAsync(html, Html, new Field { Encoding = encoding }, identity: null, cancellation);

    /// <param name="record">Its bytes.</param>
    /// <param name="contents">The values that its container found.</param>
    /// <param name="place">Its path and its encoding.</param>
    /// <param name="identity">What it is, if it has an id.</param>
    /// <param name="cancellation">Stops the storing of files.</param>
    /// <exception cref="LimitExceededException">The record is past a limit. Nothing was stored.</exception>
    public async ValueTask<RewrittenRecord> RewriteAsync(
        ReadOnlyMemory<byte> record,
        Contents contents,
        Field place,
        RecordIdentity? identity,
        CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var buffers = new Buffers();
        List<FoundInField> found = [];
        var edits = new Walk(Rules, buffers).Parts(record, contents, place, identity, found);
        found.RemoveAll(entry => entry.Extraction is { Images: [], Findings: [] });
        if (found.Count == 0)
        {
            return new RewrittenRecord(edits, []);
        }

        // Before any URL points at them.
        var images = found.SelectMany(entry => entry.Extraction.Images);
        var stored = await FileSaver.SaveAsync(images, files, cancellation).ConfigureAwait(false);
        return new RewrittenRecord(edits, found.ConvertAll(entry => OutcomeOf(entry.Field, entry.Extraction, stored)));
    }

    private FieldOutcome OutcomeOf(Field field, Extraction extraction, IReadOnlyDictionary<string, FileRecord> stored)
    {
        var uses = extraction.Images.GroupBy(image => image.Record.Filename)
            .Select(same => new FileUse(stored[same.Key], options.BaseUrl.For(same.Key), same.Count()));
        List<Finding> findings = [.. extraction.Findings, .. extraction.Images.SelectMany(image => image.Findings)];
        return new FieldOutcome(
            field.Name, field.CountsAsUsage, [.. uses], findings.Count > 1 ? ByLine(findings) : findings);
    }

    /// <summary>Within a line, what a policy changed comes last.</summary>
    private static List<Finding> ByLine(List<Finding> findings) =>
        [.. findings.OrderBy(finding => (finding.Line, IsChange: finding.Rule is not null))];
}
