using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Core.Tests.Verification;

namespace Unembed.Core.Tests.Exports;

/// <summary>Damages the cases at random. UNEMBED_FUZZ_ROUNDS makes the search longer.</summary>
public sealed partial class FormatFuzzTests
{
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("UNEMBED_FUZZ_ROUNDS") ?? "300", CultureInfo.InvariantCulture);

    private static readonly string[] Splinters =
    [
        .. "\"'\\<>&;:,{}[]()`|#!*-= \t\n\r\0\u00E9\u00FF".Select(character => $"{character}"),
        "\\\"", "\\\\", "\\n", "\\u00", "\"\"", "&quot;", "&#", "s:1:\"", "a:1:{", "i:0;", "s:2147483647:\"", "C:1:\"a\":9:{", "<![CDATA[", "]]>",
        "<!--", "-->", "<?", "<!DOCTYPE [", "</item>", "<a>", "```\n", "\n    ", "\n> ", "\n---\n", "![", "]: ", "[img]", "url(", "&a ", "*a", "? ", ">-\n",
    ];

    [Theory]
    [InlineData("layers/*json*")]
    [InlineData("layers/serialized*")]
    [InlineData("layers/*")]
    [InlineData("documents/xml*")]
    [InlineData("*/yaml*")]
    [InlineData("documents/markdown*")]
    [InlineData("documents/*")]
    public async Task Rewrite_DamagedCase_IsVerified(string cases)
    {
        var root = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/cases/exports");
        var seeds = Directory.GetDirectories(root, cases.Split('/')[0])
            .SelectMany(kind => Directory.GetDirectories(kind, cases.Split('/')[1]))
            .SelectMany(folder => Directory.GetFiles(Path.Combine(folder, "in")))
            .Order(StringComparer.Ordinal)
            .Select(path => (Name: Path.GetFileName(path), Text: File.ReadAllText(path, Encoding.Latin1)))
            .ToArray();
        var changed = 0;
        var faults = new List<string>();
        for (var round = 0; round < Rounds; round++)
        {
            var random = new Random(round);
            var (name, text) = seeds[random.Next(seeds.Length)];
            var input = Enumerable.Range(0, random.Next(1, 5)).Aggregate(text, (damaged, _) => Damage(damaged, random));

            var export = Encoding.Latin1.GetBytes(input);
            var run = new ExportRun(name).RunAsync(export);
            var error = await Record.ExceptionAsync(() => run);

            Assert.True(error is null, $"Round {round}: {input}\n{error}");
            var output = Encoding.Latin1.GetString((await run).Output);
            if (output != input && Proof.ProblemIn(name, export, await run) is { } problem)
            {
                faults.Add(LongWord().Replace($"Round {round}: {problem}\n{input}\n{output}", "…"));
            }

            changed += output == input ? 0 : 1;
        }

        Assert.True(faults.Count == 0, $"{faults.Count} failed:\n{string.Join('\n', faults.Take(10))}");
        Assert.InRange(changed, Rounds / 20, Rounds);
    }

    private static string Damage(string text, Random random)
    {
        // Most damage within a payload only makes it stay.
        var at = random.Next(text.Length + 1);
        var payload = LongWord().Matches(text).FirstOrDefault(word => at > word.Index && at < word.Index + word.Length);
        at = payload is null || random.Next(8) == 0 ? at : random.Next(payload.Index + 1);
        var length = Math.Min(random.Next(1, random.Next(4) == 0 ? 300 : 6), text.Length - at);
        return random.Next(5) switch
        {
            0 => text.Remove(at, length),
            1 => text.Insert(random.Next(text.Length + 1), text.Substring(at, length)),
            _ => text.Insert(at, Splinters[random.Next(Splinters.Length)]),
        };
    }

    [GeneratedRegex("[A-Za-z0-9+/]{60,}")]
    private static partial Regex LongWord();
}
