using System.Text;
using Unembed.Fields;
using Unembed.Files;
using Unembed.Payloads;
using Unembed.Rewriting;
using Unembed.Text;

namespace Unembed;

/// <summary>
/// Turns the images embedded in HTML into files, and then applies any policy. Immutable, and safe to share between threads.
/// </summary>
public sealed class Unembedder
{
    private readonly IFileStore files;
    private readonly RecordRewriter rewriter;

    /// <summary>Checks the options once, for any number of documents.</summary>
    /// <param name="files">Where the files go.</param>
    /// <param name="options">What to extract, and how to refer to it.</param>
    /// <exception cref="FormatException">The selection names an unknown type, or its selector is not valid.</exception>
    public Unembedder(IFileStore files, UnembedOptions options)
    {
        ArgumentNullException.ThrowIfNull(files);
        ArgumentNullException.ThrowIfNull(options);
        (this.files, rewriter) = (files, new RecordRewriter(files, options, FieldPatterns.None));
    }

    /// <summary>Stores a document's images, and gives the document with their URLs.</summary>
    /// <param name="html">A fragment or a whole page.</param>
    /// <param name="encoding">
    /// The encoding declared outside it, such as by HTTP. A byte order mark wins; a <c>meta</c> tag or UTF-8 stands in.
    /// </param>
    /// <param name="cancellation">Stops the storing of files.</param>
    /// <exception cref="LimitExceededException">The document is past a limit. Nothing was stored.</exception>
    public async ValueTask<DocumentResult> RewriteAsync(
        ReadOnlyMemory<byte> html, Encoding? encoding = null, CancellationToken cancellation = default)
    {
        encoding = TextEncodings.OfHtml(html.Span, encoding);
        var (edits, fields) = await rewriter.RewriteHtmlAsync(html, encoding, cancellation).ConfigureAwait(false);
        if (fields is [var document])
        {
            return new DocumentResult(html, encoding, edits, document.Files, document.Findings);
        }

        // Input that turns out to be a serialized value has a field for each of its strings.
        var uses = fields.SelectMany(field => field.Files)
            .GroupBy(use => use.Url)
            .Select(same => same.First() with { Count = same.Sum(use => use.Count) });
        return new DocumentResult(html, encoding, edits, [.. uses], [.. fields.SelectMany(field => field.Findings)]);
    }

    /// <summary>Stores an upload, if it would have been extracted from a document.</summary>
    internal async ValueTask<(FileUse? Stored, Finding? Refusal)> StoreAsync(
        ReadOnlyMemory<byte> content, string? name, CancellationToken cancellation)
    {
        var payload = DecodedPayload.Of(content);
        if (rewriter.Rules.Images.Refusal(payload, isMeantAsImage: true) is { } refusal)
        {
            return (null, refusal.At(path: null, line: 1));
        }

        var record = FileRecord.Of(content.Span, payload.File!.Value, name);
        record = await files.SaveAsync(record, content, cancellation).ConfigureAwait(false);
        return (new FileUse(record, rewriter.Rules.Options.BaseUrl.For(record.Filename), 1), null);
    }
}
