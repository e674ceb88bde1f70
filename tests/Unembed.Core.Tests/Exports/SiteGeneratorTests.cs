namespace Unembed.Core.Tests.Exports;

public sealed class SiteGeneratorTests
{
    private static readonly SiteGenerator Site = new(Seed: 7) { ImageBytes = 2000 };

    [Theory]
    [InlineData("site.jsonl")]
    [InlineData("site.csv")]
    public async Task Export_Migrated_GivesThePromisedTotals(string name)
    {
        using var export = new MemoryStream();
        var size = SiteSize.OfDocuments(400);
        var totals = name == "site.csv" ? Site.WriteCsv(export, size) : Site.WriteJsonLines(export, size);

        var result = await new ExportRun(name).RunAsync(export.ToArray());

        var images = result.Outcomes.SelectMany(outcome => outcome.Usage()).Sum(use => use.Count);
        Assert.Equal(totals, new SiteTotals(result.Documents, result.Outcomes.Count, images, result.Files.Records.Count, export.Length));
        Assert.Empty(result.Findings);
        Assert.InRange(totals.DocumentsWithImages, 20, 60);
        Assert.InRange(totals.Files, 1, totals.Images - 1);
    }

    [Fact]
    public void Export_OfFewerBytes_IsTheBeginningOfALargerOne()
    {
        var (small, large) = (new MemoryStream(), new MemoryStream());

        Site.WriteJsonLines(small, SiteSize.OfBytes(100_000));
        Site.WriteJsonLines(large, SiteSize.OfBytes(200_000));

        Assert.InRange(small.Length, 100_000, 160_000);
        Assert.Equal(small.ToArray(), large.ToArray()[..(int)small.Length]);
    }

    [Fact]
    public void HtmlFolder_OfDocuments_HasAPageForEach()
    {
        using var scratch = new ScratchFolder();

        var totals = Site.WriteHtmlFolder(scratch.Root, SiteSize.OfDocuments(30));

        var pages = new DirectoryInfo(scratch.Root).GetFiles("*.html", SearchOption.AllDirectories);
        Assert.Equal((30, totals.Bytes), (pages.Length, pages.Sum(page => page.Length)));
    }
}
