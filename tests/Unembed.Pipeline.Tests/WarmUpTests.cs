using System.Text.Json.Nodes;

namespace Unembed.Pipeline.Tests;

public sealed class WarmUpTests
{
    [Fact]
    public async Task Answer_ItsPage_TakesThePathOfARequestWithAnImage()
    {
        using var answer = new MemoryStream();

        await WarmUp.AnswerAsync(answer);

        Assert.Single(JsonNode.Parse(answer.ToArray())!["files"]!.AsArray());
    }
}
