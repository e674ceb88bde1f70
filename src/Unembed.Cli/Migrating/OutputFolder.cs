using System.Text;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Cli.Migrating;

/// <summary>A migration's <c>OUT</c>, checked and held against other runs for as long as this object lives.</summary>
internal sealed class OutputFolder : IDisposable
{
    private const string WorkName = ".unembed-work";

    private static readonly string[] Results = [.. OutputNames.ExportFolders, OutputNames.Files, .. OutputNames.Summaries];

    private readonly FileStream claim;
    private readonly string scratch;
    private readonly Handover handover;

    private OutputFolder(string root, FileStream claim, bool flushes)
    {
        (Root, this.claim) = (root, claim);
        scratch = Path.Combine(root, WorkName, "run");
        handover = new Handover(root, scratch, flushes);
        Output = new DiskFolder(root, scratch)
        {
            Finish = flushes ? new(OutputNames.Report, Results) : null,
            Arriving = handover.Notice,
        };
        Files = new DiskFolder(Path.Combine(root, OutputNames.Files), scratch);
        Work = new DiskFolder(scratch, scratch);
    }

    public string Root { get; }

    public DiskFolder Output { get; }

    public DiskFolder Files { get; }

    public DiskFolder Work { get; }

    private bool IsTemporary { get; init; }

    /// <summary>Checks the folder and claims it. What an earlier run left stays as it is.</summary>
    /// <exception cref="CommandException">Writing there could harm the input or someone's files.</exception>
    public static OutputFolder Open(string root, string input, bool isDryRun, bool flushes = true, bool patches = false)
    {
        string[] folders = patches ? [.. OutputNames.ExportFolders] : [OutputNames.Content, OutputNames.Undo];
        if ((string.IsNullOrWhiteSpace(root) ? "The folder has no name." : FaultIn(root, input, isDryRun, folders)) is { } fault)
        {
            throw CommandException.WrongCall($"{fault} Choose another --out.");
        }

        var folder = new OutputFolder(root, Claim(root), flushes);
        folder.DeleteScratch();
        return folder;
    }

    /// <summary>A private folder for a dry run that keeps nothing. It goes when this object does.</summary>
    /// <exception cref="CommandException">It would be inside the input.</exception>
    public static OutputFolder Temporary(string input)
    {
        if (DiskPaths.IsWithin(DiskPaths.Resolve(Path.GetTempPath()), DiskPaths.Resolve(input)))
        {
            throw CommandException.WrongCall("The input holds the folder for temporary files. Give --out.");
        }

        var root = Directory.CreateTempSubdirectory("unembed-").FullName;
        return new OutputFolder(root, Claim(root), flushes: false) { IsTemporary = true };
    }

    /// <summary>
    /// Sets aside what the last run left. Call it just before the first write, so that a run that never begins costs
    /// nothing.
    /// </summary>
    public void Begin() => handover.Begin();

    /// <summary>Call it once the report is written.</summary>
    public void End() => RepeatedRuns.Remove(Root, scratch);

    /// <summary>
    /// Holds the number of files against the report. What lies behind a link is not moved, so there may be more.
    /// </summary>
    /// <exception cref="CommandException">There are fewer.</exception>
    public void CountContent(MigrationReport report)
    {
        var content = Path.Combine(Root, OutputNames.Content);
        var extra = report.Run is { State: RunState.Complete, DryRun: false } ? DiskPaths.FilesUnder(content).LongCount() - report.Totals.Exports : 0;
        if (extra < 0 && report.Totals.Failed == 0)
        {
            throw CommandException.Failed(
                $"{content} lacks {Wording.Count(-extra, "export")}: "
                + "deleted meanwhile, or with a name that this disk takes for another's. unembed verify lists them.");
        }

        if (handover.MovedContent is var (folder, count) && Directory.Exists(folder))
        {
            Console.Error.WriteLine(Printable.Line(
                $"unembed: {content} held {Wording.Count(count, "file")} from an earlier run, now kept in {folder}."));
        }

        if (extra > 0)
        {
            Console.Error.WriteLine(Printable.Line(
                $"unembed: {content} also holds {Wording.Count(extra, "file")} from an earlier run, which the report and the records do not cover."));
        }
    }

