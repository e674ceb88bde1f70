using Unembed.Scale;
using Unembed.Testing;

// The sizes below are divided by this, for a quick look.
var part = args.Contains("--small") ? 5 : 1;
Dictionary<string, Func<Task>> benchmarks = new()
{
    ["hash"] = LocalScale.HashAsync,
    ["photos"] = () => LocalScale.RaceAsync(Site.PhotoPages(200 / part)),
    ["dump"] = () => LocalScale.RaceDumpAsync(Site.WordPress(Megabytes(500))),
    ["gzip"] = () => LocalScale.RaceGzipAsync(Site.WordPress(Megabytes(500)).Gzipped()),
    ["jsonl"] = () => LocalScale.RaceAsync(Site.JsonLines(Megabytes(1000))),
    ["csv"] = () => LocalScale.RaceAsync(Site.Csv(Megabytes(200))),
    ["pages"] = () => LocalScale.RaceAsync(Site.Pages(SiteSize.OfDocuments(10_000 / part))),
    ["icons"] = StartUp.IconsAsync,
    ["extract"] = StartUp.ExtractAsync,
    ["serve"] = StartUp.ServeAsync,
    ["service"] = () => ServiceScale.RunAsync(Site.JsonLines, runs: 3),
    ["service-pages"] = () => ServiceScale.RunAsync(Site.Pages, runs: 1),
};
var names = args.Except(["--small"]).ToList();
if (!names.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine($"Give any of: {string.Join(", ", benchmarks.Keys)}, --small.");
    Console.Error.WriteLine("With no name, all but the last two run.");
    return 2;
}

foreach (var name in names is [] ? benchmarks.Keys.SkipLast(2) : names)
{
    await benchmarks[name]();
}

return 0;

SiteSize Megabytes(long count) => SiteSize.OfBytes(count * 1_000_000 / part);
