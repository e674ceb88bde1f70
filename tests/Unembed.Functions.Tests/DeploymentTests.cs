using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Unembed.Azure;
using Unembed.Folders;
using Unembed.Media;
using Unembed.Pipeline.Endpoints;
using Unembed.Pipeline.Migrations;
using Unembed.Pipeline.Settings;
using YamlDotNet.Serialization;

namespace Unembed.Functions.Tests;

public sealed partial class DeploymentTests
{
    private const string ClientId = "0a1b2c3d-0000-4000-8000-000000000001";

    private static readonly Lazy<Task<JsonNode>> Template = new(() => Bicep.RunAsync("build", Repository.PathOf("main.bicep")));

    private static readonly Lazy<Task<JsonNode>> Values = new(async () =>
    {
        var output = await Bicep.RunAsync("build-params", Repository.PathOf("tests/Unembed.Functions.Tests/emitted.bicepparam"));
        return JsonNode.Parse((string)output["parametersJson"]!)!["parameters"]!;
    });

    [Fact]
    public async Task Settings_AsEmitted_AreTheOnesTheAppReads()
    {
        var emitted = await ValueAsync<Dictionary<string, string?>>("settings");
        var insights = InsightsSettings.Read(AppSettings.Of(emitted))!;

        // The app refuses any setting of its own that it does not know. It gets no exporter here, which would call Azure.
        using var app = AppSettings.Start(new(emitted) { ["APPLICATIONINSIGHTS_CONNECTION_STRING"] = null });

        var expected = new StorageSettings
        {
            Credential = StorageCredential.ManagedIdentity,
            ClientId = ClientId,
            BlobServiceUri = new("https://site.blob.example/"),
            QueueServiceUri = new("https://site.queue.example/"),
            TableServiceUri = new("https://site.table.example/"),
        };
        var service = app.GetRequiredService<ServiceSettings>();
        Assert.Equal(expected, app.GetRequiredService<StorageAccount>().Settings);
        Assert.Equal("https://cdn.example/files/", service.BaseUrl?.ToString());
        Assert.Equal(["https://cms.example", "https://staging.example"], service.AllowedOrigins);
        Assert.Equal("InstrumentationKey=none", insights.ConnectionString);
        Assert.Contains(ClientId, insights.Identity?.ToString(), StringComparison.Ordinal);

        // Five for storage and two each for the service and its telemetry: one more would be read by nothing above.
        Assert.Equal(9, emitted.Count);
    }

    [Fact]
    public async Task Settings_WithDefaultParameters_LeaveTheAppItsDefaults()
    {
        var service = ServiceSettings.Read(AppSettings.Of(await ValueAsync<Dictionary<string, string?>>("defaultSettings")));

        Assert.Null(service.BaseUrl);
        Assert.Empty(service.AllowedOrigins);
    }

    [Fact]
    public async Task ContainersAndTables_AsEmitted_AreTheOnesTheAppUses()
    {
        var used = typeof(StorageNames).GetFields().Select(field => (string)field.GetRawConstantValue()!);

        Assert.Equal(used.Order(), (await ValueAsync<string[]>("storageNames")).Order());
    }

    [Theory]
    [InlineData("storage", "account", "allowSharedKeyAccess", "false")]
    [InlineData("storage", "account", "allowBlobPublicAccess", "false")]
    [InlineData("storage", "account", "minimumTlsVersion", "TLS1_2")]
    [InlineData("storage", "containers", "publicAccess", "None")]
    [InlineData("storage", "blobService", "deleteRetentionPolicy.enabled", "true")]
    [InlineData("storage", "blobService", "containerDeleteRetentionPolicy.enabled", "true")]
    [InlineData("monitoring", "insights", "DisableLocalAuth", "true")]
    [InlineData("cdn", "route", "forwardingProtocol", "HttpsOnly")]
    [InlineData("cdn", "route", "cacheConfiguration.queryStringCachingBehavior", "UseQueryString")]
    [InlineData("app", "app", "httpsOnly", "true")]
    [InlineData("app", "app", "functionsRuntimeAdminIsolationEnabled", "true")]
    public async Task Template_BuiltWithNoWarning_KeepsItsSafeguard(string module, string resource, string property, string expected) =>
        Assert.Equal(expected, await PropertyAsync(module, resource, property));

    [Fact]
    public async Task Template_Runtime_IsTheOneTheAppIsBuiltFor() => Assert.Equal(
        AppContext.TargetFrameworkName,
        $".NETCoreApp,Version=v{await PropertyAsync("app", "app", "functionAppConfig.runtime.version")}");

    [Theory]
    [InlineData("frontDoor", "false")]
    [InlineData("customDomain", "\"\"")]
    [InlineData("alertEmails", "[]")]
    [InlineData("dailyLogCapGB", "0")]
    [InlineData("uploadRetentionDays", "0")]
    [InlineData("scratchRetentionDays", "0")]
    public async Task Option_ThatCostsOrDeletes_IsOffByDefault(string parameter, string off) =>
        Assert.Equal(off, (await Template.Value)["parameters"]![parameter]!["defaultValue"]!.ToJsonString());

