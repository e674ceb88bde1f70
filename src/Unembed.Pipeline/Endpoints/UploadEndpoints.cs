using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Unembed.Files;
using Unembed.Pipeline.Access;
using Unembed.Pipeline.Http;

namespace Unembed.Pipeline.Endpoints;

/// <summary>Takes uploads in the protocol of CKEditor 5's simple upload adapter, and issues the tokens for them.</summary>
internal sealed class UploadEndpoints(IFileStore files, RequestBodies bodies, RequestOptions options, UploadTokens tokens)
{
    private const string Field = "upload";

    public async Task<IResult> IssueTokenAsync(HttpRequest request)
    {
        var (token, expires) = await tokens.IssueAsync(request.HttpContext.RequestAborted);
        request.HttpContext.Response.Headers.CacheControl = "no-store";
        return Results.Json(new { Token = token, Expires = expires.UtcDateTime, UploadUrl = request.Origin() + Routes.UploadFile.Path }, StoredJson.Compact);
    }

    /// <summary>Answers an upload, or the preflight before it. <see cref="RouteGuard"/> has checked origin and token.</summary>
    public async Task<IResult> UploadAsync(HttpRequest request)
    {
        if (HttpMethods.IsOptions(request.Method))
        {
            return Preflight(request.HttpContext.Response.Headers);
        }

        var boundary = BodyType.Of(request).FormBoundary
            ?? throw ProblemException.UnsupportedMediaType(
                $"Send the file as multipart/form-data, in a field named '{Field}'.");
        var (content, name) = await ReadFieldAsync(await bodies.ReadAsync(request), boundary);
        var (stored, refusal) = await new Unembedder(files, options.ForUpload(request))
            .StoreAsync(content, name, request.HttpContext.RequestAborted);
        if (stored is null)
        {
            throw new ProblemException(StatusCodes.Status422UnprocessableEntity, refusal!.Message) { Code = refusal.Code };
        }

        Telemetry.Count(documents: 0, images: 1, bytesSaved: 0, findings: 0);
        return Results.Json(SanitizeResponse.Describe(stored), StoredJson.Compact);
    }

    // The key's header is left out, so that a page which tries to hold the key does not work.
    private static IResult Preflight(IHeaderDictionary headers)
    {
        headers.AccessControlAllowMethods = HttpMethods.Post;
        headers.AccessControlAllowHeaders = "Authorization, Content-Type";
        headers.AccessControlMaxAge = "600";
        return Results.NoContent();
    }

    private static async Task<(ReadOnlyMemory<byte> Content, string? Name)> ReadFieldAsync(
        ArraySegment<byte> body, string boundary)
    {
        try
        {
            var form = new MultipartReader(boundary, new MemoryStream(body.Array!, body.Offset, body.Count), bufferSize: 64 * 1024);
            while (await form.ReadNextSectionAsync() is { } section)
            {
                var header = section.GetContentDispositionHeader();
                if (header?.Name.Value?.Trim('"') == Field)
                {
                    // The field moves to the front of the body it is read from. Writing always stays behind reading.
                    var length = await section.Body.ReadAtLeastAsync(body, body.Count, throwOnEndOfStream: false);
                    return (body[..length], header.FileNameStar.Value ?? header.FileName.Value);
                }
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw ProblemException.BadRequest("The upload is not well-formed multipart/form-data, or was cut short. Try it again.");
        }

        throw ProblemException.BadRequest($"The form has no field named '{Field}'.");
    }
}
