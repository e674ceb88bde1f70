using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Policies;
using Unembed.Text;

namespace Unembed.Core.Tests.Extraction;

/// <summary>Each property holds for 600 generated documents, half of them damaged. <c>UNEMBED_FUZZ_SEEDS</c> asks for more.</summary>
public sealed partial class ExtractionPropertyTests
{
    internal static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("UNEMBED_FUZZ_SEEDS"), out var seeds) ? seeds : 600;

    [Fact]
    public Task Rewrite_AnyDocument_PuttingTheUrisBackGivesTheInput() => ForAllAsync(async input =>
    {
        var run = await RunAsync(input);

        var (output, restored, position) = (run.Result.ToArray(), new List<byte>(), 0);
        foreach (var edit in run.Result.Edits)
        {
            var kept = edit.Start - restored.Count;
            var (before, after) = (input[edit.Start..edit.End], Encoding.ASCII.GetString(output, position + kept, edit.Replacement.Length));
            Assert.Matches(UrlOrEntityAttribute(), after);
            Assert.True(
                !after.StartsWith('/') || (ValueFilter.MayEmbed(before, Escaping.None) && run.Store.ContentOf(after["/files/".Length..]).Length > 0));
            restored.AddRange([.. output.AsSpan(position, kept), .. before]);
            position += kept + after.Length;
        }

        Assert.Equal(input, restored.Concat(output[position..]));
        Assert.Equal(PlainParse.Outline(input), PlainParse.Outline(output));
    });

    [Fact]
    public Task Rewrite_AnyDocument_FindsTheReferencesThatAPlainParseFinds() => ForAllAsync(async input =>
    {
        var run = await RunAsync(input);

        var (before, after) = (PlainParse.Urls(input), PlainParse.Urls(run.Result.ToArray()));
        Assert.Equal(before.Count, after.Count);
        foreach (var (url, rewritten) in before.Zip(after))
        {
            // Spaces and lost schemes are the business of repairs. AngleSharp loses the semicolon of "&;", which browsers keep.
            if (!url.Trim().Contains(' ') && PlainParse.ImageAt(url) is { } image)
            {
                Assert.Equal(Extracted.UrlOf(image), rewritten);
            }
            else if (!url.AsSpan().ContainsAny(" #&") && url.StartsWith("data:", StringComparison.Ordinal))
            {
                Assert.Equal(url, rewritten);
            }
        }
    });

    [Theory]
    [InlineData("none")]
    [InlineData("safe")]
    [InlineData("basic_html")]
    public Task Rewrite_ItsOwnOutput_ChangesNothing(string policy) => ForAllAsync(async input =>
    {
        var first = await RunAsync(input, Policy.BuiltIn(policy));

        var second = await RunAsync(first.Result.ToArray(), Policy.BuiltIn(policy));

        Assert.Equal(first.Html, second.Html);
        Assert.Empty(second.Store.Records);
    });

    [Fact]
    public Task Policy_AnyDocument_MasksHideNothingAndOnlyNamedFilesAreStored() => ForAllAsync(async input =>
    {
        var run = await RunAsync(input, Policy.Safe);

        List<Finding> unmasked = [];
        Policy.Safe.Apply(run.Html, Limits.Default, unmasked);
        Assert.Empty(unmasked);
        Assert.DoesNotContain(PlainParse.Nodes(run.Result.ToArray()), node => node is IElement element && element.HasAttribute("onclick"));
        Assert.Equal(
            Uuid().Matches(run.Html).Select(match => match.Value).Distinct().Order(),
            run.Store.Records.Select(record => record.Uuid.ToString()).Order());
    });

    private static Task<Extracted> RunAsync(byte[] html, Policy? policy = null) =>
        Extracted.FromAsync(html, new() { Policy = policy }, TextEncodings.Utf8);

    private static async Task ForAllAsync(Func<byte[], Task> property)
    {
        List<(int Length, string Report)> failures = [];
        for (var seed = 0; seed < Seeds; seed++)
        {
            var input = DocumentGenerator.Generate(seed, damaged: seed % 2 == 1);
            if (await Record.ExceptionAsync(() => property(input)) is { } fault)
            {
                var shown =
                    LongWord().Replace(Encoding.UTF8.GetString(input), "…").Replace("\r", "\\r").Replace("\n", "\\n").Replace("\0", "\\0");
                failures.Add((shown.Length, $"Seed {seed}: {shown}\n{fault.Message}"));
            }
        }

        Assert.True(
            failures.Count == 0, $"{failures.Count} failed. The shortest:\n{string.Join('\n', failures.Order().Take(5).Select(failure => failure.Report))}");
    }

    [GeneratedRegex("""\A(/files/[-0-9a-f]{36}\.\w+|(=["']?)?([-0-9a-f]{36}|file)["']?|"""
        + """( data-entity-(uuid=(?<q>["']?)[-0-9a-f]{36}\k<q>|type=(?<q>["']?)file\k<q>))+)\z""")]
    private static partial Regex UrlOrEntityAttribute();

    [GeneratedRegex("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")]
    private static partial Regex Uuid();

    [GeneratedRegex("[A-Za-z0-9+/]{30,}")]
    private static partial Regex LongWord();
}
