using System.Text;
using System.Text.RegularExpressions;
using Unembed.Core.Tests.Exports;
using Unembed.Core.Tests.Verification;
using static Unembed.Core.Tests.Reports.Outcomes;
using static Unembed.Core.Tests.Verification.SampleExports;

namespace Unembed.Core.Tests.Layers;

/// <summary>
/// Wraps random HTML in random stacks of layers, and lets the programs that wrote them read the output.
/// <c>UNEMBED_FUZZ_ROUNDS</c> asks for more rounds.
/// </summary>
public sealed partial class StackPropertyTests
{
    private static readonly byte[][] Images = [TestImages.Png(1), TestImages.Jpeg(2), TestImages.Gif(3)];

    private static readonly string[] Places =
    [
        "<img src=\"{0}\">", "<img alt='a > b' src='{0}' />", "<img src={0} alt=x>", "<img\nsrc=\"{0}\" alt=\"\">",
        "<img alt=\"it's\" src='{0}'>", "<p style=\"background:url('{0}')\">a</p>", "<a href=\"{0}\">é</a>",
    ];

    private static readonly string[] Prose =
    [
        "", "<p>It's \"ripe\"</p>", "<p>Grüße 😀</p>\n", "<p>C:\\new\\table</p>", "<p>a &amp; b &lt;i&gt;</p>",
        "<p>x[y[0]]> 1; # a: b</p>", "<p>s:1:\"a\"; {\"b\":1}</p>", "<ul>\n\t<li>a, b</li>\n</ul>",
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Migrate_AnyStack_LeavesEveryLevelReadable(bool withPhp)
    {
        using var php = withPhp ? PhpProcess.TryStart() : null;
        Assert.SkipWhen(withPhp && php is null, "PHP is not installed.");
        var random = new Random(withPhp ? 1 : 2);
        Wrapper[] known = php is null ? Wrapper.Known : [.. Wrapper.Known, .. Wrapper.Of(php), .. Wrapper.Of(php)];
        var samples = Enumerable.Range(0, 2 * RandomExports.Rounds)
            .Select(round => Sample.Random(round, random, known))
            .OfType<Sample>()
            .ToList();

        using var folder = await MigratedFolder.OfAsync(
            samples.Select(sample => (sample.Name, Encoding.UTF8.GetBytes(sample.Export))));

        var verdict = folder.Verify();
        var problems = verdict.Problems.Select(problem => (problem.Path, problem.Message))
            .Concat(verdict.Omissions!.Select(omission => (omission.Path, Message: "Not reported.")))
            .ToLookup(found => Path.GetFileName(found.Path), found => found.Message);
        var faults = samples.OrderBy(sample => sample.Stack.Length).ThenBy(sample => sample.Html.Length)
            .Select(sample => (sample, Fault: FaultIn(sample, folder) ?? problems[sample.Name].FirstOrDefault()))
            .Where(found => found.Fault is not null)
            .Select(found => $"{found.Fault} {found.sample}")
            .ToList();
        Assert.True(faults.Count == 0, $"{faults.Count} of {samples.Count} failed:\n{string.Join('\n', faults)}");
        Assert.InRange(samples.Count, RandomExports.Rounds, int.MaxValue);
    }

    private static string? FaultIn(Sample sample, MigratedFolder folder)
    {
        var text = Encoding.UTF8.GetString(folder.Read("out/content/" + sample.Name));
        foreach (var wrapper in sample.Stack)
        {
            if (Record.Exception(() => text = wrapper.Unwrap(text)) is not null)
            {
                return $"Broken at {wrapper.Name}.";
            }
        }

        var restored = Images.Aggregate(
            EntityAttributes().Replace(text, ""),
            (html, image) => html.Replace(
                "/files/" + Use(image).File.Filename, TestImages.DataUri(image), StringComparison.Ordinal));
        return restored != sample.Html ? "Changed."
            : sample.IsKnown && text.Contains("base64", StringComparison.Ordinal) ? "Left."
            : null;
    }

    [GeneratedRegex(""" data-entity-uuid=(["']?)[0-9a-f-]{36}\1 data-entity-type=\1file\1""")]
    private static partial Regex EntityAttributes();

    [GeneratedRegex("base64,[A-Za-z0-9+/=]+")]
    private static partial Regex Payload();

    /// <summary>Some HTML in an export, within a stack of wrappers that is given from the outside in.</summary>
    private sealed record Sample(string Name, Wrapper[] Stack, string Html, string Export)
    {
        public bool IsKnown =>
            !Stack.Intersect(Wrapper.Unknown).Any() && !Stack.Zip(Stack.Skip(1), IsHidden).Contains(true);

        /// <returns><see langword="null"/> where a wrapper cannot hold its text, as XML cannot hold NUL.</returns>
        public static Sample? Random(int round, Random random, Wrapper[] known)
        {
            var layers = Enumerable.Range(0, random.Next(6))
                .Select(_ => Pick(random, random.Next(8) == 0 ? Wrapper.Unknown : known));
            Wrapper[] stack = [Pick(random, Wrapper.Exports), .. layers];
            var html = string.Concat(Enumerable.Range(0, random.Next(1, 3)).Select(_ => Pick(random, Prose)
                + string.Format(null, Pick(random, Places), TestImages.DataUri(Pick(random, Images)))));

            // Within a wrapper that is not opened, escapes can hide that a value is binary. Nothing could tell.
            if (stack.Where(Wrapper.Unknown.Contains).Skip(1).Any(wrapper => wrapper.Name == "binary"))
            {
                return null;
            }

            var text = html;
            foreach (var wrapper in stack.Reverse())
            {
                var inner = text;
                if (Record.Exception(() => Assert.Equal(inner, wrapper.Unwrap(text = wrapper.Wrap(inner)))) is not null)
                {
                    return null;
                }
            }

            return new Sample($"{round}-{stack[0].Name}", stack, html, text);
        }

        /// <summary>Escaped YAML is often still YAML, and slashes do not show where there are no quotes.</summary>
        private static bool IsHidden(Wrapper outer, Wrapper inner) =>
            (outer.Name, inner.Name) is ("addslashes", "entities")
            || (outer.Name is "entities" or "addslashes" && inner.Name.StartsWith("yaml", StringComparison.Ordinal));

        public override string ToString() =>
            $"{Name} {string.Join(' ', Stack.Skip(1).Select(wrapper => wrapper.Name))}: "
            + Payload().Replace(Html, "…").ReplaceLineEndings(@"\n");
    }
}
