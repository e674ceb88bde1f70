using BenchmarkDotNet.Attributes;
using Unembed.Exports;
using Unembed.Fields;
using Unembed.Files;
using Unembed.Testing;

namespace Unembed.Benchmarks;

/// <summary>Rewriting and cutting 64 MB of a generated site, beside copying it from one stream to another in memory.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class ExportBenchmarks
{
    private readonly ExportRewriter rewriter = new(DiscardingFileStore.Instance, new UnembedOptions(), FieldPatterns.None);
    private byte[] export = [];
    private byte[] output = [];

    [Params("site.jsonl", "site.csv")]
    public string Name { get; set; } = "";

    [Params(0.0, 0.1)]
    public double ImageShare { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        using var stream = new MemoryStream();
        var (site, size) = (new SiteGenerator { ImageShare = ImageShare }, SiteSize.OfBytes(64_000_000));
        _ = Name == "site.csv" ? site.WriteCsv(stream, size) : site.WriteJsonLines(stream, size);
        (export, output) = (stream.ToArray(), new byte[stream.Length]);
    }

    [Benchmark(Baseline = true)]
    public void Copy() => new MemoryStream(export).CopyTo(new MemoryStream(output));

    [Benchmark]
    public Task Rewrite() =>
        rewriter.RewriteAsync(
            ExportSlice.Whole(Name, export.Length), new MemoryStream(export), new MemoryStream(output), _ => default, default);

    [Benchmark]
    public async Task<int> Cut() =>
        await ExportCutter.CutAsync(Name, Formats.Of(Name), export.Length, after: null, new MemoryStream(export), targetBytes: 8_000_000, default)
            .CountAsync();
}
