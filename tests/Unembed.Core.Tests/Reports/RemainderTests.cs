using System.Text;
using Unembed.Migrations;
using Unembed.Reports;
using static Unembed.Core.Tests.Reports.Outcomes;

namespace Unembed.Core.Tests.Reports;

public sealed class RemainderTests
{
    [Fact]
    public async Task Finish_FindingsWithSizes_AreSummedByReasonWithTheOptionForEach()
    {
        var (report, _, _, _) = await ReportAsync(
        [
            With("one", Left("type-not-selected", 2000, "pdf"), Left("type-not-selected", 300, "woff2")),
            With("two", Left("type-not-selected", 100, "pdf"), Left("type-not-selected", 400, "ttf")),
            With("three", Left("code-left-inline", 90, "script"), Left("new-code", 5), Left("mislabelled", null)),
            With("four", Left("svg-left-inline", 20, "svg"), Left("svg-left-inline", 10)),
        ]);

        Assert.Equal(2925, report.Totals.RemainingBytes);
        Assert.Equal(
            [
                new("type-not-selected", 2100, "of PDFs", "add --types documents,images"),
                new("type-not-selected", 700, "of fonts", "add --types fonts,images"),
                new("code-left-inline", 90, "of scripts, which never become files", null),
                new("svg-left-inline", 20, "of SVG", "add --svg"),
                new("svg-left-inline", 10, "of SVG that would not be safe or whole as a file", null),
                new Remainder("new-code", 5, "with the finding new-code", null),
            ],
            report.Remaining);
    }

    [Fact]
    public void Remainders_AfterARunWithTypes_AdviseToKeepThose()
    {
        var tally = new RemainderTally();
        tally.Add(Left("type-not-selected", 1, "gif"));
        Assert.Equal("add --types gif,png,fonts", Assert.Single(tally.Remainders(["png", "fonts"])).Advice);
    }

    [Fact]
    public async Task Read_ReportOfTheFirstRelease_HasItsFiguresAndNoRemainder()
    {
        var path = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/released-report/report.json");
        await using var json = File.OpenRead(path);

        var report = await MigrationReport.ReadAsync(json, default);

        Assert.Equal((7, 6, 0), (report.Totals.Images, report.Totals.Files, report.Totals.RemainingBytes));
        Assert.Empty(report.Remaining);
        Assert.Empty(report.Run.Types);
    }

    [Theory]
    [InlineData("", null, null)]
    [InlineData(""","bytes":12,"kind":"pdf" """, 12L, "pdf")]
    public async Task Read_JournalWithOrWithoutSizes_GivesItsFindings(string members, long? bytes, string? kind)
    {
        var line = $$$"""
            {"document":{"export":"a.html","document":"a.html","bytesBefore":9,"bytesAfter":9,"status":"unchanged",
            "fields":[{"field":"","countsAsUsage":true,"files":[],
            "findings":[{"code":"truncated","message":"Stays.","line":1{{{members}}} }]}]}}
            """;

        var entry = await Journal.ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes(line)), default).SingleAsync();

        Assert.Equal([Left("truncated", bytes, kind)], entry.Document!.Fields[0].Findings);
    }

    private static Finding Left(string code, long? bytes, string? kind = null) =>
        new(code, "Stays.", null, 1) { Bytes = bytes, Kind = kind };
}
