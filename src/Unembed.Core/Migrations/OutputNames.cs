namespace Unembed.Migrations;

/// <summary>What a migration's output holds.</summary>
internal static class OutputNames
{
    public const string Content = "content/";
    public const string Files = "files/";
    public const string Patches = "patches/";
    public const string Undo = "undo/";
    public const string Earlier = "earlier/";
    public const string FileRecords = "files.jsonl";
    public const string UsageRecords = "usage.jsonl";
    public const string Findings = "findings.csv";
    public const string ReportPage = "report.html";

    /// <summary>Written last: an output without it is unfinished.</summary>
    public const string Report = "report.json";

    /// <summary>The folders that have files under the exports' own paths.</summary>
    public static IReadOnlyList<string> ExportFolders { get; } = [Content, Patches, Undo];

    /// <summary>The files that sum up a run, in the order they are written.</summary>
    public static IReadOnlyList<string> Summaries { get; } = [FileRecords, UsageRecords, Findings, ReportPage, Report];
}
