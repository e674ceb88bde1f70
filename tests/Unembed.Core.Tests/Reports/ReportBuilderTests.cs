using System.Text.Json;
using Unembed.Exports;
using Unembed.Files;
using Unembed.Reports;
using Unembed.Rewriting;
using static Unembed.Core.Tests.Reports.Outcomes;

namespace Unembed.Core.Tests.Reports;

public sealed class ReportBuilderTests
{
    private static readonly byte[] Photo = TestImages.Jpeg(size: 20_000);
    private static readonly byte[] Icon = TestImages.Png();

    [Fact]
    public async Task Finish_RepeatedImagesAndACutExport_CountsEachOnce()
    {
        var (report, _, _, _) = await ReportAsync(
            [With("one", 900, Use(Icon, 2)), With("two", 5000, Use(Photo), Use(Icon))],
            new("a.json", true, 10, 6000, 300),
            new("a.json", true, 5, 1000, 1000),
            new("b.pdf", false, 0, 50, 50));

        var expected = new ReportTotals
        {
            Exports = 2,
            NotSearched = 1,
            Documents = 15,
            Changed = 2,
            Images = 4,
            Files = 2,
            BytesBefore = 7050,
            BytesAfter = 1350,
            FileBytes = Photo.Length + Icon.Length,
            DuplicateBytes = 2 * Icon.Length,
        };
        Assert.Equal(expected, report.Totals);
        Assert.Equal(2, report.Totals.Duplicates);
        Assert.Equal([new("jpg", 1, Photo.Length), new FileGroup("png", 1, Icon.Length)], report.ByType);
        Assert.Equal([1, 0, 1, 0, 0, 0], report.BySize.Select(size => size.Files));
        Assert.Equal([("two", 1), ("one", 3L)], report.LargestFiles.Select(file => (file.Document, file.Images)));
        Assert.Equal(["b.pdf"], report.NotSearched);
    }

    [Fact]
    public async Task Add_ComputedField_ListsItsFileButNoUsage()
    {
        var (icon, photo) = (Use(Icon, 2), Use(Photo));
        FieldOutcome[] fields = [new("value", true, [icon], []), new("processed", false, [icon, photo], [])];
        var written = await ReportAsync([With("node 1", 900) with { Fields = fields }]);

        var lines = written.Files.TrimEnd('\n').Split('\n');
        Assert.Equal([icon.File, photo.File], lines.Select(line => JsonSerializer.Deserialize<FileRecord>(line, StoredJson.Compact)));
        Assert.EndsWith($$""","url":"{{icon.Url}}"}""", lines[0]);
        Assert.Equal(
            new UsageRecord(icon.File.Uuid, "node 1", "value", 2), JsonSerializer.Deserialize<UsageRecord>(written.Usage, StoredJson.Compact));
    }

    [Fact]
    public async Task Finish_AttachmentUnderSeveralNames_HasOneRecordWithTheSameNameInAnyOrder()
    {
        var pdf = Use(Icon).File with { Filemime = "application/pdf" };
        string?[] names = [null, "b.pdf", "a.pdf", "c.pdf"];
        var documents = names.Select(name => With("node", 9, new FileUse(pdf with { Download = name }, "/a", 1)));

        foreach (var order in new[] { documents, documents.Reverse() })
        {
            var files = (await ReportAsync(order)).Files;
            Assert.Equal(
                pdf with { Download = "a.pdf" }, JsonSerializer.Deserialize<FileRecord>(files, StoredJson.Compact));
        }
    }

    [Fact]
    public async Task Finish_ManyDocuments_KeepsTheHeaviestAndOfEqualsTheFirst()
    {
        var random = new Random(1);
        var documents = Enumerable.Range(0, 500).Select(i => With($"node {i}", random.Next(100))).ToList();
        var (report, _, _, _) = await ReportAsync(documents);
        Assert.Equal(
            documents.OrderByDescending(document => document.BytesBefore).Take(10).Select(document => document.Document),
            report.HeaviestDocuments.Select(document => document.Document));
    }

    [Fact]
    public async Task Finish_Findings_AreTotalledByCodeAndRule()
    {
        Finding cut = new("truncated", "Cut.", "/img", 1), font = new("unwrapped", "Gone.", "/font", 2) { Rule = "font" };
        var failed = With("three", new Finding("malformed", "Not JSON.", null, 7)) with { Status = DocumentStatus.Failed };
        var (report, _, _, _) = await ReportAsync([With("one", cut, font with { Rule = "u" }, font), With("two", font), failed]);

        Assert.Equal(
            [("unwrapped", 3, 2), ("malformed", 1, 1), ("truncated", 1L, 1L)],
            report.Findings.Select(group => (group.Code, group.Count, group.Documents)));
        Assert.Equal([("font", 2), ("u", 1L)], report.Findings[0].Rules.Select(rule => (rule.Rule, rule.Count)));
        Assert.Equal([new PlacedFinding("three", "body", 7, null, "Not JSON.")], report.Failures);
        Assert.Equal((5, 3, 1), (report.Totals.Findings, report.Totals.PolicyChanges, report.Totals.Failed));
    }

    [Fact]
    public async Task WriteTo_Report_ReadsBackTheSame()
    {
        var (report, _, _, _) = await ReportAsync([With("é", 9, Use(Icon)), With("b", new Finding("a", "b", null, 1) { Rule = "c" })]);
        using MemoryStream first = new(), second = new();
        await (report with { Run = Run with { State = RunState.Cancelled } }).WriteToAsync(first, default);
        first.Position = 0;
        await (await MigrationReport.ReadAsync(first, default)).WriteToAsync(second, default);

        Assert.Equal(TextOf(first), TextOf(second));
        Assert.StartsWith("{\n  \"formatVersion\": 1,", TextOf(first));
        Assert.Contains("\"state\": \"cancelled\"", TextOf(first));
    }

    [Theory]
    [InlineData("café - 1", "café - 1")]
    [InlineData("a, \"b\"\nc", "\"a, \"\"b\"\"\nc\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+1", "'+1")]
    [InlineData("-1", "'-1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("  =1", "'  =1")]
    [InlineData("＝1", "'＝1")]
    [InlineData("\ta", "\"'\ta\"")]
    [InlineData("\r=1", "\"'\r'=1\"")]
    [InlineData("a;=1", "\"a;'=1\"")]
    public async Task Add_Finding_IsARowOfTextCells(string text, string cell)
    {
        FieldOutcome field = new(text, true, [], [new Finding("code", text, text, 3) { Rule = text, Bytes = 1200 }]);
        var written = await ReportAsync([new DocumentOutcome(text, text, 1, 1, DocumentStatus.Unchanged, [field])]);
        Assert.Equal(
            $"\uFEFFcode,export,document,field,line,path,rule,message,bytes\r\n"
                + $"code,{cell},{cell},{cell},3,{cell},{cell},{cell},1200\r\n",
            written.Findings);
    }

    [Theory]
    [InlineData(999, "999 B")]
    [InlineData(1000, "1.0 kB")]
    [InlineData(99_960, "100 kB")]
    [InlineData(999_600, "1.0 MB")]
    [InlineData(4_320_000_000, "4.3 GB")]
    public void Bytes_AnySize_HasAtMostThreeDigits(long bytes, string text) => Assert.Equal(text, Wording.Bytes(bytes));
}
