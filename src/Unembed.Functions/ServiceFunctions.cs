using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using Unembed.Azure;
using Unembed.Pipeline.Endpoints;
using Unembed.Pipeline.Http;

namespace Unembed.Functions;

/// <summary>The open routes that tell about the service itself.</summary>
internal sealed class ServiceFunctions(RequestGate gate, HealthEndpoint health, StorageAccount storage)
{
    [Function(nameof(Health))]
    public Task Health(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "health")] HttpRequest request,
        [DurableClient] DurableTaskClient client)
    {
        var scheduler = new DurableClientScheduler(client, storage.Settings.Timeout);
        return gate.RunAsync(Routes.Health, request, () => health.GetAsync(request, scheduler));
    }

    [Function(nameof(OpenApi))]
    public Task OpenApi([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openapi.json")] HttpRequest request) =>
        gate.RunAsync(Routes.OpenApi, request, OpenApiEndpoint.GetAsync);
}
