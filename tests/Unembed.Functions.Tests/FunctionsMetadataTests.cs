using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Routing;
using Unembed.Azure;
using Unembed.Cli.Serve;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Migrations;
using Route = Unembed.Pipeline.Http.Route;

namespace Unembed.Functions.Tests;

/// <summary>Holds <c>serve</c> against the <c>functions.metadata</c> that the build wrote, which is what Azure reads.</summary>
public sealed class FunctionsMetadataTests
{
    private static readonly Function[] Functions = JsonSerializer.Deserialize<Function[]>(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "functions.metadata")), JsonSerializerOptions.Web)!;

    [Fact]
    public async Task HttpTriggers_AgainstServe_HaveTheSameNamesMethodsPathsAndKeys()
    {
        await using var serve = new ServiceHost(ListenUrls.Parse(ListenUrls.Default), AppSettings.Of([]))
            .Build(AzuriteFixture.Open(StorageSettings.LocalAzurite));
        var endpoints = ((IEndpointRouteBuilder)serve).DataSources.SelectMany(source => source.Endpoints).Cast<RouteEndpoint>();
        var served = endpoints.Select(endpoint =>
        {
            var route = endpoint.Metadata.GetRequiredMetadata<Route>();
            var methods = endpoint.Metadata.GetRequiredMetadata<IHttpMethodMetadata>().HttpMethods;
            return Describe(route.Name, methods, endpoint.RoutePattern.RawText!, LevelFor(route.Access));
        });

        var deployed = BindingsOf("httpTrigger")
            .Select(http => Describe(http.Name, http.Binding.Methods!, Routes.Prefix + http.Binding.Route, http.Binding.AuthLevel!));

        Assert.Equal(served.Order(), deployed.Order());
        Assert.Equal(Routes.All.Count, deployed.Count());
    }

    [Fact]
    public void DurableTriggers_AgainstServe_HaveTheSameTaskNames()
    {
        string[] orchestrators = [TaskNames.Migrate, TaskNames.WatchMigration];
        var activities = typeof(TaskNames).GetFields()
            .Select(field => (string)field.GetRawConstantValue()!)
            .Except(orchestrators);

        Assert.Equal(orchestrators, BindingsOf("orchestrationTrigger").Select(trigger => trigger.Name).Order());
        Assert.Equal(activities.Order(), BindingsOf("activityTrigger").Select(trigger => trigger.Name).Order());
    }

    [Fact]
    public void BlobBindings_OfTheFileAndReportRoutes_NameTheContainersThatAreWritten() => Assert.Equal(
        [
            (Routes.GetFile.Name, StorageNames.Files, HostStorage.Connection),
            (Routes.GetMigrationReport.Name, StorageNames.Migrations, HostStorage.Connection),
        ],
        BindingsOf("blob").Select(blob => (blob.Name, blob.Binding.BlobPath!, blob.Binding.Connection!)).Order());

    [Fact]
    public void HostJson_BesideTheApp_IsTheRootOneAndKeepsTheRoutePrefix()
    {
        var built = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "host.json"));

        Assert.Equal(File.ReadAllText(Repository.PathOf("host.json")), built);
        Assert.DoesNotContain("routePrefix", built, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData("controlQueueVisibilityTimeout")]
    [InlineData("workItemQueueVisibilityTimeout")]
    public void HostJson_AfterACrash_RecoversAsSoonAsServe(string timeout)
    {
        var host = JsonNode.Parse(File.ReadAllText(Repository.PathOf("host.json")))!;
        var storage = host["extensions"]!["durableTask"]!["storageProvider"]!;

        Assert.Equal(new MigrationSettings().RecoveryTime, storage[timeout].Deserialize<TimeSpan>());
    }

    // A host key opens every function at the level Function, so only Admin keeps a CMS from migrations.
    private static string LevelFor(RouteAccess access) => access switch
    {
        RouteAccess.Operator => "Admin",
        RouteAccess.Webhook => "Function",
        _ => "Anonymous",
    };

    private static string Describe(string name, IEnumerable<string> methods, string path, string level) =>
        $"{name}: {string.Join(',', methods.Select(method => method.ToUpperInvariant()).Order())} {path} {level}";

    private static IEnumerable<(string Name, Binding Binding)> BindingsOf(string type) =>
        from function in Functions
        from binding in function.Bindings
        where binding.Type == type
        select (function.Name, binding);

    private sealed record Function(string Name, Binding[] Bindings);

    private sealed record Binding(string Type, string? AuthLevel, string[]? Methods, string? Route, string? BlobPath, string? Connection);
}
