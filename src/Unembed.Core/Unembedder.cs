using System.Text;
using Unembed.Extraction;
using Unembed.Files;
using Unembed.Payloads;
using Unembed.Policies;
using Unembed.Text;

namespace Unembed;

/// <summary>
/// Turns the images embedded in HTML into files, and then applies any policy. Immutable, and safe to share between threads.
/// </summary>
public sealed class Unembedder
{
    private readonly IFileStore files;
    private readonly UnembedOptions options;
    private readonly ImageFilter filter;

    /// <summary>Checks the options once, for any number of documents.</summary>
    /// <param name="files">Where the files go.</param>
    /// <param name="options">What to extract, and how to refer to it.</param>
    /// <exception cref="FormatException">The selection names an unknown type, or its selector is not valid.</exception>
    public Unembedder(IFileStore files, UnembedOptions options)
    {
        ArgumentNullException.ThrowIfNull(files);
        ArgumentNullException.ThrowIfNull(options);
        (this.files, this.options, filter) = (files, options, new ImageFilter(options.Selection));
    }

    /// <summary>Stores a document's images, and gives the document with their URLs.</summary>
    /// <param name="html">A fragment or a whole page.</param>
    /// <param name="encoding">
    /// The encoding declared outside it, such as by HTTP. A byte order mark wins; a <c>meta</c> tag or UTF-8 stands in.
    /// </param>
    /// <param name="cancellation">Stops the storing of files.</param>
    /// <exception cref="LimitExceededException">The document is past a limit. Nothing was stored.</exception>
    public ValueTask<DocumentResult> RewriteAsync(
        ReadOnlyMemory<byte> html, Encoding? encoding = null, CancellationToken cancellation = default) =>
        RewriteAsync(html, TextEncodings.OfHtml(html.Span, encoding), mayBeUrl: false, cancellation);

    /// <summary>Whether UTF-8 text could hold anything to extract or report. It allocates nothing.</summary>
    internal static bool MayEmbed(ReadOnlySpan<byte> text) => Candidates.AnyIn(text);

    /// <summary>
    /// Rewrites a value of an export, which is HTML or else just a <c>data:</c> URL. Its own <c>meta</c> tag is not consulted.
    /// </summary>
    internal ValueTask<DocumentResult> RewriteValueAsync(ReadOnlyMemory<byte> value, Encoding encoding, CancellationToken cancellation) =>
        RewriteAsync(value, encoding, mayBeUrl: true, cancellation);

    /// <summary>Stores an uploaded image, if it would have been extracted from a document.</summary>
    internal async ValueTask<(FileUse? Stored, Finding? Refusal)> StoreAsync(ReadOnlyMemory<byte> image, CancellationToken cancellation)
    {
        var reading = Reading.Of(image);
        if (filter.Refusal(reading) is { } refusal)
        {
            return (null, refusal.At(path: null, line: 1));
        }

        var record = await files.SaveAsync(FileRecord.Of(image.Span, reading.Image!.Value), image, cancellation).ConfigureAwait(false);
        return (new FileUse(record, options.BaseUrl.For(record.Filename), 1), null);
    }

    private async ValueTask<DocumentResult> RewriteAsync(
        ReadOnlyMemory<byte> input, Encoding encoding, bool mayBeUrl, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var view = new Utf8View(input, encoding);
        var candidates = Candidates.In(view.Bytes.Span, options.Limits);
        if (candidates.Count == 0 && options.Policy is null)
        {
            return new DocumentResult(input, encoding, [], [], []);
        }

        using var buffers = new Buffers();
        var document = new SearchedDocument(view.Bytes, candidates, mayBeUrl, filter, options.Limits, buffers);
        var sanitized = options.Policy is { } policy ? Sanitize(document, policy, view, buffers) : null;
        var images = sanitized?.Images ?? document.Images;
        var edits = sanitized is null ? view.ToOriginal(EmbeddedImage.EditsFor(images, options.BaseUrl)) : view.ReplaceWith(sanitized.Html);
        var stored = await FileSaver.SaveAsync(images, files, options.BaseUrl, cancellation).ConfigureAwait(false);
        var findings = document.Left.Concat(images.SelectMany(image => image.Findings)).Concat(sanitized?.Changes ?? []);
        return new DocumentResult(input, encoding, edits, stored, [.. findings.OrderBy(finding => finding.Line)]);
    }

    private SanitizedDocument Sanitize(SearchedDocument document, Policy policy, Utf8View view, Buffers buffers)
    {
        var first = SanitizedDocument.Of(document, policy, options, view);

        // A policy can make a reference of what was none, as by renaming an element to img, and a second run must find nothing to do.
        // But it can also remove the class that a skip selector asks for, and those images have to stay.
        if (filter.Skip is not null || !document.Left.Exists(finding => finding.Code == Remark.NotAReference.Code))
        {
            return first;
        }

        var output = new SearchedDocument(first.Html, Candidates.In(first.Html.Span, options.Limits), mayBeUrl: false, filter, options.Limits, buffers);
        if (output.Images.Count == 0)
        {
            return first;
        }

        var second = SanitizedDocument.Of(output, policy, options, view);
        return new SanitizedDocument(second.Html, [.. first.Images, .. second.Images], [.. first.Changes, .. second.Changes]);
    }
}
