using System.Text.Json;
using BenchmarkDotNet.Attributes;
using Unembed.Layers.Json;
using Unembed.Testing;

namespace Unembed.Benchmarks;

/// <summary>Our JSON tokenizer beside .NET's, on 16 MB of a generated site's lines.</summary>
public class JsonBenchmarks
{
    private byte[][] lines = [];

    [Params(0.0, 0.1)]
    public double ImageShare { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        using var stream = new MemoryStream();
        new SiteGenerator { ImageShare = ImageShare }.WriteJsonLines(stream, SiteSize.OfBytes(16_000_000));
        var text = System.Text.Encoding.UTF8.GetString(stream.ToArray());
        lines = [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(System.Text.Encoding.UTF8.GetBytes)];
    }

    [Benchmark(Baseline = true)]
    public int Utf8JsonReader()
    {
        var count = 0;
        foreach (var line in lines)
        {
            for (var reader = new Utf8JsonReader(line); reader.Read();)
            {
                count++;
            }
        }

        return count;
    }

    [Benchmark]
    public int JsonTokens()
    {
        var count = 0;
        foreach (var line in lines)
        {
            for (var tokens = new JsonTokens(line); tokens.Read();)
            {
                count++;
            }
        }

        return count;
    }
}
