using Microsoft.AspNetCore.Http;
using Unembed.Files;
using Unembed.Pipeline.Migrations;

namespace Unembed.Pipeline.Endpoints;

internal sealed class HealthEndpoint(IServiceStorage storage)
{
    /// <summary>No migration's id begins with an underscore.</summary>
    private const string NoInstance = "_health";

    public async Task<IResult> GetAsync(HttpRequest request, IMigrationScheduler scheduler)
    {
        var cancellation = request.HttpContext.RequestAborted;
        await storage.CheckAsync(cancellation);
        try
        {
            await scheduler.FindAsync(NoInstance, cancellation);
        }
        catch (StorageUnavailableException error)
        {
            throw new StorageUnavailableException(
                $"Blobs and tables work, but migrations cannot. {error.Message}", error);
        }

        request.HttpContext.Response.Headers.CacheControl = "no-store";
        return Results.Json(new { Status = "ok" }, StoredJson.Compact);
    }
}
