using System.Text;
using Unembed.Exports;
using Unembed.Fields;

namespace Unembed.Core.Tests.Exports;

public sealed class EntityTests
{
    private readonly ExportRewriter rewriter = new(new MemoryFileStore(), new UnembedOptions(), FieldPatterns.None);

    [Theory]
    [InlineData("""{"data":{"type":"node--page","id":"u","attributes":{"body":{"value":"@URI"}}}}""", "node--page u", "body.value")]
    [InlineData("""{"post":{"id":3,"html":"@URI"}}""", "id 3", "html")]
    [InlineData("""[{"html":"@URI"}]""", null, "/0/html")]
    public async Task Entity_WithAnImage_IsRewrittenAndNamed(string template, string? name, string field)
    {
        var result = await rewriter.RewriteEntityAsync(Encoding.UTF8.GetBytes($"\uFEFF {Picture.Embedded(template)}\n"), default);

        Assert.Equal(Picture.Extracted(template, ""), Encoding.UTF8.GetString(result.Json.Span));
        Assert.Equal((true, name, field), (result.Changed, result.Name, result.Usage("x").Single().Field));
    }

    [Fact]
    public async Task Entity_WithNoImage_ComesBackAsItWas()
    {
        byte[] json = [.. """{ "a": "\u00e9 <b>", "b": 1.0 }"""u8];

        var result = await rewriter.RewriteEntityAsync(json, default);

        Assert.Equal(json, result.Json.ToArray());
        Assert.False(result.Changed);
    }

    [Theory]
    [InlineData("", "ends at its start")]
    [InlineData("{\"a\":1,}", "a comma too many after 7 bytes")]
    [InlineData("{} {}", "unexpected '{' after 3 bytes")]
    [InlineData("// note\n{}", "a comment at its start")]
    [InlineData("\"a\nb\"", "a line break")]
    [InlineData("\"é\"", "not in UTF-8")]
    public async Task Entity_NotJson_IsRefusedWithTheCause(string json, string cause)
    {
        var error = await Assert.ThrowsAsync<FormatException>(() => rewriter.RewriteEntityAsync(Encoding.Latin1.GetBytes(json), default));

        Assert.Contains(cause, error.Message);
    }
}
