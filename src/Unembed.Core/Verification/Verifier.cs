using System.Collections.Concurrent;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Verification.Scripts;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification;

/// <summary>
/// Proves that a migration lost nothing and changed nothing else, from the bytes of its input and output alone.
/// </summary>
/// <param name="input">The folder or file that was migrated.</param>
/// <param name="output">The folder that holds <c>content</c> and <c>files</c>.</param>
internal sealed class Verifier(string input, string output)
{
    private readonly ConcurrentBag<Problem> problems = [];
    private readonly ConcurrentDictionary<string, RemainingPayloads> remaining = [];
    private readonly ConcurrentDictionary<string, string?> formats = [];

    /// <summary>
    /// Whether the run applied a policy. If so, markup may differ in any way, and only what is around it and its
    /// references to files are checked.
    /// </summary>
    public bool HasPolicy { get; init; }

    /// <summary>The name of every export's format. By default, its extension decides.</summary>
    public string? Format { get; init; }

    /// <summary>What must stand before each file's name. By default, whatever does so most often.</summary>
    public string? BaseUrl { get; init; }

    /// <summary>
    /// How many bytes of content the run wrote. Where a policy rules out a comparison, this shows an export that is cut
    /// short.
    /// </summary>
    public long? ContentBytes { get; init; }

    /// <summary>Whether the run was to write patches. If it has any, it is taken to have been.</summary>
    public bool HasPatches { get; init; }

    /// <summary>Call it once.</summary>
    public Verdict Run(CancellationToken cancellation)
    {
        var files = new StoredFiles(Path.Combine(output, OutputNames.Files));
        CheckAll(OutputNames.Files, files.Names, (name, _) => files.Check(name), cancellation);

        var exports = ListExports();
        var checks = new ConcurrentDictionary<string, ExportCheck>();
        CheckAll(OutputNames.Content, WithOutput(exports.Keys), Compare, cancellation);
        var baseUrl = CheckBaseUrls(checks);
        if (ContentBytes is not null && problems.IsEmpty && checks.Values.Any(check => !check.IsCompared))
        {
            Check(OutputNames.Content, content => CheckSize(exports.Keys.Select(name => Path.Combine(content, name))));
        }

        var findings = FindingsFile.Read(Path.Combine(output, OutputNames.Findings), cancellation);
        var patches = CheckScripts(exports, checks, findings, cancellation);
        var earlier = EarlierUndo.In(output).ToDictionary();
        CheckAll(
            "",
            earlier.Keys,
            (name, path) => EarlierUndo.Check(path, Path.Combine(output, earlier[name]), cancellation),
            cancellation);

        var records = Path.Combine(output, OutputNames.FileRecords);
        foreach (var fault in File.Exists(records) ? files.CheckRecords(File.ReadLines(records)) : [])
        {
            Add(OutputNames.FileRecords, fault);
        }

        return new Verdict
        {
            Problems =
            [
                .. problems.OrderBy(problem => problem.Path, StringComparer.Ordinal)
                    .ThenBy(problem => problem.Place?.Line)
                    .ThenBy(problem => problem.Message, StringComparer.Ordinal),
            ],
            Exports = exports.Count,
            NotCompared = checks.Values.Count(check => !check.IsCompared),
            Images = checks.Values.Sum(check => check.Images),
            Patches = patches,
            EarlierUndoFiles = earlier.Count,
            Files = files.Names.Count,
            UnusedFiles = files.Names.Count - files.Used.Count,
            BaseUrl = baseUrl,
            HasRecords = File.Exists(records),
            Remaining = remaining.Values.Aggregate(default(RemainingPayloads), (sum, found) => sum + found),
            Omissions = findings.HasSizes ? FindOmissions(findings) : null,
        };

        Difference? Compare(string name, string path)
        {
            var format = formats[name] = Format ?? ExportSyntaxes.FormatOf(name)
                ?? Text.FileHead.Read(ExportText.OpenStored(exports[name])).Format;
            var check = checks[name] = ExportCheck.Of(exports[name], path, format, files, HasPolicy, cancellation);
            remaining[name] = CountPayloads(path, isSearched: format is not null, cancellation);
            return check.Difference;
        }
    }

    private static RemainingPayloads CountPayloads(string path, bool isSearched, CancellationToken cancellation)
    {
        try
        {
            using var text = (isSearched ? ExportText.Of(path) : ExportText.Plain).Open(path, cancellation);
            return RemainingPayloads.In(text);
        }
        catch (InvalidDataException)
        {
            // Damaged gzip is copied as it is, and has no text to search.
            return default;
        }
    }

