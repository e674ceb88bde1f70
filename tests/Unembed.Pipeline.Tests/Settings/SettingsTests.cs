using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Unembed.Cli.Serve;
using Unembed.Settings;
using static Unembed.Pipeline.Tests.LocalService;
using static Unembed.Testing.Calls;

namespace Unembed.Pipeline.Tests.Settings;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("BaseUrl", "ftp://files.invalid/")]
    [InlineData("Keys:Webhook", "too-short")]
    [InlineData("Keys:Operator", "a key with spaces in it")]
    [InlineData("Key:Webhook", WebhookKey)]
    [InlineData("PrivateFiles", "yes")]
    [InlineData("PrivateFiles", "true")]
    [InlineData("PolicyFolder", "no-such-folder")]
    [InlineData("Uploads:AllowedOrigins", "*")]
    [InlineData("Uploads:AllowedOrigins", "https://cms.invalid/admin")]
    [InlineData("Uploads:TokenLifetime", "15")]
    [InlineData("Selection:Types", "png,exe")]
    [InlineData("Selection:Skip", "p[")]
    [InlineData("Limits:MaxBodyBytes", "64MB")]
    [InlineData("Limits:MaxImages", "0")]
    [InlineData("Limits:MaxImage", "5")]
    public void Start_WrongSetting_IsRefusedByNameWithoutQuotingAKey(string name, string value)
    {
        var error = Assert.Throws<SettingsException>(() => new ServiceCollection().AddUnembed(Configure($"Unembed:{name}={value}")));

        Assert.Contains($"Unembed:{name} ", error.Message);
        Assert.False(name.StartsWith("Key", StringComparison.Ordinal) && error.Message.Contains(value));
    }

    [Fact]
    public void Start_MalformedCollectorAddress_IsRefused() => Assert.Contains(
        "http(s) URL", Assert.Throws<SettingsException>(() => new ServiceCollection().AddUnembed(Configure("OTEL_EXPORTER_OTLP_ENDPOINT=collector"))).Message);

    [Theory]
    [InlineData("Logging:LogLevel:Unembed")]
    [InlineData("Logging:Console:LogLevel:Default")]
    public void Start_MisspeltLogLevel_IsRefusedByName(string name) => Assert.Contains(
        name, Assert.Throws<SettingsException>(() => new ServiceHost(ListenUrls.Parse(ListenUrls.Default), Configure($"{name}=Warn"))).Message);

    [Theory]
    [InlineData("broken.yml", "allowed_html: '<p>'\nnonsense: 1", "line 2")]
    [InlineData("Safe.yml", "allowed_html: '<p>'", "taken")]
    public void Start_FaultyDeployedPolicy_IsRefusedWithItsFile(string file, string text, string cause)
    {
        using var folder = new ScratchFolder();
        folder.Write(file, text);

        var error = Assert.Throws<SettingsException>(() => new ServiceCollection().AddUnembed(Configure($"Unembed:PolicyFolder={folder.Root}")));

        Assert.Contains(file, error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public async Task DeployedPolicy_NamedInARequest_IsAppliedAndReplacesAStockOne()
    {
        using var folder = new ScratchFolder();
        folder.Write("teaser.json", """{"allowed_html": "<em>"}""");
        folder.Write("filter.format.basic_html.yml", "allowed_html: '<h1>'");
        folder.Write("README.md", "Not a policy.");
        await using var service = await StartAsync($"Unembed:PolicyFolder={folder.Root}");
        Task<HttpResponseMessage> Apply(string policy) => service.Client.PostAsync($"api/sanitize?policy={policy}", Html("<h1>A <em>b</em></h1>"));

        Assert.Equal("A <em>b</em>", (await Apply("teaser").ReadAsync()).Text("html"));
        Assert.Equal("<h1>A b</h1>", (await Apply("basic_html").ReadAsync()).Text("html"));
        await Apply(Uri.EscapeDataString(folder.PathOf("teaser.json"))).RefusedAsync(HttpStatusCode.BadRequest, "restricted_html, teaser");
    }

    [Fact]
    public async Task SelectionAndBaseUrl_InTheSettings_HoldUnlessARequestGivesOthers()
    {
        await using var service = await StartAsync("Unembed:BaseUrl=https://cdn.invalid/i", "Unembed:Selection:Types:0=gif");
        var html = Img(TestImages.Png()) + Img(TestImages.Gif());

        var usual = await service.Client.PostAsync("api/sanitize", Html(html)).ReadAsync();
        var other = await service.Client.PostAsync("api/sanitize?types=png&baseUrl=/f", Html(html)).ReadAsync();

        Assert.Matches(@"^https://cdn\.invalid/i/[-\w]+\.gif$", Assert.Single(usual.List("files")).Text("url"));
        Assert.Matches(@"^/f/[-\w]+\.png$", Assert.Single(other.List("files")).Text("url"));
        await service.Client.PostAsync("api/files?types=png", Upload(TestImages.Png())).ReadAsync(HttpStatusCode.UnprocessableEntity);
    }

    [Fact]
    public async Task Urls_BehindAProxyOnAnotherMachine_HaveTheAddressThatTheCallerUsed()
    {
        await using var service = await StartAsync(BothKeys);
        service.Peer = IPEndPoint.Parse("192.0.2.1:40000");
        (string, string)[] forwarded = [("X-Forwarded-Proto", "https"), ("X-Forwarded-Host", "img.invalid"), ("x-functions-key", WebhookKey)];

        var grant = await service.Client.CallAsync(HttpMethod.Post, "api/upload-tokens", null, forwarded).ReadAsync();
        var file = await service.Client.CallAsync(HttpMethod.Post, "api/files", Upload(TestImages.Png()), forwarded).ReadAsync();

        Assert.Equal("https://img.invalid/api/files", grant.Text("uploadUrl"));
        Assert.StartsWith("https://img.invalid/api/files/", file.Text("url"));
    }
}