    public void Dispose()
    {
        DeleteScratch();
        var isFinished = File.Exists(Output.PathOf(OutputNames.Report));
        claim.Dispose();

        if (IsTemporary)
        {
            Directory.Delete(Root, recursive: true);
        }
        else if (isFinished)
        {
            // Without a report, the work folder is what marks this as ours for the next run.
            DeleteWorkFolder();
        }
    }

    private static string? FaultIn(string root, string input, bool isDryRun, string[] folders)
    {
        var (output, source) = (DiskPaths.Resolve(root), DiskPaths.Resolve(input));
        string[] names = [.. folders.Union(Results), OutputNames.Earlier, WorkName];
        var written = names.Select(name => DiskPaths.Resolve(Path.Combine(output, name))).ToList();
        var sources = DiskPaths.LinkTargetsUnder(input).Append(source);
        var filled = written[..folders.Length].FindAll(path => Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any());
        var hasContent = filled.Count > 0;
        written.AddRange(filled.SelectMany(folder => LinkedFoldersIn(folder, input)));
        var isOurs = Has(WorkName)
            || EarlierRun.In(output).Count > 0
            || Begins(OutputNames.Findings, FindingsCsv.Signature)
            || Begins(OutputNames.FileRecords, """{"formatVersion":""");

        return File.Exists(output) ? $"{root} is a file."
            : DiskPaths.IsWithin(output, source) ? $"{root} is inside the input, which is never written to."
            : sources.Any(read => written.Any(path => DiskPaths.IsWithin(read, path) || DiskPaths.IsWithin(path, read)))
                ? $"Writing to {root} would write into the input."
            : !isOurs && (hasContent || OutputNames.Summaries.Any(Has))
                ? $"{root} holds content or a report that is not from a migration, and could be overwritten."
            : isDryRun && hasContent ? $"{root} holds a migration, whose report a dry run would replace."
            : null;

        bool Has(string name) => Path.Exists(Path.Combine(output, name));

        bool Begins(string name, string text)
        {
            var (start, path) = (Encoding.UTF8.GetBytes(text), Path.Combine(output, name));
            using var file = DiskPaths.TargetOf(path)?.Length >= start.Length ? File.OpenRead(path) : Stream.Null;
            return start.All(next => file.ReadByte() == next);
        }
    }

    /// <summary>Where links below <c>content</c> would send this input's exports.</summary>
    private static List<string> LinkedFoldersIn(string content, string input) =>
    [
        .. DiskPaths.FilesUnder(input).Select(Path.GetDirectoryName).Distinct()
            .Select(folder => DiskPaths.Resolve(Path.Combine(content, folder!)))
            .Where(path => !DiskPaths.IsWithin(path, content)),
    ];

    private static FileStream Claim(string root)
    {
        var path = Path.Combine(Directory.CreateDirectory(Path.Combine(root, WorkName)).FullName, "lock");
        try
        {
            // With this option the runtime also sees to it that nobody locks a file which has just been deleted.
            return new FileStream(
                path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0,
                FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (error is DirectoryNotFoundException || File.Exists(path))
        {
            throw CommandException.Failed($"Another migration is writing to {root}. Wait for it, or choose another --out.");
        }
    }

    private void DeleteWorkFolder()
    {
        try
        {
            Directory.Delete(Path.Combine(Root, WorkName), recursive: false);
        }
        catch (IOException)
        {
            // The next run has claimed it already.
        }
    }

    private void DeleteScratch()
    {
        if (Directory.Exists(scratch))
        {
            Directory.Delete(scratch, recursive: true);
        }
    }
}
