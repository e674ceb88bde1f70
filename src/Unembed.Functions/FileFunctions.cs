using Azure.Storage.Blobs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Unembed.Azure;
using Unembed.Pipeline.Endpoints;
using Unembed.Pipeline.Http;

namespace Unembed.Functions;

/// <summary>The routes that read stored files and their records.</summary>
internal sealed class FileFunctions(RequestGate gate, FileEndpoints files, AzureFileStore blobs)
{
    /// <summary>Bound to the container: binding the blob would make its path from a name that nobody had checked.</summary>
    [Function(nameof(GetFile))]
    public Task GetFile(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "files/{filename}")] HttpRequest request,
        [BlobInput(StorageNames.Files, Connection = HostStorage.Connection)] BlobContainerClient container)
    {
        var name = request.RouteValue("filename");
        return gate.RunAsync(
            Routes.GetFile,
            request,
            () => files.GetFileAsync(
                request, name, (range, stop) => blobs.OpenAsync(container.GetBlobClient(name), range, stop)));
    }

    [Function(nameof(GetRecord))]
    public Task GetRecord([HttpTrigger(AuthorizationLevel.Function, "get", Route = "records/{uuid}")] HttpRequest request) =>
        gate.RunAsync(Routes.GetRecord, request, () => files.GetRecordAsync(request, request.RouteValue("uuid")));
}
