using System.Text;
using System.Text.Json.Nodes;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.DependencyInjection;
using Moq;
using Unembed.Azure;
using Unembed.Pipeline.Migrations;

namespace Unembed.Functions.Tests;

/// <summary>Calls the functions as the worker does, on Azurite, to show that each reaches its own handler.</summary>
public sealed class TriggerTests : IAsyncLifetime
{
    private static readonly byte[] Picture = TestImages.Png();
    private static readonly string Page = $"<img src='{TestImages.DataUri(Picture)}'>";

    private readonly Mock<DurableTaskClient> durable = new("test");
    private StorageAccount storage = null!;
    private ServiceProvider app = null!;

    private DurableTaskClient Client => durable.Object;

    public async ValueTask InitializeAsync()
    {
        storage = await AzuriteFixture.NewAccountAsync();
        app = AppSettings.Start(new()
        {
            [HostStorage.Connection] = storage.Settings.ConnectionString,
            ["Unembed__Storage__Timeout"] = AzuriteFixture.Patience.ToString(),
        });
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    [Fact]
    public async Task Sanitize_APicture_IsServedFromTheBoundContainerAndHasARecord()
    {
        var file = (await CallAsync(Get<WebhookFunctions>().Sanitize, Page, "text/html")).Json["files"]![0]!;
        var (files, name, uuid) = (Get<FileFunctions>(), ("filename", $"{file["filename"]}"), ("uuid", $"{file["uuid"]}"));

        Assert.Equal(Picture, (await CallAsync(request => files.GetFile(request, storage.Files), path: name)).Body);
        Assert.Equal(404, (await CallAsync(request => files.GetFile(request, storage.Exports), path: name)).Status);
        Assert.Equal($"{file["sha256"]}", $"{(await CallAsync(files.GetRecord, path: uuid)).Json["file"]!["sha256"]}");
    }

    [Fact]
    public async Task SanitizeEntity_ARecord_IsRewritten()
    {
        var answer = await CallAsync(Get<WebhookFunctions>().SanitizeEntity, $$"""{"body":"{{Page}}"}""");

        Assert.Contains("/api/files/", $"{answer.Json["entity"]!["body"]}", StringComparison.Ordinal);
    }

    [Fact]
    public async Task UploadFile_AnonymousToTheHost_NeedsAToken()
    {
        var webhook = Get<WebhookFunctions>();
        var token = (await CallAsync(webhook.IssueUploadToken)).Json["token"];

        var without = await CallAsync(webhook.UploadFile, "no form");
        var with = await CallAsync(
            request =>
            {
                request.Headers.Authorization = $"Bearer {token}";
                return webhook.UploadFile(request);
            },
            "no form");

        Assert.Equal((401, 415), (without.Status, with.Status));
    }

    [Fact]
    public async Task OpenRoutes_WithNoKey_Answer()
    {
        var service = Get<ServiceFunctions>();

        Assert.Equal("ok", $"{(await CallAsync(request => service.Health(request, Client))).Json["status"]}");
        Assert.NotNull((await CallAsync(service.OpenApi)).Json["paths"]);
    }

    [Fact]
    public async Task Health_WhenTheDurableClientCannotWork_FailsAndClearsStorageOfBlame()
    {
        durable.Setup(mock => mock.GetInstanceAsync(It.IsAny<string>(), true, It.IsAny<CancellationToken>()))
            .ThrowsAsync(new RpcException(new Status(StatusCode.Unknown, "No System.Memory.Data")));

        var answer = await CallAsync(request => Get<ServiceFunctions>().Health(request, Client));

        Assert.Equal(503, answer.Status);
        Assert.Matches("^Blobs and tables work.*No System.Memory.Data", $"{answer.Json["detail"]}");
    }

    [Fact]
    public async Task StartMigration_ThenItsActivities_EndInAReport()
    {
        var (routes, tasks, id) = (Get<MigrationFunctions>(), Get<MigrationTasks>(), ("id", "spring"));
        var progress = await StartMigrationAsync();

        progress = progress with { Plan = (await tasks.PlanBatches(progress, CancellationToken.None)).Value! };
        await tasks.RunBatch(new BatchCall(progress.Id, 0) { Attempt = progress.Attempt }, CancellationToken.None);
        await tasks.FinishMigration(progress, CancellationToken.None);

        var report = await CallAsync(request => routes.GetMigrationReport(request, storage.Migrations), path: id);
        Assert.Equal(1, (int)report.Json["totals"]!["images"]!);
        Assert.Equal("complete", $"{(await CallAsync(request => routes.GetMigration(request, Client), path: id)).Json["state"]}");
        Assert.Single((await CallAsync(request => routes.ListMigrations(request, Client))).Json["migrations"]!.AsArray());
        Assert.False(await tasks.CheckMigration(new(progress.Id, progress.Attempt, TimeSpan.Zero), Client, default));
        Assert.Equal(409, (await CallAsync(request => routes.ResumeMigration(request, Client), path: id)).Status);
        Assert.Equal(204, (await CallAsync(request => routes.DeleteMigration(request, Client), path: id)).Status);
    }

    [Fact]
    public async Task CancelMigration_BeforeItsActivities_MakesThemGiveUp()
    {
        var progress = await StartMigrationAsync();

        var answer = await CallAsync(request => Get<MigrationFunctions>().CancelMigration(request, Client), path: ("id", progress.Id));

        Assert.Equal(202, answer.Status);
        Assert.Null((await Get<MigrationTasks>().PlanBatches(progress, CancellationToken.None)).Value);
    }

    private async Task<MigrationProgress> StartMigrationAsync()
    {
        await storage.Exports.UploadBlobAsync("site/page.html", new BinaryData(Page));
        var order = """{"id":"spring","source":"site/"}""";
        var answer = await CallAsync(request => Get<MigrationFunctions>().StartMigration(request, Client), order);

        Assert.Equal(202, answer.Status);
        var start = Assert.Single(durable.Invocations, call => call.Arguments[0] is TaskName { Name: TaskNames.Migrate });
        return Assert.IsType<MigrationProgress>(start.Arguments[1]);
    }

    private T Get<T>() => ActivatorUtilities.CreateInstance<T>(app);

    private async Task<Answer> CallAsync(
        Func<HttpRequest, Task> function, string? body = null, string type = "application/json", (string Name, string Value)? path = null)
    {
        using var written = new MemoryStream();
        var context = new DefaultHttpContext { RequestServices = app, Response = { Body = written } };
        var request = context.Request;
        (request.Method, request.Scheme, request.Host) = (body is null ? "GET" : "POST", "https", new HostString("app.example"));
        (request.Body, request.ContentType) = (new MemoryStream(Encoding.UTF8.GetBytes(body ?? "")), type);
        if (path is var (name, value))
        {
            request.RouteValues[name] = value;
        }

        await function(request);
        await context.Response.CompleteAsync();
        return new Answer(context.Response.StatusCode, written.ToArray());
    }

    private sealed record Answer(int Status, byte[] Body)
    {
        public JsonNode Json => JsonNode.Parse(Body)!;
    }
}
