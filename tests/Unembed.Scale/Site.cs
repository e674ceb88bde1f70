using System.Text.Json;
using Unembed.Reports;
using Unembed.Testing;

namespace Unembed.Scale;

/// <summary>A generated site on disk, kept between runs, which knows what a migration of it must find.</summary>
internal sealed record Site(string Format, string Folder, SiteTotals Totals)
{
    /// <summary>The site's export, where it has only one.</summary>
    public string Export => Directory.GetFiles(Folder).Single();

    public static Site JsonLines(SiteSize size) =>
        OneFile("JSON Lines", "nodes.jsonl", size, new SiteGenerator().WriteJsonLines);

    public static Site Csv(SiteSize size) => OneFile("CSV", "node__body.csv", size, new SiteGenerator().WriteCsv);

    public static Site WordPress(SiteSize size) => OneFile("WordPress dump", "site.sql", size, WordPressDump.Write);

    public static Site Pages(SiteSize size) =>
        Kept("HTML files", size, folder => new SiteGenerator().WriteHtmlFolder(folder, size));

    /// <summary>Pages of 2.7 MB, each with five PNGs of its own.</summary>
    public static Site PhotoPages(int count) => Kept("Photo pages", SiteSize.OfDocuments(count), folder =>
    {
        var bytes = 0L;
        for (var page = 0; page < count; page++)
        {
            var path = Path.Combine(folder, $"page-{page}.html");
            File.WriteAllText(path, string.Concat(Enumerable.Range(5 * page, 5).Select(seed =>
                TestDocuments.Article(3_000, seed)
                + $"<img src=\"{TestImages.DataUri(TestImages.Png(seed, 403_000))}\">\n")));
            bytes += new FileInfo(path).Length;
        }

        return new SiteTotals(count, count, 5 * count, 5 * count, bytes);
    });

    public Site Gzipped() => Kept($"Gzipped {Format}", SiteSize.OfBytes(Totals.Bytes), folder =>
    {
        var command = $"gzip < {Shell.Quote(Export)} > {Path.GetFileName(Export)}.gz";
        Shell.RunAsync(command, folder).GetAwaiter().GetResult();
        return Totals;
    });

    /// <summary>A fast run counts only if it did the work.</summary>
    public void Check(long changed, long images)
    {
        if ((changed, images) != (Totals.DocumentsWithImages, Totals.Images))
        {
            throw new InvalidOperationException($"It changed {changed} documents with {images} images in {Totals}.");
        }
    }

    public override string ToString() =>
        $"{Format}: {Wording.Bytes(Totals.Bytes)}, {Wording.Count(Totals.Documents, "document")}, "
        + $"{Wording.Count(Totals.Images, "image")}";

    private static Site OneFile(string format, string name, SiteSize size, Func<Stream, SiteSize, SiteTotals> write) =>
        Kept(format, size, folder =>
        {
            using var export = File.Create(Path.Combine(folder, name));
            return write(export, size);
        });

    private static Site Kept(string format, SiteSize size, Func<string, SiteTotals> write)
    {
        var name = $"{format.Replace(' ', '-')}-{Math.Min(size.Documents, size.Bytes)}";
        var folder = Directory.CreateDirectory(Path.Combine(Settings.Inputs, name)).FullName;
        var totals = folder + ".json";
        if (!File.Exists(totals))
        {
            File.WriteAllText(totals, JsonSerializer.Serialize(write(folder)));
        }

        return new Site(format, folder, JsonSerializer.Deserialize<SiteTotals>(File.ReadAllText(totals))!);
    }
}
