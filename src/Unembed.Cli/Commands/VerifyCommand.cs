using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Unembed.Cli.Migrating;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;
using Unembed.Verification;
using Unembed.Verification.Syntaxes;
using static Unembed.Reports.Wording;

namespace Unembed.Cli.Commands;

internal static class VerifyCommand
{
    private const int OmissionsListed = 20;

    public static Command Create()
    {
        var input = new Argument<string>("IN") { Description = "The folder or file that was migrated." };
        var output = new Argument<string>("OUT") { Description = "The migration's --out folder." };
        var format = new Option<string>("--format")
        {
            Description = $"Read every export as one of: {string.Join(' ', ExportSyntaxes.Names)}. "
                + "By default, as the migration did.",
            HelpName = "NAME",
        };
        var command = new Command(
            "verify", "Proves that a migration changed nothing but images, and that each is in its file.")
        {
            input, output, format,
        };
        command.SetAction((call, cancellation) =>
            RunAsync(call.GetRequiredValue(input), call.GetRequiredValue(output), call.GetValue(format), cancellation));
        return command;
    }

    private static async Task<int> RunAsync(string input, string output, string? format, CancellationToken cancellation)
    {
        var report = await TryReadReportAsync(Path.Combine(output, OutputNames.Report), cancellation);
        var run = report?.Run;
        if (FaultInCall(Input.Checked(input), output, run) is { } fault)
        {
            throw CommandException.WrongCall(fault);
        }

        var verifier = new Verifier(input, output)
        {
            HasPolicy = run?.Policy is not (null or "none"),
            Format = FormatNamed(format ?? run?.Format),
            HasPatches = run?.Patch ?? false,
            BaseUrl = run?.BaseUrl,
            ContentBytes = run?.State == RunState.Complete ? report?.Totals.BytesAfter : null,
        };
        var verdict = await Task.Run(() => verifier.Run(cancellation), cancellation);
        var problems =
            verdict.Problems.Select(
                problem => $"{problem.Path}{(problem.Place is { } place ? $":{place}" : "")}: {problem.Message}");
        var summary = Summary(verdict) + OfScripts(verdict);
        foreach (var line in problems.Append(summary).Concat(Remainder(verdict)).Concat(Notes(verdict, run)))
        {
            Console.WriteLine(Printable(line));
        }

        return verdict.Problems.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
    }

    /// <summary>
    /// The report says what the run was told to do. What it says of the result can raise a problem, but never settle
    /// one.
    /// </summary>
    private static async Task<MigrationReport?> TryReadReportAsync(string path, CancellationToken cancellation)
    {
        try
        {
            await using var json = File.OpenRead(path);
            return await MigrationReport.ReadAsync(json, cancellation);
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string? FormatNamed(string? name) => name is null
        ? null
        : ExportSyntaxes.Named(name) ?? throw CommandException.WrongCall(
            $"'{name}' is not a format. The formats are {string.Join(", ", ExportSyntaxes.Names)}.");

    private static string? FaultInCall(string input, string output, MigrationRun? run)
    {
        var content = Path.Combine(output, OutputNames.Content);
        return !Directory.Exists(output) ? $"There is no folder named '{output}'."
            : Directory.Exists(content) && DiskPaths.IsWithin(DiskPaths.Resolve(input), DiskPaths.Resolve(content))
                ? $"{input} is the migration's own output. Give what was migrated as IN."
            : Directory.Exists(content) ? null
            : run is null ? $"{output} holds no migration. Give what was migrated first, then the --out folder."
            : run.DryRun ? $"{output} is from a dry run, which stores nothing to verify."
            : null;
    }

    private static string Summary(Verdict verdict)
    {
        var (exports, files) = (Count(verdict.Exports, "export"), Count(verdict.Files, "file"));
        return verdict switch
        {
            { Problems.Count: > 0 } =>
                $"Not verified: {Count(verdict.Problems.Count, "problem")} in {exports} and {files}.",
            { NotCompared: > 0 } =>
                $"Partly verified: {exports} and {files}. No export is missing, what holds their markup still parses, "
                + "and every file that they refer to is there and intact.",
            { BaseUrl: null } => $"Verified: {exports} and {files}. The content is the same as the input.",
            _ => $"Verified: {exports} and {files}. The content differs from the input only at "
                + $"{Count(verdict.Images, "image")}, each now a URL under {verdict.BaseUrl} "
                + "to a file with the same bytes.",
        };
    }

    private static string OfScripts(Verdict verdict) => verdict is { Patches: > 0, Problems.Count: 0 }
        ? $" The patch and the undo file of {Count(verdict.Patches, "dump")} were checked against each changed row."
        : "";

    private static IEnumerable<string> Remainder(Verdict verdict)
    {
        if (verdict.Remaining.Count == 0)
        {
            yield break;
        }

        yield return $"Still embedded: {Describe(verdict.Remaining)}. " + verdict.Omissions switch
        {
            null => $"{OutputNames.Findings} gives no sizes to hold that against.",
            [] => "The report accounts for all of it.",
            _ => $"The report leaves some out, in {Count(verdict.Omissions.Count, "export")}.",
        };
        foreach (var (path, found, reported) in verdict.Omissions?.Take(OmissionsListed) ?? [])
        {
            yield return $"Not in the report: {path} has {Describe(found)}, "
                + $"and its findings account for {Bytes(reported)}.";
        }

        static string Describe(RemainingPayloads found) =>
            $"{Count(found.Count, "base64 payload")} of {Bytes(found.Digits)}";
    }

    private static IEnumerable<string> Notes(Verdict verdict, MigrationRun? run)
    {
        if (verdict.NotCompared > 0)
        {
            yield return $"Not checked: the text of {Count(verdict.NotCompared, "export")}, and that each image "
                + $"there became the right file, since the policy '{run?.Policy}' rewrites markup. "
                + $"{OutputNames.Findings} lists its changes.";
        }

        if (verdict.EarlierUndoFiles > 0)
        {
            yield return $"Not checked: the values in {Count(verdict.EarlierUndoFiles, "undo file")} under "
                + $"{OutputNames.Earlier}, which are from other dumps. Only their ends were looked at.";
        }

        if (!verdict.HasRecords)
        {
            yield return $"Not checked: the file records, since there is no {OutputNames.FileRecords}.";
        }

        if (run is not { State: RunState.Complete })
        {
            yield return run is null
                ? $"Note: {OutputNames.Report} is missing or unreadable, so the run may be unfinished. "
                    + "It was taken to have had no policy."
                : "Note: the report says that the run stopped before the end of its input.";
        }

        if (verdict is { UnusedFiles: > 0, Problems.Count: 0 })
        {
            yield return $"Note: {Count(verdict.UnusedFiles, "file")} that no extracted image refers to, "
                + "perhaps from an earlier run.";
        }
    }

    /// <summary>
    /// Names and excerpts come from the content, and must neither break a line nor steer the terminal.
    /// </summary>
    private static string Printable(string line) => string.Concat(line.Select(character => character switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        _ when char.GetUnicodeCategory(character) is UnicodeCategory.Control or UnicodeCategory.Format =>
            $@"\u{(int)character:X4}",
        _ => character.ToString(),
    }));
}
