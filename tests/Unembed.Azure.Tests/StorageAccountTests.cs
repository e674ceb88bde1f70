using System.Net;
using Azure;
using Azure.Identity;
using Azure.Storage.Blobs.Models;

namespace Unembed.Azure.Tests;

public sealed class StorageAccountTests
{
    private static readonly StorageSettings Identity = StorageSettings.Parse("https://site.blob.storage.invalid");

    [Fact]
    public async Task Create_Twice_LeavesPrivateContainers()
    {
        var storage = await AzuriteFixture.NewAccountAsync();

        await storage.CreateAsync(default);

        foreach (var container in new[] { storage.Files, storage.Exports, storage.Migrations, storage.Secrets })
        {
            Assert.Equal(PublicAccessType.None, (await container.GetPropertiesAsync()).Value.PublicAccess ?? PublicAccessType.None);
        }
    }

    [Theory]
    [InlineData("AzureCli", typeof(AzureCliCredential))]
    [InlineData("ManagedIdentity", typeof(ManagedIdentityCredential))]
    public void New_Identity_IsTheOneNamed(string credential, Type expected)
    {
        var storage = new StorageAccount(Identity with { Credential = Enum.Parse<StorageCredential>(credential) });

        Assert.IsType(expected, storage.Credential);
        Assert.Equal("https://site.blob.storage.invalid/unembed-files", storage.Files.Uri.ToString());
        Assert.Equal("site.table.storage.invalid", storage.FileTable.Uri.Host);
    }

    [Fact]
    public void New_FaultySettings_AreRefusedWithoutQuotingAKey()
    {
        StorageSettings[] faulty =
        [
            new(),
            new() { ConnectionString = "hunter2" },
            new() { ConnectionString = "AccountName=a;AccountKey=hunter2!" },
            Identity with { ConnectionString = "AccountKey=hunter2" },
            Identity with { TableServiceUri = null },
            Identity with { BlobServiceUri = new Uri("http://site.blob.storage.invalid") },
        ];

        Assert.All(faulty, settings =>
            Assert.DoesNotContain("hunter2", Assert.Throws<FormatException>(() => new StorageAccount(settings)).ToString() + settings));
    }

    [Theory]
    [InlineData(HttpStatusCode.InternalServerError, "status 500")]
    [InlineData(HttpStatusCode.Forbidden, "credentials")]
    [InlineData(HttpStatusCode.BadRequest, "(400)")]
    [InlineData(HttpStatusCode.NotFound, "(404)")]
    [InlineData(HttpStatusCode.Conflict, "(409)")]
    public async Task Call_StorageFails_IsUnavailable(HttpStatusCode status, string cause) =>
        Assert.Contains(cause, await FailureAsync(StorageInterceptor.Failing(status, _ => true), AzuriteFixture.Patience));

    [Fact]
    public async Task Patient_StorageBusyForLongerThanAWebhookTries_GetsThrough()
    {
        var tries = 0;
        var busy = StorageInterceptor.Failing(HttpStatusCode.ServiceUnavailable, _ => ++tries % 5 != 0);
        var storage = (await AzuriteFixture.NewAccountAsync()).Through(busy);

        Assert.Null(await new AzureFileStore(storage.Patient()).FindAsync(Guid.Empty, default));
        await Assert.ThrowsAsync<StorageUnavailableException>(
            () => new AzureFileStore(storage).FindAsync(Guid.Empty, default));
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 4)]
    [InlineData(3, 10)]
    [InlineData(4, 30)]
    public void Backoff_ByDefault_WaitsAsStorageAdvises(int retry, int seconds) => Assert.InRange(
        new Backoff(new StorageSettings().Backoff).GetNextDelay(null, retry).TotalSeconds / seconds, 0.8, 1.2);

    [Fact]
    public async Task Call_ConnectionFails_IsUnavailable() =>
        Assert.Contains("reached", await FailureAsync(new(_ => throw new RequestFailedException("Connection refused")), AzuriteFixture.Patience));

    [Fact]
    public async Task Call_StorageNeverAnswers_IsUnavailableAtTheDeadline()
    {
        var silent = new StorageInterceptor(message => new TaskCompletionSource<HttpResponseMessage?>().Task.WaitAsync(message.CancellationToken));

        Assert.Contains("in time", await FailureAsync(silent, TimeSpan.FromMilliseconds(50)));
    }

    [Fact]
    public async Task Call_CancelledOrNotFound_IsNoFaultOfStorage()
    {
        var storage = await AzuriteFixture.NewAccountAsync();
        var blob = storage.Files.GetBlobClient("absent");

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => storage.CallAsync(blob.DownloadContentAsync, new CancellationToken(true)));
        await Assert.ThrowsAsync<RequestFailedException>(() => storage.CallAsync(blob.DownloadContentAsync, default));
    }

    private static async Task<string> FailureAsync(StorageInterceptor interceptor, TimeSpan timeout)
    {
        var storage = new StorageAccount(new() { ConnectionString = await AzuriteFixture.NewConnectionStringAsync(), Timeout = timeout }, interceptor);
        var error = await Assert.ThrowsAsync<StorageUnavailableException>(() => storage.CallAsync(storage.Files.ExistsAsync, default));
        return error.Message;
    }
}