    [Fact]
    public async Task ExpiryRules_AsEmitted_CoverUploadsAndScratchDataOnly()
    {
        var storage = AzuriteFixture.Open(StorageSettings.LocalAzurite);
        var folders = new AzureMigrationStorage(storage);
        var prefixes = (await ValueAsync<JsonArray>("expiry"))
            .Select(rule => (string)rule!["definition"]!["filters"]!["prefixMatch"]![0]!);

        Assert.Equal([Above(folders.Exports(MigrationIds.UploadPrefix("id"))), Above(folders.Work("id"))], prefixes);
        Assert.Empty(await ValueAsync<JsonArray>("noExpiry"));

        static string Above(IFolder folder)
        {
            var blob = ((BlobFolder)folder).BlobOf("name");
            return $"{blob.BlobContainerName}/{blob.Name[..^"id/name".Length]}";
        }
    }

    [Fact]
    public async Task FrontDoor_ForEachType_SetsTheSecurityPolicyOfTheFileRoute()
    {
        var account = await AzuriteFixture.NewConnectionStringAsync();
        using var app = AppSettings.Start(new() { [HostStorage.Connection] = account });
        var (headers, player) = (await ValueAsync<JsonNode>("headers"), await ValueAsync<JsonNode>("player"));

        foreach (var extension in FileType.All.Select(type => type.Extension))
        {
            var (name, request) = ($"{Guid.Empty}.{extension}", new DefaultHttpContext().Request);
            request.Headers.IfNoneMatch = $"\"{name}\"";
            await app.GetRequiredService<FileEndpoints>().GetFileAsync(request, name, open: null!);

            var isRecording = player["extensions"]!.AsArray().GetValues<string>().Contains(extension);
            var policy = isRecording ? player["policy"] : headers["Content-Security-Policy"];
            Assert.Equal($"{request.HttpContext.Response.Headers.ContentSecurityPolicy}", $"{policy}");
        }
    }

    /// <remarks>Offline, a secure parameter has no value. So the template's lines are evaluated on their own.</remarks>
    [Fact]
    public async Task FrontDoor_WithPrivateFiles_IsRefused()
    {
        const string Refusal = "cannot go with Unembed__PrivateFiles";
        (string FrontDoor, string Domain, string Settings, string Outcome)[] cases =
        [
            ("true", "", "{ Unembed__PrivateFiles: 'True' }", Refusal),
            ("false", "cdn.example", "{ Unembed__PrivateFiles: true }", Refusal),
            ("false", "", "{ Unembed__PrivateFiles: 'true' }", "is off"),
            ("true", "", "{ Unembed__PrivateFiles: 'false' }", "is on"),
            ("true", "", "{}", "is on"),
        ];
        var main = await File.ReadAllTextAsync(Repository.PathOf("main.bicep"));
        var guard = main[main.IndexOf("var wantsFrontDoor", StringComparison.Ordinal)..].Split("var filesUrl")[0];
        var (inputs, condition) = (guard.Split("var hasFrontDoor =")[0], guard.Split("var hasFrontDoor =")[1]);
        var copies = cases.Select((given, number) => Variables().Replace(
            $"""
            var frontDoor = {given.FrontDoor}
            var customDomain = '{given.Domain}'
            var settings = any({given.Settings})
            {inputs}
            param outcome = fail(({condition.Trim()}) ? 'is on' : 'is off')

            """,
            $"${{0}}{number}"));
        using var scratch = new ScratchFolder();
        scratch.Write("guard.bicepparam", Encoding.UTF8.GetBytes("using none\n" + string.Concat(copies)));

        var (_, _, errors) = await Bicep.TryRunAsync("build-params", scratch.PathOf("guard.bicepparam"));

        Assert.All(cases, (given, number) => Assert.Matches($"\"outcome{number}\".*{given.Outcome}", errors));
        Assert.Equal("[variables('hasFrontDoor')]", $"{(await Template.Value)["resources"]!["cdn"]!["condition"]}");
    }

    [Fact]
    public async Task AzureYaml_ForAzd_NamesTheAppAndParametersThatBuild()
    {
        var project = new Deserializer().Deserialize<Dictionary<string, dynamic>>(
            await File.ReadAllTextAsync(Repository.PathOf("azure.yaml")));
        var (infra, service) = (project["infra"], Assert.Single((Dictionary<object, object>)project["services"]));

        var parameters = Repository.PathOf((string)$"{infra["path"]}/{infra["module"]}.bicepparam");
        var built = await Bicep.RunAsync("build-params", parameters);

        var app = JsonNode.Parse((string)built["templateJson"]!)!["resources"]!["app"]!["properties"]!["template"]!;
        Assert.Contains($"'azd-service-name', '{service.Key}'", (string)app["resources"]!["app"]!["tags"]!);
        Assert.True(Directory.Exists(Repository.PathOf((string)((dynamic)service.Value)["project"])));
    }

    [GeneratedRegex(@"\b(frontDoor|customDomain|settings|wantsFrontDoor|hasPrivateFiles|outcome)\b")]
    private static partial Regex Variables();

    private static async Task<T> ValueAsync<T>(string name) => (await Values.Value)[name]!["value"].Deserialize<T>()!;

    private static async Task<string> PropertyAsync(string module, string resource, string path) =>
        $"resources.{module}.properties.template.resources.{resource}.properties.{path}".Split('.')
            .Aggregate(await Template.Value, (node, name) => node[name]!)
            .ToString();
}
