using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Unembed.Containers.Streams;
using Unembed.Pipeline.Settings;

namespace Unembed.Pipeline.Http;

/// <summary>Reads bodies into memory, within the size limit and the bytes in flight. Every refusal is a <see cref="ProblemException"/>.</summary>
internal sealed class RequestBodies(ServiceSettings settings)
{
    private const int FirstGuess = 16 * 1024;

    /// <summary>Reads a whole body, which is not empty, and undoes its gzip.</summary>
    public async Task<ArraySegment<byte>> ReadAsync(HttpRequest request)
    {
        var gzipped = request.Headers.ContentEncoding.ToString().ToUpperInvariant() switch
        {
            "" or "IDENTITY" => false,
            "GZIP" or "X-GZIP" => true,
            _ => throw ProblemException.UnsupportedMediaType("The only Content-Encoding that is read is gzip."),
        };

        var body = await FillAsync(request.Body, request.ContentLength ?? Guess(FirstGuess), request.HttpContext);
        if (gzipped && body.Count > 0)
        {
            body = await GunzipAsync(body, request.HttpContext);
        }

        return body.Count > 0 ? body : throw ProblemException.BadRequest("The request has no body.");
    }

    /// <summary>Reads a body that is declared as JSON, and gives it as well-formed UTF-8 with no byte order mark.</summary>
    public async Task<ReadOnlyMemory<byte>> ReadJsonAsync(HttpRequest request)
    {
        var type = BodyType.Of(request);
        return type.IsJson
            ? JsonText.ToCheckedUtf8(await ReadAsync(request), type.Charset)
            : throw ProblemException.UnsupportedMediaType("Send the body with Content-Type: application/json.");
    }

    /// <summary>Reads a small JSON object.</summary>
    public async Task<T> ReadJsonAsync<T>(HttpRequest request)
        where T : class
    {
        var json = await ReadJsonAsync(request);
        try
        {
            return JsonSerializer.Deserialize<T>(json.Span, StoredJson.Compact) ?? throw ProblemException.BadRequest("The body must be a JSON object.");
        }
        catch (JsonException error)
        {
            throw ProblemException.BadRequest($"The body's JSON has a missing, unknown or mistyped member at {error.Path}. See {Routes.OpenApi.Path}.");
        }
    }

    private async Task<ArraySegment<byte>> GunzipAsync(ArraySegment<byte> gzip, HttpContext context)
    {
        try
        {
            await using var stream = new CheckedGzipStream(new MemoryStream(gzip.Array!, gzip.Offset, gzip.Count));
            return await FillAsync(stream, Guess(2L * gzip.Count), context);
        }
        catch (DamagedExportException)
        {
            throw ProblemException.BadRequest("The body is declared as gzip, but is not, or is damaged or cut short.");
        }
    }

    private long Guess(long size) => Math.Min(size, settings.RequestLimits.MaxBodyBytes);

    /// <summary>Reads to the end. A body that declares its size is refused before any of it is read, and any other as soon as it is too large.</summary>
    private async Task<ArraySegment<byte>> FillAsync(Stream source, long size, HttpContext context)
    {
        var limit = settings.RequestLimits.MaxBodyBytes;
        var (buffer, length) = (Array.Empty<byte>(), 0);
        while (size <= limit && length <= limit)
        {
            // One spare byte shows whether there is more.
            context.Features.GetRequiredFeature<Admission.Share>().Take(size + 1 - buffer.Length);
            var larger = GC.AllocateUninitializedArray<byte>((int)size + 1);
            buffer.CopyTo(larger, 0);
            buffer = larger;

            length += await source.ReadAtLeastAsync(buffer.AsMemory(length), buffer.Length - length, throwOnEndOfStream: false, context.RequestAborted);
            if (length < buffer.Length)
            {
                return new ArraySegment<byte>(buffer, 0, length);
            }

            size = Guess(2L * length);
        }

        throw new ProblemException(StatusCodes.Status413PayloadTooLarge, $"The body is larger than MaxBodyBytes, {limit:N0} bytes.")
        {
            Limit = nameof(RequestLimits.MaxBodyBytes),
        };
    }
}