    /// <summary>
    /// Checks files in parallel. Those for which memory ran out are tried again alone, since another may have taken it.
    /// </summary>
    private void CheckAll(
        string folder, IEnumerable<string> names, Func<string, string, Difference?> check,
        CancellationToken cancellation)
    {
        var postponed = new ConcurrentQueue<string>();
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        Parallel.ForEach(Partitioner.Create(names, EnumerablePartitionerOptions.NoBuffering), options, name =>
        {
            if (!FitsInMemory(name))
            {
                postponed.Enqueue(name);
            }
        });
        foreach (var name in postponed.Where(name => !FitsInMemory(name)))
        {
            var megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
            var message = $"It could not be checked in {megabytes} MiB of memory. Verify it again with more.";
            Add(folder + name, new Difference(null, message));
        }

        bool FitsInMemory(string name)
        {
            try
            {
                Check(folder + name, path => check(name, path));
                return true;
            }
            catch (OutOfMemoryException)
            {
                return false;
            }
        }
    }

    /// <summary>Each export's path, by its relative name.</summary>
    private Dictionary<string, string> ListExports() => File.Exists(input)
        ? new() { [Path.GetFileName(input)] = input }
        : DiskPaths.FilesUnder(input).ToDictionary(name => name, name => Path.Combine(input, name));

    /// <summary>The exports that have an output. The others are problems, and so is an output with no export.</summary>
    private IEnumerable<string> WithOutput(IReadOnlyCollection<string> exports)
    {
        var written = DiskPaths.FilesUnder(Path.Combine(output, OutputNames.Content)).ToHashSet();
        foreach (var name in exports.Except(written))
        {
            Add(OutputNames.Content + name, new Difference(null, "This export is missing from the output."));
        }

        foreach (var name in written.Except(exports))
        {
            Add(OutputNames.Content + name, new Difference(null, "The input has no such export."));
        }

        return exports.Where(written.Contains);
    }

    /// <returns>The base URL, if any export has one.</returns>
    private string? CheckBaseUrls(IEnumerable<KeyValuePair<string, ExportCheck>> checks)
    {
        var byUrl = checks.Where(export => export.Value is { Difference: null, Base: not null })
            .GroupBy(export => export.Value.Base!.Value.Url)
            .OrderByDescending(exports => exports.Sum(export => export.Value.Images))
            .ThenBy(exports => exports.Key, StringComparer.Ordinal)
            .ToList();
        var expected = byUrl.Count == 0 ? null : BaseUrl ?? byUrl[0].Key;
        foreach (var (name, check) in byUrl.Where(exports => exports.Key != expected).SelectMany(exports => exports))
        {
            var (url, place) = check.Base!.Value;
            var message = $"This URL starts with '{url}', not with '{expected}'.";
            Add(OutputNames.Content + name, new Difference(place, message));
        }

        return expected;
    }

    /// <summary>Scripts are held only against content that has proved right.</summary>
    /// <returns>How many dumps had both checked.</returns>
    private int CheckScripts(
        Dictionary<string, string> exports, ConcurrentDictionary<string, ExportCheck> checks, FindingsFile findings,
        CancellationToken cancellation)
    {
        var scripts = new RunScripts(output, findings, Add);
        scripts.CheckOwners(exports.Keys.Where(name => ExportSyntaxes.IsDump(formats.GetValueOrDefault(name, "sql"))));
        var areDue = HasPatches || scripts.Written.Count > 0;
        var dumps = checks.Where(check => check.Value.Difference is null && ExportSyntaxes.IsDump(formats[check.Key]));
        CheckAll(OutputNames.Patches, dumps.Select(dump => dump.Key), CheckDump, cancellation);
        return scripts.CheckedPairs;

        Difference? CheckDump(string name, string path)
        {
            var isChanged = checks[name] is { Images: > 0 } or { IsCompared: false };
            scripts.Check(name, exports[name], formats[name], areDue && isChanged, cancellation);
            return null;
        }
    }

    private List<Omission> FindOmissions(FindingsFile findings) =>
    [
        .. remaining
            .Select(export => new Omission(
                OutputNames.Content + export.Key, export.Value, findings.BytesIn(export.Key)))
            .Where(export => export.Found.Digits > export.Reported)
            .OrderBy(export => export.Path, StringComparer.Ordinal),
    ];

    private Difference? CheckSize(IEnumerable<string> paths) =>
        paths.Sum(path => DiskPaths.TargetOf(path)?.Length ?? 0) is var size && size != ContentBytes
            ? new Difference(null, $"It has {size} bytes, and the run wrote {ContentBytes}. "
                + "An export that the policy changed was cut short or edited.")
            : null;

    /// <summary>A file that cannot be read is a problem like any other, and the rest are still checked.</summary>
    private void Check(string name, Func<string, Difference?> check)
    {
        try
        {
            Add(name, check(Path.Combine(output, name)));
        }
        catch (InvalidDataException)
        {
            Add(name, new Difference(null, "It differs from the input, and one of the two is not sound gzip."));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Add(name, new Difference(null, $"It could not be checked. {error.Message}"));
        }
    }

    private void Add(string name, Difference? difference)
    {
        if (difference is not null)
        {
            problems.Add(new Problem(name, difference.Place, difference.Message));
        }
    }
}
