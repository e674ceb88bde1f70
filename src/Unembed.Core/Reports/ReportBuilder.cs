using Unembed.Exports;
using Unembed.Files;
using Unembed.Media;

namespace Unembed.Reports;

/// <summary>Takes a migration's outcomes in export order, writes its three lists as they come, and totals them.</summary>
/// <remarks>
/// Memory grows only with the set of file UUIDs and the records of attachments, which wait for the end since a later
/// link can name them. Calls must not overlap. The streams are written asynchronously, and are the caller's
/// to close after <see cref="FinishAsync"/>.
/// </remarks>
/// <param name="files">For <c>files.jsonl</c>.</param>
/// <param name="usage">For <c>usage.jsonl</c>.</param>
/// <param name="findings">For <c>findings.csv</c>.</param>
internal sealed class ReportBuilder(Stream files, Stream usage, Stream findings)
{
    private const int Listed = 100;

    private readonly LineBuffer fileLines = new(files);
    private readonly LineBuffer usageLines = new(usage);
    private readonly LineBuffer findingLines = new(findings, FindingsCsv.Header);
    private readonly ReportTotals totals = new();
    private readonly FileTally fileTally = new();
    private readonly FindingTally findingTally = new();
    private readonly RemainderTally remainderTally = new();
    private readonly Ranking<HeavyDocument> heaviest = new(10, document => document.BytesBefore);
    private readonly List<PlacedFinding> failures = [];
    private readonly List<string> notSearched = [];
    private readonly OrderedDictionary<Guid, FileUse> attachments = [];
    private string? lastExport;

    /// <summary>The totals so far.</summary>
    public ReportTotals Totals => totals with { };

    public async ValueTask AddAsync(DocumentOutcome document, CancellationToken cancellation)
    {
        var images = AddFiles(document);
        AddFindings(document);
        totals.Changed += document.Status == DocumentStatus.Changed ? 1 : 0;
        totals.Failed += document.Status == DocumentStatus.Failed ? 1 : 0;
        heaviest.Offer(new HeavyDocument(Wording.Clip(document.Document, 500), document.BytesBefore, document.BytesAfter, images));

        await fileLines.SpillAsync(cancellation);
        await usageLines.SpillAsync(cancellation);
        await findingLines.SpillAsync(cancellation);
    }

    /// <summary>Adds an export, or the next slice of the one added last.</summary>
    public void Add(ExportOutcome export)
    {
        totals.Documents += export.Documents;
        totals.BytesBefore += export.BytesBefore;
        totals.BytesAfter += export.BytesAfter;
        if (export.Export == lastExport)
        {
            return;
        }

        lastExport = export.Export;
        totals.Exports++;
        if (!export.Searched && ++totals.NotSearched <= Listed)
        {
            notSearched.Add(export.Export);
        }
    }

    public async Task<MigrationReport> FinishAsync(MigrationRun run, CancellationToken cancellation)
    {
        foreach (var use in attachments.Values)
        {
            fileLines.AddJson(use.File, ("url", use.Url));
            await fileLines.SpillAsync(cancellation);
        }

        await fileLines.FlushAsync(cancellation);
        await usageLines.FlushAsync(cancellation);
        await findingLines.FlushAsync(cancellation);
        return new MigrationReport
        {
            Run = run,
            Totals = Totals,
            ByType = fileTally.ByType(),
            BySize = fileTally.BySize(),
            HeaviestDocuments = [.. heaviest.Items],
            LargestFiles = fileTally.Largest(),
            Remaining = remainderTally.Remainders(run.Types),
            Findings = findingTally.Groups(),
            Failures = [.. failures],
            NotSearched = [.. notSearched],
        };
    }

    private long AddFiles(DocumentOutcome document)
    {
        var before = totals.Images;
        foreach (var use in document.Fields.SelectMany(field => field.Files))
        {
            var isNew = fileTally.Add(use, document.Document);
            totals.Images += use.Count;
            totals.DuplicateBytes += use.File.Filesize * (isNew ? use.Count - 1 : use.Count);
            if (isNew)
            {
                totals.Files++;
                totals.FileBytes += use.File.Filesize;
            }

            AddRecord(use, isNew);
        }

        foreach (var record in document.Usage())
        {
            usageLines.AddJson(record);
        }

        return totals.Images - before;
    }

    private void AddRecord(FileUse use, bool isNew)
    {
        var file = use.File;
        if (attachments.TryGetValue(file.Uuid, out var first))
        {
            var name = DownloadName.Preferred(first.File.Download, file.Download);
            attachments[file.Uuid] = first with { File = first.File with { Download = name } };
        }
        else if (isNew && FileType.Find(file.Filemime) is { IsImage: false })
        {
            attachments.Add(file.Uuid, use);
        }
        else if (isNew)
        {
            fileLines.AddJson(file, ("url", use.Url));
        }
    }

    private void AddFindings(DocumentOutcome document)
    {
        findingTally.Add(document);
        foreach (var field in document.Fields)
        {
            totals.Findings += field.Findings.Count;
            foreach (var finding in field.Findings)
            {
                totals.PolicyChanges += finding.Rule is null ? 0 : 1;
                totals.RemainingBytes += finding.Bytes ?? 0;
                remainderTally.Add(finding);
                findingLines.Add(FindingsCsv.Row(document, field.Field, finding));
            }
        }

        if (document.Status == DocumentStatus.Failed
            && failures.Count < Listed
            && document.Fields.LastOrDefault(field => field.Findings.Count > 0) is { } cause)
        {
            failures.Add(PlacedFinding.Of(document.Document, cause.Field, cause.Findings[^1]));
        }
    }
}
