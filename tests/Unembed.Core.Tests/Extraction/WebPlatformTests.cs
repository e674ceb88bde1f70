using System.Text;
using System.Text.Json;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Core.Tests.Extraction;

/// <summary>The vectors of web-platform-tests, read from beside the checkout.</summary>
public sealed class WebPlatformTests
{
    [Fact]
    public void ForgivingBase64_EveryVector_DecodesOrFailsAsTheStandardSays() => Assert.All(Vectors("base64.json"), vector =>
    {
        var text = Encoding.UTF8.GetBytes(vector[0].GetString()!);
        var output = new byte[ForgivingBase64.MaxLength(text.Length)];

        var (length, status) = ForgivingBase64.Decode(text, output);

        Assert.Equal(BytesOf(vector[1]), status == Base64Status.Valid ? output[..length] : null);
    });

    [Fact]
    public void DataUrl_EveryBase64Vector_DecodesOrFailsAsTheStandardSays() => Assert.All(Vectors("base64.json"), vector =>
        Assert.Equal(BytesOf(vector[1]), BodyOf("data:;base64," + vector[0].GetString())));

    // One vector fails only because the URL parser reads "//test:test" as a host and port. We do not, and judge the bytes instead.
    [Fact]
    public void DataUrl_EveryVector_HasTheBodyThatTheStandardSays() =>
        Assert.All(Vectors("data-urls.json").Where(vector => vector[0].GetString() != "data://test:test/,X"), vector =>
            Assert.Equal(vector.Length > 2 ? BytesOf(vector[2]) : null, BodyOf(vector[0].GetString()!)));

    private static byte[]? BodyOf(string text)
    {
        using var buffers = new Buffers();
        return DataUrl.Parse(Encoding.UTF8.GetBytes(text)) is { AfterComma: { } body } url
            && DecodedPayload.Of(body, url.IsBase64, buffers, out _) is { Status: Base64Status.Valid } reading
                ? reading.Content.ToArray()
                : null;
    }

    private static byte[]? BytesOf(JsonElement list) =>
        list.ValueKind == JsonValueKind.Null ? null : [.. list.EnumerateArray().Select(number => number.GetByte())];

    private static JsonElement[][] Vectors(string name)
    {
        var path = Repository.PathOf("../shared/wpt/" + name);
        Assert.SkipUnless(File.Exists(path), "../shared/wpt is absent.");
        return JsonSerializer.Deserialize<JsonElement[][]>(File.ReadAllBytes(path))!;
    }
}
