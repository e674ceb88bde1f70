using System.Text;
using Microsoft.AspNetCore.Http;
using Unembed.Exports;
using Unembed.Fields;
using Unembed.Files;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Settings;
using Unembed.Text;

namespace Unembed.Pipeline.Endpoints;

/// <summary>The webhook, which a CMS calls with HTML before it saves it.</summary>
internal sealed class SanitizeEndpoints(IFileStore files, RequestBodies bodies, RequestOptions requestOptions, DocumentLedger ledger, ServiceSettings settings)
{
    // Each field's findings are bounded, but ten thousand fields' together would not fit in memory.
    private const int MaxListedFindings = 10_000;

    public async Task<IResult> SanitizeAsync(HttpRequest request)
    {
        var options = requestOptions.ForWebhook(request, PolicyCatalog.Safe);
        var type = BodyType.Of(request);
        var (document, encoding) = type switch
        {
            { IsHtml: true } => await ReadHtmlAsync(request, type.Charset),
            { IsJson: true } => (SanitizeRequest.Parse(await bodies.ReadJsonAsync(request), settings.RequestLimits.MaxFields), TextEncodings.Utf8),
            _ => throw ProblemException.UnsupportedMediaType("Send the body with Content-Type: text/html or application/json."),
        };

        var cancellation = request.HttpContext.RequestAborted;
        var id = document.Id ?? request.Parameter("id");
        var fields = await RewriteAsync(document, encoding, options, cancellation);
        await ledger.BookAsync(
            id ?? DocumentLedger.NameFor(fields.Select(field => field.Output ?? default)),
            [.. fields.Select(field => field.Outcome)],
            bytesSaved: document.Fields.Values.Sum(html => html?.Length ?? 0) - fields.Sum(field => field.Output?.Length ?? 0),
            cancellation);

        return document.HasFields ? SanitizeResponse.ForFields(fields, options.Policy?.Name)
            : WantsHtml(request)
                ? Results.Stream(body => body.WriteInPiecesAsync(fields[0].Output ?? default, cancellation), $"text/html; charset={encoding.WebName}")
            : SanitizeResponse.ForHtml(fields[0], options.Policy?.Name);
    }

    /// <summary>Takes whatever JSON a CMS sends, and treats it as one record of an export.</summary>
    public async Task<IResult> SanitizeEntityAsync(HttpRequest request)
    {
        var options = requestOptions.ForWebhook(request, PolicyCatalog.None);
        var patterns = ProblemException.BadRequestIfFaulty(() => FieldPatterns.Parse(request.ListParameter("fields")));
        var id = request.Parameter("id");
        var json = await bodies.ReadJsonAsync(request);

        var cancellation = request.HttpContext.RequestAborted;
        var entity = await RewriteEntityAsync(new ExportRewriter(files, options, patterns), json, cancellation);
        await ledger.BookAsync(id ?? entity.Name ?? DocumentLedger.NameFor([entity.Json]), entity.Fields, json.Length - entity.Json.Length, cancellation);
        return SanitizeResponse.ForEntity(entity, options.Policy?.Name);
    }

    // A browser's or a client library's default Accept lists HTML among other types, and still gets JSON.
    private static bool WantsHtml(HttpRequest request) =>
        request.GetTypedHeaders().Accept is [var only] && only.MediaType.Equals("text/html", StringComparison.OrdinalIgnoreCase);

    private static async Task<EntityResult> RewriteEntityAsync(ExportRewriter rewriter, ReadOnlyMemory<byte> json, CancellationToken cancellation)
    {
        try
        {
            return await rewriter.RewriteEntityAsync(json, cancellation);
        }
        catch (FormatException error)
        {
            throw ProblemException.BadRequest(error.Message);
        }
    }

    /// <summary>HTML that is answered as HTML keeps its encoding and every byte. For JSON it becomes UTF-8 before anything is stored.</summary>
    private async Task<(SanitizeRequest, Encoding)> ReadHtmlAsync(HttpRequest request, Encoding? declared)
    {
        var body = await bodies.ReadAsync(request);
        var encoding = TextEncodings.OfHtml(body, declared);
        if (WantsHtml(request))
        {
            return (SanitizeRequest.Of(body), encoding);
        }

        var utf8 = Utf8Text.From(body, encoding) ?? throw ProblemException.BadRequest(
            $"The body is not valid {encoding.WebName}. Name its encoding, as in Content-Type: text/html; charset=windows-1252, " +
            "or send Accept: text/html to get its bytes back as they are.");
        return (SanitizeRequest.Of(utf8), TextEncodings.Utf8);
    }

    private async Task<List<RewrittenField>> RewriteAsync(SanitizeRequest document, Encoding encoding, UnembedOptions options, CancellationToken cancellation)
    {
        var unembedder = new Unembedder(files, options);
        var (fields, images, findings) = (new List<RewrittenField>(), 0, 0);
        foreach (var (name, value) in document.Fields)
        {
            if (value is not { } html)
            {
                fields.Add(RewrittenField.Null(name));
                continue;
            }

            var result = await unembedder.RewriteAsync(html, encoding, cancellation);
            images += result.Files.Sum(use => use.Count);
            options.Limits.CheckImages(images);

            var field = RewrittenField.Of(name, result.Changed ? result.ToArray() : html, result);
            fields.Add(findings < MaxListedFindings ? field : field.WithFindingsUnlisted());
            findings += result.Findings.Count;
        }

        return fields;
    }
}
