using System.Net;
using Unembed.Cli.Serve;
using Unembed.Pipeline.Http;
using static Unembed.Pipeline.Tests.LocalService;
using static Unembed.Testing.Calls;

namespace Unembed.Pipeline.Tests.Access;

public sealed class KeyTests
{
    private const string Header = "x-functions-key";

    [Fact]
    public async Task WebhookKey_OnEachRoute_OpensAllButMigrations()
    {
        await using var service = await StartAsync(BothKeys);
        List<string> refused = [];

        foreach (var route in Routes.All)
        {
            using var response = await service.Client.CallAsync(new(route.Methods[0]), route.Path, null, (Header, WebhookKey));
            refused.AddRange(response.StatusCode == HttpStatusCode.Unauthorized ? [route.Name] : []);
        }

        Assert.Equal(Routes.All.Select(route => route.Name).Where(name => name.Contains("Migration")), refused);
        Assert.Empty((await service.Client.GetAsync($"api/migrations?code={OperatorKey}").ReadAsync()).List("migrations"));
    }

    [Fact]
    public async Task Key_NearlyRight_IsRefused()
    {
        await using var service = await StartAsync(BothKeys[0]);

        foreach (var key in new[] { "", WebhookKey[..^1], WebhookKey + "x", WebhookKey.ToUpperInvariant(), OperatorKey })
        {
            await service.Client.PostAsync($"api/sanitize?code={key}", Html("a")).RefusedAsync(HttpStatusCode.Unauthorized, Header);
        }

        await service.Client.GetAsync("api/migrations?code=").RefusedAsync(HttpStatusCode.Unauthorized, "operator");
    }

    [Theory]
    [InlineData("Host", "cms.invalid")]
    [InlineData("Origin", "https://page.invalid")]
    [InlineData("X-Forwarded-For", "192.0.2.1")]
    [InlineData("X-Forwarded-Host", "localhost")]
    [InlineData("X-Forwarded-Proto", "https")]
    [InlineData("Forwarded", "for=192.0.2.1")]
    [InlineData("X-Real-IP", "192.0.2.1")]
    [InlineData("Via", "1.1 proxy")]
    public async Task NoKeySet_CallThroughAProxyOrAPage_IsRefused(string header, string value)
    {
        await using var service = await StartAsync();

        await service.Client.PostAsync("api/sanitize", Html("a")).ReadAsync();
        await service.Client.CallAsync(HttpMethod.Post, "api/sanitize", Html("a"), (header, value)).RefusedAsync(HttpStatusCode.Unauthorized, "loopback");
    }

    // A host opens no socket until it is built and started.
    [Theory]
    [InlineData("http://0.0.0.0:7071")]
    [InlineData("http://*:7071")]
    [InlineData("http://[::]:7071")]
    [InlineData("http://localhost:7071;http://192.0.2.1:7071")]
    public void Host_BeyondLoopback_NeedsAKey(string urls)
    {
        Assert.Contains("needs a key", Assert.Throws<FormatException>(() => new ServiceHost(ListenUrls.Parse(urls), Configure())).Message);
        Assert.NotEmpty(new ServiceHost(ListenUrls.Parse(urls), Configure(BothKeys[0])).Services);
    }

    [Fact]
    public async Task PrivateFiles_WithoutAKey_AreNotServed()
    {
        await using var service = await StartAsync([.. BothKeys, "Unembed:PrivateFiles=true"]);
        var url = (await service.Client.PostAsync($"api/files?code={WebhookKey}", Upload(TestImages.Png())).ReadAsync()).Text("url");

        await service.Client.GetAsync(url).RefusedAsync(HttpStatusCode.Unauthorized, Header);
        using var file = await service.Client.CallAsync(HttpMethod.Get, url, null, (Header, WebhookKey));

        Assert.Equal(TestImages.Png(), await file.Content.ReadAsByteArrayAsync());
        Assert.True(file.Headers.CacheControl?.Private);
    }
}
