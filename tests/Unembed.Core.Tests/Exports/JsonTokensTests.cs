using System.Text;
using System.Text.Json;
using Unembed.Layers.Json;

namespace Unembed.Core.Tests.Exports;

/// <summary>Holds the fast reader against <see cref="Utf8JsonReader"/>.</summary>
public sealed class JsonTokensTests
{
    private static readonly string[] Parts =
    [
        "{", "}", "[", "]", ",", ":", " ", "\n", "\"", "\"a\"", "\"a\":", "\\", "\\u", "\\n", "00e9", "\t", "é",
        "0", "1", "-", "+", ".", "e", "E", "true", "false", "null", "nul", "/",
    ];

    [Fact]
    public void Text_OfRandomParts_GivesTheSameTokensOrTheSameRefusal()
    {
        var random = new Random(1);
        for (var round = 0; round < 20 * RandomExports.Rounds; round++)
        {
            var parts = string.Concat(random.GetItems(Parts, random.Next(5)));
            AssertSame((round % 4) switch { 0 => parts, 1 => $"[{parts}]", 2 => $"{{\"a\":{parts}}}", _ => $"\"{parts}\"" });
        }
    }

    [Fact]
    public void Export_WholeOrDamaged_GivesTheSameTokensOrTheSameRefusal()
    {
        var exports = new RandomExports(new Random(2));
        for (var round = 0; round < RandomExports.Rounds; round++)
        {
            var json = exports.Template("json", records: 3).Template;
            AssertSame(json);
            AssertSame(exports.Damage(json));
        }
    }

    [Fact]
    public void Beginning_OfValidJson_IsAFaultOnlyIfNothingFollows()
    {
        var json = """{ "a\u00e9" : [-1.5e+3, 0, true, false, null, "\"x\\"], "b": {} }"""u8;
        for (var length = 0; length < json.Length; length++)
        {
            var tokens = new JsonTokens(json[..length], isWhole: false);
            while (tokens.Read())
            {
                Assert.True(tokens.Type != JsonTokenType.Number || json[tokens.Consumed] == ',');
            }

            Assert.Null(tokens.Fault);
            Assert.Null(Actual(json[..length]));
        }
    }

    private static void AssertSame(string text)
    {
        var json = Encoding.UTF8.GetBytes(text);
        Assert.True(Expected(json) == Actual(json), text);
    }

    private static string? Actual(ReadOnlySpan<byte> json)
    {
        var found = new StringBuilder();
        var tokens = new JsonTokens(json);
        while (tokens.Read())
        {
            found.Append(Describe(tokens.Type, tokens.Depth, tokens.Value));
        }

        return tokens.Fault is null ? found.ToString() : null;
    }

    private static string? Expected(ReadOnlySpan<byte> json)
    {
        var found = new StringBuilder();
        var reader = new Utf8JsonReader(json);
        try
        {
            while (reader.Read())
            {
                found.Append(Describe(reader.TokenType, reader.CurrentDepth, reader.ValueSpan));
            }

            return found.ToString();
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string Describe(JsonTokenType type, int depth, ReadOnlySpan<byte> value) =>
        $"{type} {depth} {Encoding.UTF8.GetString(value)}\n";
}
