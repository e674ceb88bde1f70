using System.Text;
using Unembed.Exports;
using Unembed.Files;
using Unembed.Media;
using Unembed.Reports;
using Unembed.Rewriting;

namespace Unembed.Core.Tests.Reports;

/// <summary>Makes up outcomes, and reports on them.</summary>
internal static class Outcomes
{
    public static MigrationRun Run { get; } = new()
    {
        Source = "site",
        BaseUrl = "/files/",
        Started = DateTimeOffset.UnixEpoch,
        Finished = DateTimeOffset.UnixEpoch.AddSeconds(75),
        State = RunState.Complete,
    };

    public static FileUse Use(byte[] image, int count = 1)
    {
        var record = FileRecord.Of(image, ImageReader.Read(image)!.Value);
        return new FileUse(record, BaseUrl.Default.For(record.Filename), count);
    }

    public static DocumentOutcome With(string name, long bytes, params FileUse[] files) =>
        new("a.json", name, bytes, 100, DocumentStatus.Changed, [new FieldOutcome("body", true, files, [])]);

    public static DocumentOutcome With(string name, params Finding[] findings) =>
        new("a.json", name, 100, 100, DocumentStatus.Unchanged, [new FieldOutcome("body", true, [], findings)]);

    public static async Task<Written> ReportAsync(IEnumerable<DocumentOutcome> documents, params ExportOutcome[] exports)
    {
        using MemoryStream files = new(), usage = new(), findings = new();
        var builder = new ReportBuilder(files, usage, findings);
        foreach (var document in documents)
        {
            await builder.AddAsync(document, default);
        }

        Array.ForEach(exports, builder.Add);
        var report = await builder.FinishAsync(Run, default);
        return new Written(report, TextOf(files), TextOf(usage), TextOf(findings));
    }

    public static string TextOf(MemoryStream stream) => Encoding.UTF8.GetString(stream.ToArray());

    internal sealed record Written(MigrationReport Report, string Files, string Usage, string Findings);
}
