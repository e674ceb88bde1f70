using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Unembed.Exports;
using Unembed.Files;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Settings;
using Unembed.Rewriting;

namespace Unembed.Pipeline.Endpoints;

/// <summary>The webhook's answer: the content, then <c>changed</c>, <c>policy</c>, <c>files</c> and <c>findings</c>.</summary>
/// <remarks>It is written piece by piece, so that large content is never held a second time in its escaped form.</remarks>
internal sealed class SanitizeResponse : IResult
{
    private readonly ContentWriter writeContent;
    private readonly bool changed;
    private readonly string? policy;
    private readonly IReadOnlyList<FieldOutcome> outcomes;

    private SanitizeResponse(ContentWriter writeContent, bool changed, string? policy, IReadOnlyList<FieldOutcome> outcomes) =>
        (this.writeContent, this.changed, this.policy, this.outcomes) = (writeContent, changed, policy, outcomes);

    private delegate Task ContentWriter(Utf8JsonWriter json, Stream output, CancellationToken cancellation);

    /// <summary>The answer for a document in any encoding.</summary>
    /// <param name="result">The rewritten document.</param>
    /// <param name="policy">The name of the policy that was applied; <see langword="null"/> for none.</param>
    /// <exception cref="FormatException">The document has bytes that are invalid in its encoding, which JSON cannot carry.</exception>
    public static SanitizeResponse ForDocument(DocumentResult result, string? policy)
    {
        var html = Utf8Text.From(result.ToArray(), result.Encoding)
            ?? throw new FormatException($"The document has bytes that are not valid {result.Encoding.WebName}, and JSON cannot carry those.");
        return ForHtml(RewrittenField.Of("", html, result), policy);
    }

    public static SanitizeResponse ForHtml(RewrittenField html, string? policy) =>
        new((json, _, cancellation) => WriteTextAsync(json, "html", html.Output, cancellation), html.Changed, policy, [html.Outcome]);

    public static SanitizeResponse ForFields(IReadOnlyList<RewrittenField> fields, string? policy) => new(
        async (json, _, cancellation) =>
        {
            json.WriteStartObject("fields");
            foreach (var field in fields)
            {
                await WriteTextAsync(json, field.Outcome.Field, field.Output, cancellation);
            }

            json.WriteEndObject();
        },
        fields.Any(field => field.Changed),
        policy,
        [.. fields.Select(field => field.Outcome)]);

    public static SanitizeResponse ForEntity(EntityResult entity, string? policy) => new(
        async (json, output, cancellation) =>
        {
            json.WritePropertyName("entity");
            await json.FlushAsync(cancellation);

            // The writer would buffer the whole value. It gets only the last byte, from which it learns that a value was written.
            await output.WriteInPiecesAsync(entity.Json[..^1], cancellation);
            json.WriteRawValue(entity.Json.Span[^1..], skipInputValidation: true);
        },
        entity.Changed,
        policy,
        entity.Fields);

    /// <summary>A file as responses show it: its record, and its URL.</summary>
    public static JsonNode Describe(FileUse use)
    {
        var file = JsonSerializer.SerializeToNode(use.File, StoredJson.Compact)!;
        file["url"] = use.Url;
        return file;
    }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.ContentType = "application/json; charset=utf-8";
        return WriteToAsync(httpContext.Response.Body, httpContext.RequestAborted);
    }

    public async Task WriteToAsync(Stream output, CancellationToken cancellation)
    {
        await using var json = new Utf8JsonWriter(output, new JsonWriterOptions { Encoder = StoredJson.Compact.Encoder });
        json.WriteStartObject();
        await writeContent(json, output, cancellation);
        json.WriteBoolean("changed", changed);
        json.WriteString("policy", policy ?? PolicyCatalog.None);
        await WriteArrayAsync(json, "files", outcomes.SelectMany(outcome => outcome.Files).DistinctBy(use => use.File.Uuid).Select(Describe), cancellation);
        await WriteArrayAsync(json, "findings", outcomes.SelectMany(FindingsOf), cancellation);
        json.WriteEndObject();
    }

    private static IEnumerable<object> FindingsOf(FieldOutcome outcome) => outcome.Findings.Select(finding => new
    {
        finding.Code,
        finding.Message,
        finding.Path,
        finding.Line,
        finding.Rule,
        finding.Bytes,
        Field = outcome.Field is "" ? null : outcome.Field,
    });

    private static async Task WriteTextAsync(Utf8JsonWriter json, string name, ReadOnlyMemory<byte>? text, CancellationToken cancellation)
    {
        if (text is not { } rest)
        {
            json.WriteNull(name);
            return;
        }

        json.WritePropertyName(name);
        do
        {
            var length = Math.Min(rest.Length, ResponsePieces.Length);
            json.WriteStringValueSegment(rest.Span[..length], isFinalSegment: length == rest.Length);
            rest = rest[length..];
            await FlushIfFullAsync(json, cancellation);
        }
        while (!rest.IsEmpty);
    }

    private static async Task WriteArrayAsync(Utf8JsonWriter json, string name, IEnumerable<object> items, CancellationToken cancellation)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            // Serializing straight to the writer would flush it synchronously, which a response stream refuses.
            json.WriteRawValue(JsonSerializer.SerializeToUtf8Bytes(item, StoredJson.Compact), skipInputValidation: true);
            await FlushIfFullAsync(json, cancellation);
        }

        json.WriteEndArray();
    }

    private static Task FlushIfFullAsync(Utf8JsonWriter json, CancellationToken cancellation) =>
        json.BytesPending >= ResponsePieces.Length ? json.FlushAsync(cancellation) : Task.CompletedTask;
}
