using System.Diagnostics;
using System.Security.Cryptography;
using Unembed.Reports;
using Unembed.Testing;
using static Unembed.Scale.Shell;

namespace Unembed.Scale;

/// <summary>The installed <c>unembed migrate</c>, from disk to disk, beside what could be used in its place.</summary>
internal static class LocalScale
{
    private const int Rounds = 5;

    private static readonly string ScriptPath = Path.Combine(AppContext.BaseDirectory, "extract.py");

    public static Task RaceAsync(Site site) => Race.RunAsync(
        site.ToString(), Rounds, Ours(site), Flushing(site), Script(site), Earlier(site), Cat(site));

    public static Task RaceDumpAsync(Site site) => Race.RunAsync(
        site.ToString(), Rounds, Ours(site), Flushing(site), Script(site), SearchReplace(site), Cat(site));

    /// <summary>The sizes to compare are ours, and that of gzip on our unpacked output.</summary>
    public static async Task RaceGzipAsync(Site site)
    {
        var repack = new Entrant("zcat | gzip", $"zcat {Quote(site.Export)} | gzip > out.gz");
        await Race.RunAsync(site.ToString(), Rounds, Ours(site), repack);

        using var folder = new ScratchFolder();
        await RunAsync($"{Ours(site).Command} && zcat out/content/* | gzip > peer.gz", folder.Root);
        var ours = new FileInfo(folder.PathOf($"out/content/{Path.GetFileName(site.Export)}")).Length;
        var peers = new FileInfo(folder.PathOf("peer.gz")).Length;
        Console.WriteLine($"  Output: {Wording.Bytes(ours)}, {(double)ours / peers:F3} times what gzip makes of it");
    }

    /// <summary>How fast one core hashes, which no method that names files by their SHA-256 can pass.</summary>
    public static Task HashAsync()
    {
        var (bytes, fastest) = (new byte[50_000_000], TimeSpan.MaxValue);
        for (var round = 0; round < 5; round++)
        {
            var clock = Stopwatch.StartNew();
            SHA256.HashData(bytes);
            fastest = clock.Elapsed < fastest ? clock.Elapsed : fastest;
        }

        Console.WriteLine($"SHA-256 on one core: {bytes.Length / 1e6 / fastest.TotalSeconds:F0} MB/s");
        return Task.CompletedTask;
    }

    private static Entrant Ours(Site site) => Migrate("unembed --no-sync", Settings.Tool, site, "--no-sync");

    private static Entrant Flushing(Site site) => Migrate("unembed, with the flush", Settings.Tool, site, "");

    private static Entrant? Earlier(Site site) =>
        Settings.EarlierTool is { } tool ? Migrate("the earlier release", tool, site, "") : null;

    private static Entrant Migrate(string name, string tool, Site site, string options) => new(
        name,
        $"{Quote(tool)} migrate {Quote(site.Folder)} --out out {options} > summary",
        folder =>
        {
            var totals = MigrationOutput.ReportIn(Path.Combine(folder, "out")).Totals;
            site.Check(totals.Changed, totals.Images);
        });

    private static Entrant Script(Site site) => new(
        "the regex script",
        $"{Quote(Settings.Python)} {Quote(ScriptPath)} {Quote(site.Folder)} out",
        folder => Xunit.Assert.Equal(site.Totals.Files, Directory.GetFiles($"{folder}/out/files").Length));

    private static Entrant? SearchReplace(Site site) => Settings.GoSearchReplace is { } tool
        ? new(
            "go-search-replace",
            $"{Quote(tool)} {WordPressDump.Address} https://www.example.com < {Quote(site.Export)} > out")
        : null;

    private static Entrant Cat(Site site) => new("cat", $"find {Quote(site.Folder)} -type f -exec cat {{}} + > out");
}
