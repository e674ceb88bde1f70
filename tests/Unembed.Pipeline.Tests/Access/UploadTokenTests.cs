using System.Net;
using Unembed.Azure;
using Unembed.Pipeline.Access;
using static Unembed.Pipeline.Tests.LocalService;
using static Unembed.Testing.Calls;

namespace Unembed.Pipeline.Tests.Access;

public sealed class UploadTokenTests
{
    private const string Site = "https://cms.invalid";

    private static readonly string[] Settings = [.. BothKeys, "Unembed:Uploads:AllowedOrigins=HTTPS://CMS.invalid:443/, http://localhost:3000"];

    [Fact]
    public async Task Token_OnAnyInstance_WorksUntilItExpires()
    {
        await using var issuer = await StartAsync(Settings);
        await using var other = await StartAsync(issuer.Storage, Settings);
        var token = await IssueAsync(issuer);

        other.Clock.Now = issuer.Clock.Now.AddMinutes(14);
        await UploadAsync(other, token).ReadAsync();

        other.Clock.Now = issuer.Clock.Now.AddMinutes(15);
        var refusal = UploadAsync(other, token);
        Assert.Contains("expired", (await refusal.ReadAsync(HttpStatusCode.Unauthorized))["error"].Text("message"));

        // Without this header the editor could not read the message.
        Assert.Equal([Site], (await refusal).Headers.GetValues("Access-Control-Allow-Origin"));
    }

    [Fact]
    public async Task Upload_Document_IsStoredUnderItsNameOnlyWhereTheSettingsAllowIt()
    {
        await using var usual = await StartAsync(Settings);
        await using var open =
            await StartAsync(usual.Storage, [.. Settings, "Unembed:Selection:Types=images,documents"]);

        await SendAsync(usual).RefusedAsync(HttpStatusCode.UnprocessableEntity, "Add documents");
        var record = await SendAsync(open).ReadAsync();

        Assert.Equal(("application/pdf", "été.pdf"), (record.Text("filemime"), record.Text("download")));

        static Task<HttpResponseMessage> SendAsync(LocalService service) => service.Client.CallAsync(
            HttpMethod.Post,
            "api/files?types=all",
            new MultipartFormDataContent { { Body(TestAttachments.Load("rota.pdf"), null), "upload", "été.pdf" } },
            ("x-functions-key", WebhookKey));
    }

    [Fact]
    public async Task Token_AlteredOrOnAnotherRoute_IsRefused()
    {
        await using var service = await StartAsync(Settings);
        var token = await IssueAsync(service);

        foreach (var altered in new[] { "9" + token, token[..^1], token.Split('.')[0], "x", WebhookKey })
        {
            await UploadAsync(service, altered).RefusedAsync(HttpStatusCode.Unauthorized, "not valid");
        }

        foreach (var route in new[] { "api/upload-tokens", "api/sanitize", "api/migrations" })
        {
            await service.Client.CallAsync(HttpMethod.Post, $"{route}?code={token}", Html("a"), ("Authorization", $"Bearer {token}"))
                .RefusedAsync(HttpStatusCode.Unauthorized, "key");
        }
    }

    [Fact]
    public async Task Token_AfterTheSecretIsDeleted_IsRefused()
    {
        await using var service = await StartAsync(Settings);
        var token = await IssueAsync(service);

        await service.Storage.Secrets.DeleteBlobAsync(AzureServiceStorage.TokenSecretName);
        service.Clock.Now += UploadTokens.SecretMemory;

        await UploadAsync(service, token).RefusedAsync(HttpStatusCode.Unauthorized, "not valid");
        await UploadAsync(service, await IssueAsync(service)).ReadAsync();
    }

    [Theory]
    [InlineData(Site, true)]
    [InlineData("http://localhost:3000", true)]
    [InlineData("http://cms.invalid", false)]
    [InlineData("https://cms.invalid.other.invalid", false)]
    [InlineData("null", false)]
    public async Task Preflight_FromAnOrigin_PassesOnlyIfItIsConfigured(string origin, bool passes)
    {
        await using var service = await StartAsync(Settings);

        using var response = await service.Client.CallAsync(HttpMethod.Options, "api/files", null, ("Origin", origin));

        Assert.Equal(passes ? HttpStatusCode.NoContent : HttpStatusCode.Forbidden, response.StatusCode);
        Assert.Equal(passes, response.Headers.Contains("Access-Control-Allow-Origin"));
    }

    private static async Task<string> IssueAsync(LocalService service) =>
        (await service.Client.PostAsync($"api/upload-tokens?code={WebhookKey}", null).ReadAsync()).Text("token");

    private static Task<HttpResponseMessage> UploadAsync(LocalService service, string token) =>
        service.Client.CallAsync(HttpMethod.Post, "api/files", Upload(TestImages.Png()), ("Authorization", $"Bearer {token}"), ("Origin", Site));
}
