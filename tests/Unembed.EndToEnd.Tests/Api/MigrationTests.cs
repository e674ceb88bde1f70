using System.Net;
using System.Text.Json.Nodes;
using Unembed.Azure;
using static Unembed.Testing.Calls;

namespace Unembed.EndToEnd.Tests.Api;

public sealed class MigrationTests(ServiceUnderTest service) : ApiTests(service)
{
    private readonly string id = $"test-{Guid.NewGuid():N}";

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Migration_StartedTwice_RunsOnceAndGivesItsReportInThreeForms()
    {
        var image = ServiceUnderTest.NewImage();
        var account = await UploadAsync(($"{id}/a.html", Img(image)), ($"{id}/b.jsonl", "{\"broken\": \"data:\n"), ($"{id}-other/c.html", "<p>"));
        var request = new { id, source = id };

        var first = Client.PostAsync("api/migrations", JsonOf(request), Stop);
        await Task.WhenAll(first.ReadAsync(HttpStatusCode.Accepted), StartAsync(request));
        var ended = await WaitAsync((await first).Headers.Location!.ToString());

        Assert.Equal(("complete", 2, 1, 1), (ended.Text("state"), Count("documents"), Count("images"), Count("failed")));
        Assert.Equal(ended.Text("finished"), (await StartAsync(request)).Text("finished"));
        Assert.Contains((await Client.GetAsync("api/migrations", Stop).ReadAsync()).List("migrations"), listed => listed.Text("id") == id);
        await Client.PostAsync("api/migrations", JsonOf(new { id, source = id, dryRun = true }), Stop).RefusedAsync(HttpStatusCode.Conflict, "another id");
        await Client.PostAsync($"api/migrations/{id}/cancel", null, Stop).RefusedAsync(HttpStatusCode.Conflict, "ended");

        var rewritten = (await account.Migrations.GetBlobClient($"{id}/content/a.html").DownloadContentAsync(Stop)).Value.Content.ToString();
        Assert.Equal(image, await Client.GetByteArrayAsync(rewritten.Split('"')[1], Stop));

        var report = ended.Text("report");
        Assert.Equal(1, (int)(await Client.GetAsync(report, Stop).ReadAsync())["totals"]!["files"]!);
        Assert.Contains("malformed-record", await Client.GetStringAsync($"{report}?format=csv", Stop));
        using var page = await Client.CallAsync(HttpMethod.Get, report, null, ("Accept", "text/html,*/*;q=0.8"));
        Assert.StartsWith("<!DOCTYPE html>", await page.Content.ReadAsStringAsync(Stop));

        await Client.PostAsync($"api/migrations/{id}/resume", null, Stop)
            .RefusedAsync(HttpStatusCode.Conflict, "complete");
        using var deleted = await Client.DeleteAsync($"api/migrations/{id}", Stop);
        Assert.Equal(HttpStatusCode.NoContent, deleted.StatusCode);
        Assert.True(await account.Exports.GetBlobClient($"{id}/a.html").ExistsAsync(Stop));
        Assert.Equal(image, await Client.GetByteArrayAsync(rewritten.Split('"')[1], Stop));

        int Count(string name) => (int)ended["counts"]![name]!;
    }

    [Fact]
    public async Task Migration_CancelledAtOnce_EndsWithAPartialReport()
    {
        await UploadAsync([.. Enumerable.Range(0, 150).Select(number => ($"{id}/{number}.html", Img(ServiceUnderTest.NewImage())))]);

        await StartAsync(new { id, source = $"{id}/" });
        await Client.PostAsync($"api/migrations/{id}/cancel", null, Stop).ReadAsync(HttpStatusCode.Accepted);
        var ended = await WaitAsync($"api/migrations/{id}");

        // A fast service can finish its one batch before it hears of the request.
        var report = await Client.GetAsync(ended.Text("report"), Stop).ReadAsync();
        Assert.Contains((report["run"].Text("state"), (int)report["totals"]!["documents"]!), new[] { ("cancelled", 0), ("complete", 150) });
    }

    [Theory]
    [InlineData("{}", 400, "source")]
    [InlineData("""{"source": "../files/"}""", 400, "inside the exports container")]
    [InlineData("""{"source": "no/such/prefix"}""", 404, "no blob")]
    [InlineData("""{"source": "a", "id": "a/b"}""", 400, "An id has")]
    [InlineData("""{"source": "a", "dry_run": true}""", 400, "dry_run")]
    [InlineData("""{"source": "a", "policy": "nonesuch"}""", 400, "no policy")]
    [InlineData("""{"source": "a", "policyText": "allowed_html: [[["}""", 400, "custom")]
    [InlineData("""{"source": "a", "fields": [null]}""", 400, "field pattern")]
    [InlineData("""{"source": "a", "baseUrl": "ftp://files/"}""", 400, "base URL")]
    public Task Start_BadRequest_IsRefusedWithItsCause(string body, int status, string cause) =>
        Client.PostAsync("api/migrations", Body(System.Text.Encoding.UTF8.GetBytes(body), "application/json"), Stop)
            .RefusedAsync((HttpStatusCode)status, cause);

