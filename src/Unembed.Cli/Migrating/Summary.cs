using Unembed.Migrations;
using Unembed.Reports;
using static Unembed.Reports.Wording;

namespace Unembed.Cli.Migrating;

/// <summary>The few lines that end a migration.</summary>
internal static class Summary
{
    private const int Listed = 5;

    /// <param name="report">The migration's report.</param>
    /// <param name="output">Its folder; <see langword="null"/> for a dry run that keeps none.</param>
    public static void Print(MigrationReport report, string? output)
    {
        Console.WriteLine(Headline(report.Run, output));
        Table.Print([.. Rows(report, output)]);

        foreach (var failure in report.Failures.Take(Listed))
        {
            Console.Error.WriteLine(Printable.Line($"unembed: {failure.Document}: {failure.Message}"));
        }

        if (report.Totals.Failed > Listed)
        {
            var list =
                output is null ? $"With --out, {OutputNames.Findings}" : Path.Combine(output, OutputNames.Findings);
            Console.Error.WriteLine(
                $"unembed: {Number(report.Totals.Failed - Listed)} more failed. {list} lists them all.");
        }
    }

    private static string Headline(MigrationRun run, string? output) => run switch
    {
        { State: RunState.Cancelled, Id: not null } =>
            $"Cancelled: the output and the report are partial. To finish: unembed migrations resume {run.Id}",
        { State: RunState.Cancelled } => "Cancelled: the output and the report are partial. Migrate again to finish.",
        { State: RunState.Failed } => $"Failed: the output and the report are partial. {run.Error}",
        { DryRun: true } => $"Dry run done in {Duration(run.Finished - run.Started)}. "
            + (output is null ? "Add --out to keep a full report." : "Only the report was written."),
        _ => $"Migrated in {Duration(run.Finished - run.Started)}.",
    };

    private static IEnumerable<string[]> Rows(MigrationReport report, string? output)
    {
        var totals = report.Totals;
        yield return
        [
            "Documents",
            $"{Number(totals.Documents)} ({Number(totals.Changed)} changed, {Number(totals.Failed)} failed)",
        ];
        if (totals.NotSearched > 0)
        {
            yield return ["Not searched", $"{Count(totals.NotSearched, "file")} of other types, copied unchanged"];
        }

        yield return
        [
            report.HasAttachments() ? "Extracted" : "Images",
            $"{Number(totals.Images)} ({Count(totals.Files, "file")}, {Count(totals.Duplicates, "duplicate")})",
        ];
        var after = totals.PatchGain is { } gain
            ? $"{Bytes(Math.Max(gain, 0))} taken out by the patch"
            : $"{Bytes(totals.BytesAfter)} after";
        yield return ["Size", $"{Bytes(totals.BytesBefore)} before, {after}, and {Bytes(totals.FileBytes)} of files"];
        if (totals.RemainingBytes > 0)
        {
            yield return ["Remaining", $"{Bytes(totals.RemainingBytes)} of base64 is still embedded"];
        }

        foreach (var part in report.Remaining)
        {
            yield return ["", $"  {Bytes(part.Bytes)} {part.What}{(part.Advice is null ? "" : ": " + part.Advice)}"];
        }

        yield return ["Findings", Number(totals.Findings) + Kinds(report.Findings)];
        if (output is not null)
        {
            yield return ["Report", Path.Combine(output, OutputNames.ReportPage)];
        }
    }

    private static string Kinds(IReadOnlyList<FindingGroup> groups) => groups.Count == 0
        ? ""
        : $" ({string.Join(", ", groups.Take(Listed).Select(group => $"{Number(group.Count)} {group.Code}"))}{(groups.Count > Listed ? ", …" : "")})";
}
