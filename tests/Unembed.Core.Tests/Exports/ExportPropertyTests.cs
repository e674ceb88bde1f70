using System.Text;
using Unembed.Core.Tests.Verification;
using Unembed.Exports;

namespace Unembed.Core.Tests.Exports;

public sealed class ExportPropertyTests
{
    public static TheoryData<string> Formats { get; } = ["json", "jsonl", "csv", "tsv"];

    [Theory]
    [MemberData(nameof(Formats))]
    public Task ValidExport_HoweverItIsRead_ChangesExactlyAtItsImages(string format) => ForEachSeedAsync(async exports =>
    {
        var records = exports.Pick(1, 2, 12);
        var (template, quote) = exports.Template(format, records);

        var result = await new ExportRun($"a.{format}") { ReadBytes = exports.Pick(1, 13, 4096) }.RunAsync(template);

        Assert.Equal((Picture.Extracted(template, quote), records), (result.Text, result.Documents));
        Assert.Empty(result.Findings);
        Assert.Null(Proof.ProblemIn($"a.{format}", Encoding.UTF8.GetBytes(Picture.Embedded(template)), result));
    });

    [Theory]
    [MemberData(nameof(Formats))]
    public Task DamagedExport_WithNothingToExtract_IsCopiedExactly(string format) => ForEachSeedAsync(async exports =>
    {
        var export = exports.Encode(exports.Damage(Picture.Embedded(exports.Template(format, 8).Template)));
        var options = new UnembedOptions { Selection = new() { MinBytes = 1_000_000 }, Limits = new() { MaxRecordBytes = exports.Pick(1, 300, 99_999) } };

        var result = await new ExportRun($"a.{format}") { Options = options }.RunAsync(export);

        Assert.Equal(export, result.Output);
    });

    [Theory]
    [MemberData(nameof(Formats))]
    public Task Slices_OfAnyExport_JoinToTheWholeAndAreVerified(string format) => ForEachSeedAsync(async exports =>
    {
        var text = Picture.Embedded(exports.Template(format, 12).Template);
        var export = exports.Encode(exports.Pick(text, exports.Damage(text), exports.Damage(text)));
        var rewriting = new ExportRun($"a.{format}").With(new Limits { MaxRecordBytes = exports.Pick(300, 99_999) });
        var target = exports.Pick(1, 100, 700);

        var slices = await rewriting.CutAsync(export, target);
        var resumed = await rewriting.CutAsync(export, target, after: slices[0]);
        var (whole, joined) = (await rewriting.RunAsync(export), await rewriting.RunAsync(export, slices));

        Assert.Equal(whole.Output, joined.Output);
        Assert.Equal(string.Join('\n', whole.Report), string.Join('\n', joined.Report));
        Assert.Equal(whole.Documents, joined.Documents);
        Assert.Equal(slices[1..], resumed);
        Assert.Null(Proof.ProblemIn(rewriting.Name, export, joined));
    });

    [Theory]
    [InlineData("a.jsonl")]
    [InlineData("a.csv")]
    public async Task Site_LargerThanEveryBuffer_IsCutNearTheTargetAndJoinsToTheWhole(string name)
    {
        var (stream, site, size) = (new MemoryStream(), new SiteGenerator { ImageBytes = 200_000 }, SiteSize.OfBytes(8_000_000));
        var totals = name == "a.csv" ? site.WriteCsv(stream, size) : site.WriteJsonLines(stream, size);
        var (export, rewriting) = (stream.ToArray(), new ExportRun(name));

        var slices = await rewriting.CutAsync(export, 500_000);
        var (whole, joined) = (await rewriting.RunAsync(export), await rewriting.RunAsync(export, slices));

        Assert.InRange(slices.Count, 4, 17);
        Assert.All(slices[..^1], slice => Assert.True(slice.Length >= 500_000));
        Assert.Equal(whole.Text, joined.Text);
        Assert.Equal(whole.Report, joined.Report);
        Assert.Equal(totals.Documents, joined.Documents);
        Assert.Null(Proof.ProblemIn(name, export, joined));
    }

    [Theory]
    [InlineData("a.jsonl", "[\n{\"a\":1},\n{\"a\":2}\n]", false)]
    [InlineData("a.jsonl", "{}\n{}\n", true)]
    [InlineData("a.csv.gz", "a\nb\n", true)]
    [InlineData("a.html", "a\nb\n", false)]
    public async Task Export_WithoutPlainRows_IsOneSlice(string name, string text, bool isGzip)
    {
        var export = Encoding.UTF8.GetBytes(text);
        export = isGzip ? ExportRun.Gzip(export) : export;

        Assert.Equal([ExportSlice.Whole(name, export.Length)], await new ExportRun(name).CutAsync(export, targetBytes: 1));
    }

    private static async Task ForEachSeedAsync(Func<RandomExports, Task> check)
    {
        for (var seed = 0; seed < RandomExports.Rounds; seed++)
        {
            if (await Record.ExceptionAsync(() => check(new RandomExports(new Random(seed)))) is { } failure)
            {
                Assert.Fail($"Seed {seed}: {failure}");
            }
        }
    }
}
