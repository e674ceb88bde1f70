using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Unembed.Files;
using Unembed.Media;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Settings;

namespace Unembed.Pipeline.Endpoints;

/// <summary>Opens a file's blob, or a range of it; <see langword="null"/> where there is none.</summary>
internal delegate Task<FileContent?> OpenBlob(ByteRange? range, CancellationToken cancellation);

/// <summary>Serves stored files and their records.</summary>
internal sealed class FileEndpoints(IServiceStorage storage, ServiceSettings settings)
{
    // Opened as a page, a file gets no script, no requests and an origin of its own. An SVG still needs its styles and inner pictures.
    private const string Sandbox = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

    // Opened as a page, a recording gets the browser's own player, which must be able to load it.
    private const string Player = "default-src 'none'; media-src 'self'; sandbox allow-same-origin";

    /// <param name="request">The request.</param>
    /// <param name="filename">The name in the URL.</param>
    /// <param name="open">Called only for a name that Unembed could have made.</param>
    public async Task<IResult> GetFileAsync(HttpRequest request, string filename, OpenBlob open)
    {
        var (uuid, type) = Parse(filename) ?? throw NoSuchFile();
        var (response, cancellation) = (request.HttpContext.Response, request.HttpContext.RequestAborted);
        var tag = new EntityTagHeaderValue($"\"{filename}\"");

        // The name says what the bytes are, so a copy with this tag is good without asking storage.
        if (request.GetTypedHeaders().IfNoneMatch.Any(cached => cached.Compare(tag, useStrongComparison: false)))
        {
            AddFileHeaders(response.Headers, tag, type);
            return Results.StatusCode(StatusCodes.Status304NotModified);
        }

        // An image needs neither a name nor ranges, and so costs one call to storage.
        var record = type.IsImage ? null : await FindAsync(uuid, filename, cancellation);
        var range = record is null ? null : RangeRequest.Of(request, tag, record.Filesize);
        if (range is { Length: 0 })
        {
            response.Headers.ContentRange = new ContentRangeHeaderValue(record!.Filesize).ToString();
            throw new ProblemException(
                StatusCodes.Status416RangeNotSatisfiable, $"The range is outside the file's {record.Filesize} bytes.");
        }

        var content = await open(range, cancellation) ?? throw NoSuchFile();
        AddFileHeaders(response.Headers, tag, type);
        if (record is not null)
        {
            AddAttachmentHeaders(response, record, type, range);
        }

        response.ContentLength = content.Length;
        return Results.Stream(content.Stream, type.MediaType);
    }

    public async Task<IResult> GetRecordAsync(HttpRequest request, string uuid)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var after = request.Parameter("after");
        if (after is not null && (after.Length > 64 || !after.All(char.IsAsciiLetterOrDigit)))
        {
            throw ProblemException.BadRequest("The parameter after must be the 'next' of an earlier answer.");
        }

        var record = (Guid.TryParseExact(uuid, "D", out var id) ? await storage.FindFileAsync(id, cancellation) : null) ?? throw NoSuchFile();
        var page = await storage.ListUsageAsync(id, after, cancellation);
        var usage = page.Usage.Select(use => new { use.Document, use.Field, use.Count });
        return Results.Json(new { File = record, Usage = usage, page.Next }, StoredJson.Compact);
    }

    private static (Guid Uuid, FileType Type)? Parse(string filename) =>
        Guid.TryParseExact(Path.GetFileNameWithoutExtension(filename), "D", out var uuid)
        && FileType.Find(Path.GetExtension(filename)) is { } type
        && filename == $"{uuid}.{type.Extension}"
            ? (uuid, type)
            : null;

    private static void AddAttachmentHeaders(HttpResponse response, FileRecord record, FileType type, ByteRange? range)
    {
        // This spells the name as RFC 6266 does: in quoted ASCII, and percent-encoded.
        var disposition =
            new ContentDispositionHeaderValue(type.Group == TypeGroup.Documents ? "attachment" : "inline");
        disposition.SetHttpFileName(DownloadName.WithExtension(record.Download ?? record.Filename, type.Extension));
        response.Headers.ContentDisposition = disposition.ToString();
        response.Headers.AcceptRanges = "bytes";
        if (range is var (start, length))
        {
            response.StatusCode = StatusCodes.Status206PartialContent;
            response.Headers.ContentRange = $"bytes {start}-{start + length - 1}/{record.Filesize}";
        }
    }

    private static ProblemException NoSuchFile() => ProblemException.NotFound("There is no such file.");

    private async Task<FileRecord> FindAsync(Guid uuid, string filename, CancellationToken cancellation)
    {
        var record = await storage.FindFileAsync(uuid, cancellation);
        return record?.Filename == filename ? record : throw NoSuchFile();
    }

    private void AddFileHeaders(IHeaderDictionary headers, EntityTagHeaderValue tag, FileType type)
    {
        headers.ETag = tag.ToString();
        headers.CacheControl = $"{(settings.PrivateFiles ? "private" : "public")}, max-age=31536000, immutable";
        headers.ContentSecurityPolicy = type.Group == TypeGroup.Media ? Player : Sandbox;

        // A page of another origin needs this for a font, and for a player that has the crossorigin attribute.
        if (type.Group is TypeGroup.Fonts or TypeGroup.Media && !settings.PrivateFiles)
        {
            headers.AccessControlAllowOrigin = "*";
        }
    }
}
