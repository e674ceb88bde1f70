using System.Collections.Concurrent;
using System.Net;
using Azure.Core;
using Azure.Data.Tables;
using Unembed.Files;
using Unembed.Media;

namespace Unembed.Azure.Tests;

public sealed class AzureFileStoreTests
{
    private static readonly byte[] Content = [1, 2, 3, 4];
    private static readonly FileRecord Record =
        FileRecord.Of(Content, new MediaInfo(FileType.Png, 3, 2, Integrity.Whole));

    [Fact]
    public async Task Save_EmptyAccount_CreatesWhatIsMissingAndStoresBlobAndRecord()
    {
        var storage = AzuriteFixture.Open(await AzuriteFixture.NewConnectionStringAsync());
        var store = new AzureFileStore(storage);

        Assert.Equal(Record, await store.SaveAsync(Record, Content, default));

        var blob = (await storage.Files.GetBlobClient(Record.Filename).DownloadContentAsync()).Value;
        Assert.Equal(Content, blob.Content.ToArray());
        Assert.Equal("image/png", blob.Details.ContentType);
        Assert.Equal(Record, await store.FindAsync(Record.Uuid, default));
    }

    [Fact]
    public async Task Save_DocumentUnderSeveralNamesAtOnce_IsADownloadAndKeepsTheSameNameInAnyOrder()
    {
        var storage = await AzuriteFixture.NewAccountAsync();
        var store = new AzureFileStore(storage);
        var pdf = Record with { Filename = $"{Record.Uuid}.pdf", Filemime = "application/pdf" };
        string?[] names = ["f.pdf", "c.pdf", null, "a.pdf", "b.pdf", "e.pdf"];

        await store.SaveAsync(pdf, Content, default);
        var saved = await Task.WhenAll(
            names.Select(name => store.SaveAsync(pdf with { Download = name }, Content, default).AsTask()));

        Assert.Equal(names, saved.Select(record => record.Download));
        Assert.Equal(pdf with { Download = "a.pdf" }, await store.FindAsync(pdf.Uuid, default));
        var blob = await storage.Files.GetBlobClient(pdf.Filename).GetPropertiesAsync();
        Assert.Equal("attachment", blob.Value.ContentDisposition);
    }

    [Fact]
    public async Task Save_TwentyAtOnce_AllGetTheOneRecord()
    {
        var storage = await AzuriteFixture.NewAccountAsync();
        var store = new AzureFileStore(storage);

        var saved = await Task.WhenAll(Enumerable.Range(0, 20).Select(time => store.SaveAsync(Record with { Created = time }, Content, default).AsTask()));

        Assert.Single(saved.Distinct());
        Assert.Single(await storage.Files.GetBlobsAsync().ToListAsync());
        Assert.Single(await storage.FileTable.QueryAsync<TableEntity>().ToListAsync());
    }

    [Fact]
    public async Task Save_KnownFile_WritesNothing()
    {
        var storage = await AzuriteFixture.NewAccountAsync();
        await new AzureFileStore(storage).SaveAsync(Record, Content, default);
        var methods = new ConcurrentQueue<RequestMethod>();
        var watched = storage.Through(new StorageInterceptor(message =>
        {
            methods.Enqueue(message.Request.Method);
            return Task.FromResult<HttpResponseMessage?>(null);
        }));

        Assert.Equal(Record, await new AzureFileStore(watched).SaveAsync(Record with { Created = 1 }, Content, default));
        Assert.Equal([RequestMethod.Get, RequestMethod.Head], methods);
    }

    [Fact]
    public async Task Save_BlobWasDeleted_StoresItAgain()
    {
        var storage = await AzuriteFixture.NewAccountAsync();
        var store = new AzureFileStore(storage);
        await store.SaveAsync(Record, Content, default);
        await storage.Files.DeleteBlobAsync(Record.Filename);

        await store.SaveAsync(Record, Content, default);

        Assert.True(await storage.Files.GetBlobClient(Record.Filename).ExistsAsync());
    }

    [Theory]
    [InlineData("PUT")]
    [InlineData("POST")]
    public async Task Save_BlobOrRecordWriteKeepsFailing_LeavesNoRecordAndCanBeRepeated(string method)
    {
        var storage = await AzuriteFixture.NewAccountAsync();
        var failing = storage.Through(StorageInterceptor.Failing(HttpStatusCode.ServiceUnavailable, request => request.Method.Method == method));
        var store = new AzureFileStore(storage);

        await Assert.ThrowsAsync<StorageUnavailableException>(() => new AzureFileStore(failing).SaveAsync(Record, Content, default).AsTask());

        Assert.Null(await store.FindAsync(Record.Uuid, default));
        await store.SaveAsync(Record, Content, default);
        Assert.Equal(Record, await store.FindAsync(Record.Uuid, default));
    }
}
