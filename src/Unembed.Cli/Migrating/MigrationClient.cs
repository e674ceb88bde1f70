using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Unembed.Pipeline.Migrations;

namespace Unembed.Cli.Migrating;

/// <summary>Calls a service's migration routes.</summary>
/// <remarks>A refusal is a <see cref="CommandException"/>, and a fault that may pass is a <see cref="ServiceUnavailableException"/>.</remarks>
internal sealed class MigrationClient : IDisposable
{
    // A redirect would take the key along to wherever it leads.
    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(10) });
    private readonly string route;

    public MigrationClient(Uri server, string? key)
    {
        Server = server.GetLeftPart(UriPartial.Path).TrimEnd('/');
        route = Server.EndsWith("/api", StringComparison.Ordinal) ? $"{Server}/migrations" : $"{Server}/api/migrations";
        if (!string.IsNullOrEmpty(key))
        {
            http.DefaultRequestHeaders.Add("x-functions-key", key);
        }
    }

    public string Server { get; }

    public async Task<MigrationStatus> StartAsync(MigrationRequest request, QueryString selection, CancellationToken cancellation)
    {
        // With its length declared, since the Functions host does not pass every chunked body on.
        using var body = new StringContent(JsonSerializer.Serialize(request, StoredJson.Compact), null, "application/json");
        return await ReadAsync<MigrationStatus>(await SendAsync(HttpMethod.Post, selection.ToUriComponent(), body, cancellation), cancellation);
    }

    public async Task<MigrationList> ListAsync(CancellationToken cancellation) =>
        await ReadAsync<MigrationList>(await SendAsync(HttpMethod.Get, "", null, cancellation), cancellation);

    public async Task<MigrationStatus> StatusAsync(string id, CancellationToken cancellation) =>
        await ReadAsync<MigrationStatus>(await SendAsync(HttpMethod.Get, PathOf(id), null, cancellation), cancellation);

    public async Task<bool> ExistsAsync(string id, CancellationToken cancellation)
    {
        using var response = await SendAsync(HttpMethod.Get, PathOf(id), null, cancellation);
        if (response is { StatusCode: HttpStatusCode.NotFound } && IsProblem(response))
        {
            return false;
        }

        await ReadAsync<MigrationStatus>(response, cancellation);
        return true;
    }

    public async Task<MigrationStatus> CancelAsync(string id, CancellationToken cancellation) =>
        await ReadAsync<MigrationStatus>(await SendAsync(HttpMethod.Post, $"{PathOf(id)}/cancel", null, cancellation), cancellation);

    public async Task<MigrationStatus> ResumeAsync(string id, CancellationToken cancellation)
    {
        var response = await SendAsync(HttpMethod.Post, $"{PathOf(id)}/resume", null, cancellation);
        return await ReadAsync<MigrationStatus>(response, cancellation);
    }

    /// <summary>A large migration takes several requests, and all but the last are answered with 202.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        while (true)
        {
            using var response = await SendAsync(HttpMethod.Delete, PathOf(id), null, cancellation);
            if (response.StatusCode == HttpStatusCode.NoContent)
            {
                return;
            }

            await ReadAsync<MigrationStatus>(response, cancellation);
            if (response.StatusCode != HttpStatusCode.Accepted)
            {
                throw NotUnembed(response);
            }
        }
    }

    public async Task CopyReportAsync(string id, string format, Stream destination, CancellationToken cancellation)
    {
        using var response = await SendAsync(HttpMethod.Get, $"{PathOf(id)}/report?format={format}", null, cancellation);
        await EnsureSuccessAsync(response, cancellation);
        await using var report = await response.Content.ReadAsStreamAsync(cancellation);
        await report.CopyToAsync(destination, cancellation);
    }

    public void Dispose() => http.Dispose();

    private static string PathOf(string id) => MigrationIds.IsValid(id) ? $"/{id}" : throw CommandException.WrongCall(MigrationIds.Rule);

    private static bool IsProblem(HttpResponseMessage response) => response.Content.Headers.ContentType?.MediaType == "application/problem+json";

    private async Task<HttpResponseMessage> SendAsync(HttpMethod method, string path, HttpContent? body, CancellationToken cancellation)
    {
        try
        {
            using var request = new HttpRequestMessage(method, route + path) { Content = body };
            return await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new ServiceUnavailableException($"The service at {Server} does not answer: {error.GetBaseException().Message.TrimEnd('.')}. Is it running?");
        }
    }

    private async Task<T> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        using (response)
        {
            await EnsureSuccessAsync(response, cancellation);
            return await ParseAsync<T>(response, cancellation);
        }
    }

    private async Task<T> ParseAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            return await response.Content.ReadFromJsonAsync<T>(StoredJson.Compact, cancellation) ?? throw NotUnembed(response);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw NotUnembed(response);
        }
        catch (Exception error) when (error is IOException or HttpRequestException)
        {
            throw new ServiceUnavailableException($"The answer from {Server} broke off.");
        }
    }

    private async Task EnsureSuccessAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        if (response.IsSuccessStatusCode)
        {
            return;
        }

        var status = (int)response.StatusCode;
        var detail = IsProblem(response) ? (await ParseAsync<ProblemDetails>(response, cancellation)).Detail : null;
        throw status switch
        {
            401 or 403 => CommandException.WrongCall($"The service refused the key ({status}). Give an operator's key with --key or UNEMBED_KEY."),
            429 or >= 500 => new ServiceUnavailableException($"The service at {Server} answered {status}. {detail}".TrimEnd()),
            _ when detail is null => NotUnembed(response),
            404 when response.RequestMessage?.Content is not null =>
                CommandException.WrongCall("The service does not find the uploaded exports. Give its own storage account with --storage."),
            409 => CommandException.Failed(detail),
            _ => CommandException.WrongCall(detail),
        };
    }

    private CommandException NotUnembed(HttpResponseMessage response) =>
        CommandException.WrongCall($"{Server} does not answer as Unembed does (status {(int)response.StatusCode}). Check --server.");
}

/// <summary>The service cannot be reached, or cannot work just now.</summary>
internal sealed class ServiceUnavailableException(string message) : IOException(message);
