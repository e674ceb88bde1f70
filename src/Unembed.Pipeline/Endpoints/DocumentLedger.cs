using System.Diagnostics;
using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using Unembed.Files;
using Unembed.Rewriting;

namespace Unembed.Pipeline.Endpoints;

/// <summary>Books what the webhook did to a document: its usage records, the counters and a log entry.</summary>
internal sealed partial class DocumentLedger(IUsageStore usage, ILogger<DocumentLedger> log)
{
    private const int LongestLoggedId = 200;

    /// <summary>A name for a document that came without one. It follows from the content, so sending that again counts nothing twice.</summary>
    public static string NameFor(IEnumerable<ReadOnlyMemory<byte>> content)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var piece in content)
        {
            hash.AppendData(piece.Span);
        }

        return "unnamed:" + Convert.ToHexStringLower(hash.GetCurrentHash().AsSpan(0, 8));
    }

    public async Task BookAsync(string document, IReadOnlyList<FieldOutcome> fields, long bytesSaved, CancellationToken cancellation)
    {
        await usage.SaveAsync([.. fields.SelectMany(field => field.Usage(document))], cancellation);

        var images = fields.SelectMany(field => field.Files).Sum(use => use.Count);
        var findings = fields.Sum(field => field.Findings.Count);
        Telemetry.Count(documents: 1, images, bytesSaved, findings);

        // The caller chose the id, and must not be able to forge a line of the log with it.
        var id = Printable.Line(document[..Math.Min(document.Length, LongestLoggedId)]);
        Activity.Current?.SetTag("unembed.document.id", id);
        LogDocument(id, images, bytesSaved, findings);
    }

    [LoggerMessage(LogLevel.Information, "Document {DocumentId}: {Images} images, {BytesSaved} bytes saved, {Findings} findings")]
    private partial void LogDocument(string documentId, int images, long bytesSaved, int findings);
}
