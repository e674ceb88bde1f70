using System.Text.Json.Nodes;
using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Extensions.DependencyInjection;
using Unembed.Azure;
using Unembed.Settings;

namespace Unembed.Functions.Tests;

public sealed class StartUpTests
{
    private const string Azurite = "AzureWebJobsStorage=UseDevelopmentStorage=true";
    private const string Insights = "APPLICATIONINSIGHTS_CONNECTION_STRING=hush";
    private const string Identity = "AzureWebJobsStorage__credential=managedidentity";
    private const string Blobs = "AzureWebJobsStorage__blobServiceUri=https://site.blob.example/";
    private const string Queues = "AzureWebJobsStorage__queueServiceUri=https://site.queue.example/";
    private const string Tables = "AzureWebJobsStorage__tableServiceUri=https://site.table.example/";

    [Fact]
    public void Start_WithLocalSettings_UsesAzuriteAndNoIdentity()
    {
        var values = JsonNode.Parse(File.ReadAllText(Repository.PathOf("local.settings.json")))!["Values"]!.AsObject();

        using var app = AppSettings.Start(values.ToDictionary(value => value.Key, value => (string?)value.Value));

        var storage = app.GetRequiredService<StorageAccount>();
        Assert.True(storage.Files.Uri.IsLoopback);
        Assert.Null(storage.Credential);
    }

    [Fact]
    public void Start_WithAStorageTimeout_KeepsIt()
    {
        using var app = AppSettings.Start(Parse([Azurite, "Unembed__Storage__Timeout=00:00:03"]));

        Assert.Equal(TimeSpan.FromSeconds(3), app.GetRequiredService<StorageAccount>().Settings.Timeout);
    }

    [Theory]
    [InlineData("Set either AzureWebJobsStorage")]
    [InlineData("Set either AzureWebJobsStorage", "AzureWebJobsStorage__accountName=site")]
    [InlineData("Set either AzureWebJobsStorage", Blobs, Queues, Tables)]
    [InlineData("Set either AzureWebJobsStorage", Identity, Blobs, Queues)]
    [InlineData("Set either AzureWebJobsStorage", Azurite, Identity, Blobs, Queues, Tables)]
    [InlineData("AzureWebJobsStorage:credential must be", "AzureWebJobsStorage__credential=azurecli", Blobs, Queues, Tables)]
    [InlineData("AzureWebJobsStorage:tableServiceUri is wrong", Identity, Blobs, Queues, "AzureWebJobsStorage__tableServiceUri=site")]
    [InlineData("AzureWebJobsStorage is wrong", "AzureWebJobsStorage=AccountKey=hush")]
    [InlineData("Unembed:Storage takes only Timeout", Azurite, "Unembed__Storage__ConnectionString=AccountKey=hush")]
    [InlineData("Unembed:BaseUri is not known", Azurite, "Unembed__BaseUri=/files/")]
    [InlineData("_AUTHENTICATION_STRING must be", Azurite, Insights, "APPLICATIONINSIGHTS_AUTHENTICATION_STRING=AAD")]
    public void Start_WithWrongSettings_NamesTheCauseAndNoSecret(string cause, params string[] settings)
    {
        var error = Assert.Throws<SettingsException>(() => AppSettings.Start(Parse(settings)));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hush", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("Authorization=AAD", "SystemAssigned")]
    [InlineData("ClientId=0a1b; Authorization=AAD;", "0a1b")]
    public void InsightsSettings_WithAnAuthenticationString_ChooseThatIdentity(string authentication, string? identity)
    {
        var settings = Parse([Insights, $"APPLICATIONINSIGHTS_AUTHENTICATION_STRING={authentication}"]);

        Assert.Equal(identity, InsightsSettings.Read(AppSettings.Of(settings))!.Identity?.ToString().Split(' ')[^1]);
    }

    [Fact]
    public void InsightsSettings_ForTheExporter_KeepTheLogsOfTracesThatAreNotSampled()
    {
        var exporter = new AzureMonitorExporterOptions();

        InsightsSettings.Read(AppSettings.Of(Parse([Insights])))!.ApplyTo(exporter);

        Assert.False(exporter.EnableTraceBasedLogsSampler);
    }

    private static Dictionary<string, string?> Parse(string[] settings) =>
        settings.Select(setting => setting.Split('=', 2)).ToDictionary(parts => parts[0], string? (parts) => parts[1]);
}
