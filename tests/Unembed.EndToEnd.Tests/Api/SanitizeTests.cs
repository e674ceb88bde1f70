using System.Net;
using System.Security.Cryptography;
using static Unembed.EndToEnd.Tests.ServiceUnderTest;
using static Unembed.Testing.Calls;

namespace Unembed.EndToEnd.Tests.Api;

public sealed class SanitizeTests(ServiceUnderTest service) : ApiTests(service)
{
    [Fact]
    public async Task Sanitize_EmbeddedImage_BecomesAUrlThatLoads()
    {
        var image = NewImage();

        var answer = await Client.PostAsync("api/sanitize?policy=none&id=node/1", Html($"<P>Noël 🎄</P>\r\n{Img(image)}")).ReadAsync();

        var file = Assert.Single(answer.List("files"));
        Assert.Equal($"<P>Noël 🎄</P>\r\n<img src=\"{file["url"]}\" data-entity-uuid=\"{file["uuid"]}\" data-entity-type=\"file\">", answer.Text("html"));
        Assert.True((bool)answer["changed"]!);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(image)), file.Text("sha256"));
        Assert.Equal(image, await Stranger.GetByteArrayAsync(file.Text("url")));
        Assert.Equal([("node/1", "", 1)], await UsageOfAsync(file));
    }

    [Theory]
    [InlineData("")]
    [InlineData("?id=7")]
    public async Task Sanitize_TwentyTimesAtOnce_GivesOneRecordAndOneUse(string query)
    {
        var html = Img(NewImage());

        var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => Client.PostAsync($"api/sanitize{query}", Html(html + html)).ReadAsync()));

        Assert.Single(answers.DistinctBy(answer => answer.ToJsonString()));
        Assert.Equal(2, Assert.Single(await UsageOfAsync(Assert.Single(answers[0].List("files")))).Count);
    }

    [Fact]
    public async Task Sanitize_Fields_AnswersEachAndTiesUsageAndFindingsToIt()
    {
        var image = NewImage();
        var fields = new { body = Img(image) + Img(image), summary = Img(image), broken = Img(image[..100]), empty = "", missing = (string?)null };

        var answer = await Client.PostAsync("api/sanitize?policy=none", JsonOf(new { id = 12, fields })).ReadAsync();

        var file = Assert.Single(answer.List("files"));
        Assert.Contains(file.Text("url"), answer["fields"].Text("summary"));
        Assert.Equal([fields.broken, "", null], answer["fields"]!.AsObject().Skip(2).Select(field => (string?)field.Value));
        Assert.Equal([("truncated", "broken")], answer.List("findings").Select(finding => (finding.Text("code"), finding.Text("field"))));
        Assert.Equal([("12", "body", 2), ("12", "summary", 1)], await UsageOfAsync(file));
    }

    [Fact]
    public async Task Sanitize_FieldsWithEndlessFindings_FiltersAllAndListsSome()
    {
        var fields = Enumerable.Range(0, 120).ToDictionary(number => $"f{number}", _ => string.Concat(Enumerable.Repeat("<br onclick=a>", 100)));

        // Checking ten thousand findings against the schema would take seconds.
        using var plain = new HttpClient { BaseAddress = Client.BaseAddress };
        var answer = await plain.PostAsync($"api/sanitize?code={Uri.EscapeDataString(Service.Key ?? "")}", JsonOf(new { fields })).ReadAsync();

        Assert.DoesNotContain("onclick", answer["fields"]!.ToJsonString());
        Assert.Equal((10_020, "findings-not-listed"), (answer.List("findings").Count, answer.List("findings")[^1].Text("code")));
    }

    [Theory]
    [InlineData("", "safe", "<h1>Hi</h1>")]
    [InlineData("?policy=basic_html", "basic_html", "Hi")]
    [InlineData("?policy=none", "none", "<h1 onclick=\"go()\">Hi</h1>")]
    public async Task Sanitize_Policy_IsSafeUnlessAnotherIsNamed(string query, string policy, string expected)
    {
        var answer = await Client.PostAsync($"api/sanitize{query}", JsonOf(new { html = "<h1 onclick=\"go()\">Hi</h1>" })).ReadAsync();

        Assert.Equal((policy, expected), (answer.Text("policy"), answer.Text("html")));
        Assert.Equal(policy != "none", answer.List("findings").Any(finding => finding["rule"] is not null));
    }

    [Theory]
    [InlineData("types=gif", "gif")]
    [InlineData("types=gif&types=image/png", "png gif")]
    [InlineData("minBytes=2000", "png")]
    [InlineData("skip=.keep", "png")]
    [InlineData("svg=true", "png gif svg")]
    public async Task Sanitize_Selection_LeavesTheRestWithFindings(string query, string extracted)
    {
        var svg = TestImages.DataUri("""<svg xmlns="http://www.w3.org/2000/svg"/>"""u8.ToArray(), "image/svg+xml");
        var html = $"""{Img(NewImage(5000))}<p class="keep">{Img(TestImages.Gif())}</p><img src="{svg}">""";

        var answer = await Client.PostAsync($"api/sanitize?policy=none&baseUrl=/media&{query}", Html(html)).ReadAsync();

        Assert.Equal(extracted.Split(' '), answer.List("files").Select(file => file.Text("filename").Split('.')[1]));
        Assert.All(answer.List("files"), file => Assert.Equal($"/media/{file["filename"]}", file.Text("url")));
        Assert.Equal(3, answer.List("files").Count + answer.List("findings").Count);
    }

    [Theory]
    [InlineData("policy=../safe", "no policy")]
    [InlineData("policy=none&policy=safe", "more than once")]
    [InlineData("baseUrl=javascript:x", "base URL")]
    [InlineData("types=exe", "exe")]
    [InlineData("minBytes=-1", "minBytes")]
    [InlineData("skip=p[", "selector")]
    [InlineData("svg=perhaps", "svg")]
    public Task Sanitize_WrongParameter_IsRefusedByName(string query, string cause) =>
        Client.PostAsync($"api/sanitize?{query}", Html("<p>Hi</p>")).RefusedAsync(HttpStatusCode.BadRequest, cause);

    [Fact]
    public async Task Entity_DrupalRecord_ChangesOnlyItsImages()
    {
        var image = Img(NewImage());
        var entity = new { title = "A & B", body = new[] { new { value = $"<p onclick=go()>{image}", format = "full_html" } }, price = 1.50m };

        var answer = await Client.PostAsync("api/sanitize/entity?id=node/3", JsonOf(entity)).ReadAsync();

        var file = Assert.Single(answer.List("files"));
        Assert.Equal(("none", "A & B", "1.50"), (answer.Text("policy"), answer["entity"].Text("title"), answer["entity"]!["price"]!.ToJsonString()));
        Assert.StartsWith($"<p onclick=go()><img src=\"{file["url"]}\"", answer["entity"]!["body"]![0].Text("value"));
        Assert.Equal("node/3", Assert.Single(await UsageOfAsync(file)).Document);
    }

    [Fact]
    public async Task Entity_WithAPolicy_FiltersOnlyTheNamedFields()
    {
        var entity = new { title = "A & <b onclick=go()>", content = "<b onclick=go()>B</b>" };

        var answer = await Client.PostAsync("api/sanitize/entity?policy=safe&fields=content", JsonOf(entity)).ReadAsync();

        Assert.Equal((entity.title, "<b>B</b>"), (answer["entity"].Text("title"), answer["entity"].Text("content")));
    }

    [Fact]
    public async Task Entity_SerializedValueWithoutEntityAttributes_GetsItsUrlAndLength()
    {
        static string Serialized(string html) => $"a:1:{{i:0;s:{html.Length}:\"{html}\";}}";
        var entity = new { meta = Serialized(Img(NewImage())) };

        var answer = await Client.PostAsync("api/sanitize/entity?entityAttributes=false", JsonOf(entity)).ReadAsync();

        var file = Assert.Single(answer.List("files"));
        Assert.Equal(Serialized($"<img src=\"{file["url"]}\">"), answer["entity"].Text("meta"));
    }

    [Fact]
    public Task Entity_NestedWithoutEnd_IsRefused() => Client
        .PostAsync("api/sanitize/entity", Body([.. Enumerable.Repeat((byte)'[', 100_000), .. Enumerable.Repeat((byte)']', 100_000)], "application/json"))
        .RefusedAsync(HttpStatusCode.BadRequest, "entity");

    [Theory]
    [InlineData("null")]
    [InlineData("12")]
    [InlineData("\"text\"")]
    [InlineData("[{\"a\":[]},1e400]")]
    public async Task Entity_AnyJsonWithNoImage_ComesBackUnchanged(string json)
    {
        using var response = await Client.PostAsync("api/sanitize/entity", Body(System.Text.Encoding.UTF8.GetBytes(json), "application/vnd.api+json"));

        Assert.StartsWith($"{{\"entity\":{json},\"changed\":false,", await response.Content.ReadAsStringAsync());
    }
}
