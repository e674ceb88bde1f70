using System.Text;
using Unembed.Exports;
using Unembed.Fields;
using Unembed.Folders;
using Unembed.Reports;
using Unembed.Verification;

namespace Unembed.Core.Tests.Verification;

/// <summary>A scratch folder with exports in <c>in</c>, and what the real rewriter makes of them in <c>out</c>.</summary>
internal sealed class MigratedFolder : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public long Images { get; private set; }

    public static Task<MigratedFolder> OfAsync(string name, string text, string baseUrl = "/files/") =>
        OfAsync([(name, Encoding.UTF8.GetBytes(text))], baseUrl);

    public static async Task<MigratedFolder> OfAsync(IEnumerable<(string Name, byte[] Content)> exports, string baseUrl = "/files/")
    {
        var folder = new MigratedFolder();
        var store = new DiskFileStore(new DiskFolder(folder.PathOf("out/files"), folder.PathOf("staging")));
        var options = new UnembedOptions { BaseUrl = BaseUrl.Parse(baseUrl), Selection = new() { Svg = true } };
        var rewriter = new ExportRewriter(store, options, FieldPatterns.None);
        using MemoryStream records = new(), findings = new();
        var report = new ReportBuilder(records, Stream.Null, findings);
        foreach (var (name, content) in exports)
        {
            using MemoryStream input = new(content), output = new();
            await rewriter.RewriteAsync(
                ExportSlice.Whole(name, content.Length), input, output, done => report.AddAsync(done, default), default);
            folder.Write("in/" + name, content);
            folder.Write("out/content/" + name, output.ToArray());
        }

        folder.Images = (await report.FinishAsync(Reports.Outcomes.Run, default)).Totals.Images;
        folder.Write("out/files.jsonl", records.ToArray());
        folder.Write("out/findings.csv", findings.ToArray());
        return folder;
    }

    public string PathOf(string name) => scratch.PathOf(name);

    public void Write(string name, byte[] content) => scratch.Write(name, content);

    public byte[] Read(string name) => File.ReadAllBytes(PathOf(name));

    /// <summary>Replaces the first occurrence of some text in a file.</summary>
    public void Replace(string name, string old, string replacement)
    {
        var text = File.ReadAllText(PathOf(name));
        var index = text.IndexOf(old, StringComparison.Ordinal);
        File.WriteAllText(PathOf(name), text.Remove(index, old.Length).Insert(index, replacement));
    }

    public Verdict Verify(bool hasPolicy = false) => new Verifier(PathOf("in"), PathOf("out")) { HasPolicy = hasPolicy }.Run(default);

    public void AssertVerified(long? images = null)
    {
        var verdict = Verify();
        Assert.True(verdict.Problems.Count == 0, string.Join('\n', verdict.Problems.Take(10)));
        Assert.Equal((images ?? Images, 0), (verdict.Images, verdict.UnusedFiles));
    }

    public void Dispose() => scratch.Dispose();
}
