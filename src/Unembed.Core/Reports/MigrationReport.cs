using System.Text.Json;
using System.Text.Json.Serialization;
using Unembed.Media;

namespace Unembed.Reports;

/// <summary>What <c>report.json</c> holds. Every list is bounded, and all but <see cref="Run"/> follows from the input alone.</summary>
internal sealed record MigrationReport
{
    public int FormatVersion { get; init; } = StoredJson.FormatVersion;

    public required MigrationRun Run { get; init; }

    public required ReportTotals Totals { get; init; }

    /// <summary>Distinct files by extension, most bytes first.</summary>
    public required IReadOnlyList<FileGroup> ByType { get; init; }

    /// <summary>Distinct files by size class, smallest first.</summary>
    public required IReadOnlyList<FileGroup> BySize { get; init; }

    /// <summary>The largest of the documents that had an image or a finding.</summary>
    public required IReadOnlyList<HeavyDocument> HeaviestDocuments { get; init; }

    public required IReadOnlyList<LargeFile> LargestFiles { get; init; }

    /// <summary>The base64 that stays embedded, by reason, most bytes first.</summary>
    public IReadOnlyList<Remainder> Remaining { get; init; } = [];

    /// <summary>By code, the most frequent first.</summary>
    public required IReadOnlyList<FindingGroup> Findings { get; init; }

    /// <summary>The first documents that failed, each with its cause.</summary>
    public required IReadOnlyList<PlacedFinding> Failures { get; init; }

    /// <summary>The first files that were copied without being searched.</summary>
    public required IReadOnlyList<string> NotSearched { get; init; }

    /// <summary>Whether what the totals count as images includes other files.</summary>
    public bool HasAttachments() => ByType.Any(type => FileType.Find(type.Name) is { IsImage: false });

    /// <exception cref="JsonException">The stream holds no report.</exception>
    public static async Task<MigrationReport> ReadAsync(Stream json, CancellationToken cancellation) =>
        await JsonSerializer.DeserializeAsync<MigrationReport>(json, StoredJson.Compact, cancellation)
        ?? throw new JsonException("The report is empty.");

    public async Task WriteToAsync(Stream json, CancellationToken cancellation)
    {
        await JsonSerializer.SerializeAsync(json, this, StoredJson.Indented, cancellation);
        await json.WriteAsync("\n"u8.ToArray(), cancellation);
    }
}

/// <summary>What a migration was asked to do, and how it ended.</summary>
internal sealed record MigrationRun
{
    /// <summary>The service's id for it; <see langword="null"/> for a local run.</summary>
    public string? Id { get; init; }

    public required string Source { get; init; }

    /// <summary>The policy's name; <see langword="null"/> where none was applied.</summary>
    public string? Policy { get; init; }

    public required string BaseUrl { get; init; }

    /// <summary>The patterns that narrowed the search; empty where every value was searched.</summary>
    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>The types and groups that were selected; empty for the default.</summary>
    public IReadOnlyList<string> Types { get; init; } = [];

    /// <summary>The format that was given for every export; <see langword="null"/> where extensions decided.</summary>
    public string? Format { get; init; }

    public bool DryRun { get; init; }

    /// <summary>Whether each dump was to get a patch and an undo file.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Patch { get; init; }

    public required DateTimeOffset Started { get; init; }

    public required DateTimeOffset Finished { get; init; }

    public required RunState State { get; init; }

    /// <summary>Why a failed run stopped.</summary>
    public string? Error { get; init; }
}

/// <summary>Whether a run reached the end of its input. The report of one that did not is partial.</summary>
internal enum RunState
{
    /// <summary>Every export was read. Single documents may still have failed.</summary>
    Complete,
    Cancelled,
    Failed,
}

internal sealed record ReportTotals
{
    /// <summary>Input files, those not searched included.</summary>
    public long Exports { get; set; }

    public long NotSearched { get; set; }

    public long Documents { get; set; }

    public long Changed { get; set; }

    public long Failed { get; set; }

    /// <summary>Embedded images and attachments that became a URL.</summary>
    public long Images { get; set; }

    /// <summary>Distinct files.</summary>
    public long Files { get; set; }

    /// <summary>Images whose file was there already.</summary>
    public long Duplicates => Images - Files;

    public long Findings { get; set; }

    /// <summary>The findings that are changes made by the policy.</summary>
    public long PolicyChanges { get; set; }

    /// <summary>The size of the exports, as they are stored.</summary>
    public long BytesBefore { get; set; }

    /// <summary>The size of the rewritten exports, without the files.</summary>
    public long BytesAfter { get; set; }

    public long FileBytes { get; set; }

    /// <summary>What the duplicates would take up as files of their own.</summary>
    public long DuplicateBytes { get; set; }

    /// <summary>The length of the base64 that stays embedded: the sum of the findings' sizes.</summary>
    public long RemainingBytes { get; set; }

    /// <summary>
    /// Where the patches lack rows that the rewritten dumps change: by how much they do shrink the databases' values.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? PatchGain { get; set; }
}

/// <summary>The base64 that stays embedded for one reason.</summary>
/// <param name="Code">The code of its findings.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="What">Words that follow the size, such as <c>of PDFs</c>.</param>
/// <param name="Advice">The change of options that would extract it; <see langword="null"/> where none would.</param>
internal sealed record Remainder(string Code, long Bytes, string What, string? Advice);

internal sealed record FileGroup(string Name, long Files, long Bytes);

internal sealed record HeavyDocument(string Document, long BytesBefore, long BytesAfter, long Images);

/// <summary>A file, with the first document that embedded it and how many times it was embedded in all.</summary>
internal sealed record LargeFile(string Filename, long Bytes, int Width, int Height, string Document, long Images);

/// <summary>The findings with one code. <c>Rules</c> is empty but for the changes that a policy made.</summary>
internal sealed record FindingGroup(
    string Code, long Count, long Documents, IReadOnlyList<RuleCount> Rules, IReadOnlyList<PlacedFinding> Examples);

internal sealed record RuleCount(string Rule, long Count, PlacedFinding Example);

internal sealed record PlacedFinding(string Document, string Field, long Line, string? Path, string Message)
{
    /// <summary>Names and paths come from the content, and can be of any length.</summary>
    public static PlacedFinding Of(string document, string field, Finding finding) => new(
        Wording.Clip(document, 500),
        Wording.Clip(field, 200),
        finding.Line,
        finding.Path is null ? null : Wording.Clip(finding.Path, 300),
        Wording.Clip(finding.Message, 1000));
}
