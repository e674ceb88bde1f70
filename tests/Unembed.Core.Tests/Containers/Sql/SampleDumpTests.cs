using System.Text;
using System.Text.Json;
using Unembed.Core.Tests.Exports;
using Unembed.Core.Tests.Verification;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class SampleDumpTests
{
    private static readonly ExportRun Sql = new("site.sql");

    public static TheoryData<string> Names => [.. SampleDumps.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Dump_OfEachProgram_GivesTheSameImages(string name)
    {
        var dump = SampleDumps.Read(name);

        var result = await Sql.RunAsync(dump);

        Assert.Equal(File.ReadAllLines(Path.Combine(SampleDumps.Folder, "site.images.txt")), HashesIn(result));
        Assert.Equal(26, result.Documents);
        Assert.Single(result.Findings, finding => finding is { Code: "cache-table", Bytes: > 500 });
        Assert.Equal(result.Output, ExportRun.Gunzip((await Sql.RunAsync(ExportRun.Gzip(dump))).Output));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Dump_CutAfterEveryRow_GivesTheSameOutputAndPatch(string name)
    {
        var dump = SampleDumps.Read(name);

        Assert.True((await Sql.CutAsync(dump, 1)).Count > 20);
        Assert.Equal(
            (await MigratedDump.OfAsync(dump)).Fingerprint,
            (await MigratedDump.OfAsync(dump, batchBytes: 1)).Fingerprint);
    }

    [Theory]
    [InlineData("wordpress.mariadb.sql")]
    [InlineData("wordpress.phpmyadmin.sql")]
    public async Task Dump_OfWordPress_GivesItsImages(string name)
    {
        var folder = Repository.PathOf("../shared/dumps");
        Assert.SkipUnless(Directory.Exists(folder), "../shared/dumps is absent.");
        var expected = JsonElement.Parse(File.ReadAllBytes(Path.Combine(folder, "expected.json"))).GetProperty(name);

        var result = await Sql.RunAsync(File.ReadAllBytes(Path.Combine(folder, name)));

        Assert.Equal(List("extract").Order(), HashesIn(result).Except(List("optional")));

        string[] List(string key) => expected.GetProperty(key).Deserialize<string[]>()!;
    }

    [Theory]
    [InlineData("mysql", "node__body, entity_id 1, deleted 0, delta 0, langcode de | body_summary")]
    [InlineData("sqlite", "config, collection '', name block.block.shed | data/settings/body/value")]
    [InlineData("postgres", "teaser, id 1, row 23 | html")]
    public async Task Row_IsNamedByTableKeyAndColumn(string name, string expected) =>
        Assert.Contains(expected, (await Sql.RunAsync(SampleDumps.Read(name))).Usage);

    [Theory]
    [InlineData("mariadb", "teaser.html", 1)]
    [InlineData("postgres", "/node__body.body_summary", 1)]
    [InlineData("sqlite", "cache_render.data", 1)]
    [InlineData("mysql-hex-blob", "data", 3)]
    public async Task Field_SelectsColumns_AndCachesOnlyByTheirName(string name, string pattern, int images) =>
        Assert.Equal(
            images, HashesIn(await (Sql with { Fields = [pattern] }).RunAsync(SampleDumps.Read(name))).Count());

    /// <summary>Raise <c>UNEMBED_FUZZ_ROUNDS</c> to fuzz for longer.</summary>
    [Fact]
    public async Task Dump_DamagedAtRandom_ReadsTheSameCutOrWhole_AndIsVerified()
    {
        var problems = new List<string>();
        for (var seed = 0; seed < RandomExports.Rounds; seed++)
        {
            var random = new Random(seed);
            var dump = Damage(SampleDumps.Read(SampleDumps.Names[seed % SampleDumps.Names.Length]), random);
            var sql = Sql with { ReadBytes = random.Next(100, 9000) };

            var (whole, cut) =
                (await sql.RunAsync(dump), await sql.RunAsync(dump, await sql.CutAsync(dump, random.Next(1, 3000))));

            Assert.True(whole.Output.SequenceEqual(cut.Output), $"Seed {seed} differs when cut.");
            Assert.Equal(
                [$"seed {seed}: {whole.Documents}", .. whole.Report], [$"seed {seed}: {cut.Documents}", .. cut.Report]);
            Assert.Equal(
                dump.Length + whole.Outcomes.Sum(row => row.BytesAfter - row.BytesBefore), whole.Output.Length);
            Assert.True(
                dump.AsSpan().Count((byte)'\n') >= whole.Output.AsSpan().Count((byte)'\n'),
                $"Seed {seed} gained lines.");
            if (Proof.ProblemIn(sql.Name, dump, whole) is { } problem)
            {
                problems.Add($"Seed {seed}: {problem}");
            }

            if (seed % 10 == 0)
            {
                Assert.Equal(whole.Output, (await MigratedDump.OfAsync(dump)).Content);
            }
        }

        Assert.True(problems.Count == 0, string.Join('\n', problems));
    }

    private static IEnumerable<string> HashesIn(Rewritten result) => result.Outcomes
        .SelectMany(row => row.Fields)
        .SelectMany(field => field.Files)
        .Select(use => use.File.Sha256)
        .Distinct()
        .Order();

    private static byte[] Damage(byte[] dump, Random random)
    {
        string[] pieces =
        [
            "'", "\"", "`", "\\", "(", ")", ",", ";", "\n", "\r", "\t", "\0", "--", "/*", "*/", "/*!", "$$", "$a$",
            "0x", "X'", "E'", "[", "::", "\n\\.\n", "\\x", "\\u", "\nDELIMITER $$\n", "replace(", "unistr(", " BEGIN ",
            "; END;", "\nUSE a;\n", "\\connect a\n", "\nINSERT INTO t VALUES ", "\nCOPY t FROM stdin;\n",
            "\nCREATE TABLE t (", "\nSET NAMES latin1;\n", " PRIMARY KEY (", "\u00FF",
        ];
        var text = Encoding.Latin1.GetString(dump);
        for (var count = random.Next(1, 9); count > 0; count--)
        {
            var at = random.Next(text.Length + 1);
            at = random.Next(2) == 0 ? at : Math.Max(0, text.IndexOfAny(['\'', '(', ')', ';', '\n', '\\', ','], at));
            var end = Math.Min(text.Length, at + random.Next(1, random.Next(2) == 0 ? 3 : 300));
            text = random.Next(20) switch
            {
                0 => text[..at],
                1 => text[at..],
                < 7 => text[..at] + text[end..],
                < 9 => text.Insert(random.Next(text.Length + 1), text[at..end]),
                _ => text.Insert(at, pieces[random.Next(pieces.Length)]),
            };
        }

        return Encoding.Latin1.GetBytes(text);
    }
}
