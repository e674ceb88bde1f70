using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Unembed.Azure;
using Unembed.Pipeline.Access;
using Unembed.Pipeline.Endpoints;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Migrations;
using Route = Unembed.Pipeline.Http.Route;

namespace Unembed.Cli.Serve;

/// <summary>Does on Kestrel what triggers, bindings and function keys do on Azure.</summary>
internal static class ServiceRoutes
{
    public static void MapUnembed(this IEndpointRouteBuilder app)
    {
        var (storage, blobs) = (app.Get<StorageAccount>(), app.Get<AzureFileStore>());
        var (webhook, uploads, files) = (app.Get<SanitizeEndpoints>(), app.Get<UploadEndpoints>(), app.Get<FileEndpoints>());
        var (migrations, scheduler) = (app.Get<MigrationEndpoints>(), app.Get<IMigrationScheduler>());

        app.Map(Routes.Sanitize, webhook.SanitizeAsync);
        app.Map(Routes.SanitizeEntity, webhook.SanitizeEntityAsync);
        app.Map(Routes.IssueUploadToken, uploads.IssueTokenAsync);
        app.Map(Routes.UploadFile, uploads.UploadAsync);
        app.Map(Routes.GetFile, (request, name) => files.GetFileAsync(
            request, name, (range, stop) => blobs.OpenAsync(storage.Files.GetBlobClient(name), range, stop)));
        app.Map(Routes.GetRecord, files.GetRecordAsync);
        app.Map(Routes.StartMigration, request => migrations.StartAsync(request, scheduler));
        app.Map(Routes.ListMigrations, request => migrations.ListAsync(request, scheduler));
        app.Map(Routes.GetMigration, (request, id) => migrations.StatusAsync(request, id, scheduler));
        app.Map(Routes.GetMigrationReport, (request, id) => migrations.ReportAsync(request, id));
        app.Map(Routes.CancelMigration, (request, id) => migrations.CancelAsync(request, id, scheduler));
        app.Map(Routes.ResumeMigration, (request, id) => migrations.ResumeAsync(request, id, scheduler));
        app.Map(Routes.DeleteMigration, (request, id) => migrations.DeleteAsync(request, id, scheduler));
        app.Map(Routes.Health, request => app.Get<HealthEndpoint>().GetAsync(request, scheduler));
        app.Map(Routes.OpenApi, _ => OpenApiEndpoint.GetAsync());
    }

    /// <summary>Answers a request that no route took.</summary>
    public static Task RefuseAsync(HttpContext context)
    {
        var status = context.Response.StatusCode;
        var detail = status == StatusCodes.Status405MethodNotAllowed
            ? $"This route takes only {context.Response.Headers.Allow}."
            : $"There is no such route. See {Routes.OpenApi.Path}.";
        return new ProblemResult(new ProblemException(status, detail)).ExecuteAsync(context);
    }

    /// <summary>Maps a route with one parameter in its path, which the handler is given.</summary>
    private static void Map(this IEndpointRouteBuilder app, Route route, Func<HttpRequest, string, Task<IResult>> handle) =>
        app.Map(route, request => handle(request, (string)request.RouteValues.Values.Single()!));

    private static void Map(this IEndpointRouteBuilder app, Route route, Func<HttpRequest, Task<IResult>> handle)
    {
        var (gate, keys) = (app.Get<RequestGate>(), app.Get<KeyRing>());
        app.MapMethods(route.Path, route.Methods, AnswerAsync).WithMetadata(route);

        Task AnswerAsync(HttpContext context) => gate.RunAsync(route, context.Request, () => HandleAsync(context.Request));

        Task<IResult> HandleAsync(HttpRequest request)
        {
            if (route.HostNeedsKey)
            {
                keys.Demand(request, route.Access);
            }

            return handle(request);
        }
    }

    private static T Get<T>(this IEndpointRouteBuilder app)
        where T : notnull => app.ServiceProvider.GetRequiredService<T>();
}
