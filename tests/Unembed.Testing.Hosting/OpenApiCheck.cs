using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Unembed.Pipeline.Endpoints;
using Xunit;

namespace Unembed.Testing;

/// <summary>Fails a test when a route gives a status, a media type, a header or a body that the OpenAPI document does not describe.</summary>
internal sealed class OpenApiCheck() : DelegatingHandler(new SocketsHttpHandler())
{
    private static readonly ConcurrentDictionary<string, Lazy<JsonSchema>> Schemas = new();

    /// <summary>A copy of the document.</summary>
    public static JsonNode Document => JsonNode.Parse(OpenApiEndpoint.Document)!;

    /// <summary>A client that checks every response, and sends this key if there is one.</summary>
    public static HttpClient ClientFor(Uri service, string? key)
    {
        var client = new HttpClient(new OpenApiCheck()) { BaseAddress = service, Timeout = AzuriteFixture.Patience };
        if (key is not null)
        {
            client.DefaultRequestHeaders.Add("x-functions-key", key);
        }

        return client;
    }

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var response = await base.SendAsync(request, cancellationToken);
        var document = Document;
        var operation = document["paths"]!.AsObject()
            .FirstOrDefault(path => Regex.IsMatch(request.RequestUri!.AbsolutePath, $"^{Regex.Replace(path.Key, "{.*?}", "[^/]+")}$"))
            .Value?[request.Method.Method.ToLowerInvariant()];
        if (operation is not null)
        {
            await response.Content.LoadIntoBufferAsync(cancellationToken);
            Check(document, operation, response, await response.Content.ReadAsByteArrayAsync(cancellationToken));
        }

        return response;
    }

    private static void Check(JsonNode document, JsonNode operation, HttpResponseMessage response, byte[] body)
    {
        var what = $"{operation["operationId"]}'s {(int)response.StatusCode}";
        var described = operation["responses"]![$"{(int)response.StatusCode}"];
        Assert.True(described is not null, $"{what} is not described: {System.Text.Encoding.UTF8.GetString(body)}");
        if ((string?)described["$ref"] is { } shared)
        {
            described = document["components"]!["responses"]![shared.Split('/')[^1]]!;
        }

        Assert.All(described["headers"]?.AsObject() ?? [], header => Assert.True(response.Headers.Contains(header.Key), $"{what} lacks {header.Key}."));
        var mayBeEmpty = described["content"] is null
            || response.RequestMessage!.Method == HttpMethod.Head
            || response.StatusCode == HttpStatusCode.Unauthorized;
        if (body.Length == 0 && mayBeEmpty)
        {
            return;
        }

        var type = response.Content.Headers.ContentType?.MediaType ?? "";
        var content = described["content"]?[type] ?? described["content"]?["*/*"];
        Assert.True(content is not null, $"{what} is not described as {type}.");
        if (content["schema"] is { } schema)
        {
            using var json = JsonDocument.Parse(body, new JsonDocumentOptions { MaxDepth = int.MaxValue });
            var result = Compile(schema, document).Evaluate(json.RootElement, new EvaluationOptions { OutputFormat = OutputFormat.List });
            var faults = result.Details?.SelectMany(detail => detail.Errors?.Values.Select(error => $"{detail.InstanceLocation}: {error}") ?? []);
            Assert.True(result.IsValid, $"{what} does not fit its schema. {string.Join("; ", faults ?? [])}");
        }
    }

    private static JsonSchema Compile(JsonNode schema, JsonNode document) => Schemas.GetOrAdd(schema.ToJsonString(), _ => new(() =>
    {
        var whole = schema.DeepClone();
        whole["$schema"] = "https://json-schema.org/draft/2020-12/schema";
        whole["$defs"] = document["components"]!["schemas"]!.DeepClone();
        return JsonSchema.FromText(whole.ToJsonString().Replace("#/components/schemas/", "#/$defs/"), new BuildOptions { SchemaRegistry = new() });
    })).Value;
}