    [Theory]
    [InlineData("dryRun=true")]
    [InlineData("base_url=/media/")]
    public Task Start_BodyMemberInTheQuery_IsRefusedNotIgnored(string query) =>
        Client.PostAsync($"api/migrations?{query}", JsonOf(new { source = "a" }), Stop).RefusedAsync(HttpStatusCode.BadRequest, "in the JSON body");

    [Theory]
    [InlineData("GET", "")]
    [InlineData("GET", "/report")]
    [InlineData("POST", "/cancel")]
    [InlineData("POST", "/resume")]
    [InlineData("DELETE", "")]
    public Task UnknownId_IsNotFound(string method, string path) =>
        Client.CallAsync(new HttpMethod(method), $"api/migrations/{id}{path}").RefusedAsync(HttpStatusCode.NotFound, "no migration");

    [Fact]
    public async Task MigrateWithServer_GivesWhatALocalRunGives()
    {
        using var scratch = new ScratchFolder();
        MixedSite.Write(scratch);
        scratch.Write("no-links.yml", "allowed_html: '<p> <img src>'");
        var storage = await Service.StorageAsync();
        string[] server = ["--server", Client.BaseAddress!.ToString()];
        string[] options = ["site", "--policy", "no-links.yml", "--min-bytes", "1000", "--base-url", "/media/"];

        var local = await RunAsync(["migrate", .. options, "--out", "local"]);
        var remote = await RunAsync(["migrate", .. options, "--out", "remote", "--id", id, "--storage", storage, .. server]);
        var again = await RunAsync(["migrate", .. options, "--out", "again", "--id", id, "--storage", storage, .. server]);

        Assert.True((local.Status, remote.Status, again.Status) == (1, 1, 1), remote.Error);
        Assert.Equal(MigrationOutput.Fingerprint(scratch.PathOf("local")), MigrationOutput.Fingerprint(scratch.PathOf("remote")));
        Assert.Equal(MigrationOutput.Fingerprint(scratch.PathOf("local")), MigrationOutput.Fingerprint(scratch.PathOf("again")));
        Assert.Contains("nothing is uploaded", again.Error);

        Assert.Matches($"{id} +complete", (await RunAsync(["migrations", "list", .. server])).Output);
        Assert.Matches($"Documents +{MixedSite.Documents} ", (await RunAsync(["migrations", "status", id, .. server])).Output);
        Assert.Contains("ended already", (await RunAsync(["migrations", "cancel", id, .. server])).Error);
        Assert.Equal(
            await File.ReadAllBytesAsync(scratch.PathOf("local/findings.csv"), Stop),
            (await RunAsync(["migrations", "report", id, "--format", "csv", .. server])).OutputBytes);
        Assert.Contains("nothing to resume", (await RunAsync(["migrations", "resume", id, .. server])).Error);
        Assert.Contains("is deleted", (await RunAsync(["migrations", "delete", id, .. server])).Output);

        Task<ProcessResult> RunAsync(string[] arguments) =>
            UnembedProcess.RunAsync(new ProcessOptions { Folder = scratch.Root, Environment = { ["UNEMBED_KEY"] = Service.Key } }, arguments);
    }

    private Task<JsonNode> StartAsync(object request) => Client.PostAsync("api/migrations", JsonOf(request), Stop).ReadAsync(HttpStatusCode.Accepted);

    private Task<JsonNode> WaitAsync(string url) =>
        Wait.UntilAsync(() => Client.GetAsync(url, Stop).ReadAsync(), status => status.Text("state") is "complete" or "cancelled" or "failed");

    private async Task<StorageAccount> UploadAsync(params (string Name, string Text)[] exports)
    {
        var account = new StorageAccount(StorageSettings.Parse(await Service.StorageAsync()) with { Timeout = AzuriteFixture.Patience });
        var container = new AzureMigrationStorage(account).Exports("");
        await Parallel.ForEachAsync(exports, Stop, async (export, stop) => await container.TryCreateAsync(export.Name, new BinaryData(export.Text), stop));
        return account;
    }
}
