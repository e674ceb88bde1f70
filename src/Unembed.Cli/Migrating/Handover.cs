using System.Collections.Concurrent;
using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Cli.Migrating;

/// <summary>
/// Clears an output folder for a new run, by moving what the last one left to an earlier run's folder.
/// </summary>
/// <remarks>
/// Every step is a rename that replaces nothing. So after a kill each file is in one of its two places, and the next
/// run completes the move.
/// </remarks>
/// <param name="root">The output folder, which the caller holds against other runs.</param>
/// <param name="scratch">A folder on the same volume.</param>
/// <param name="flushes">Whether each move must be on the disk before the run goes on.</param>
internal sealed class Handover(string root, string scratch, bool flushes)
{
    private const int SignatureBytes = 512;

    /// <summary>The content that this run has not yet replaced, with the time at which each file was written.</summary>
    private readonly ConcurrentDictionary<string, DateTime> oldContent = [];

    private EarlierRun? earlier;

    /// <summary>Where content went that this run did not write again, and how many files.</summary>
    public (string Folder, int Count)? MovedContent { get; private set; }

    /// <summary>Moves the report, scripts and records. Call it just before the new run's first write.</summary>
    public void Begin()
    {
        // The report leaves first, so that the folder never looks finished while it lacks something.
        var summaries = OutputNames.Summaries.Reverse().Where(name => File.Exists(PathOf(name)));
        var patches = NamesIn(OutputNames.Patches).Where(IsOurPatch);
        List<string> names = [.. summaries, .. patches, .. NamesIn(OutputNames.Undo)];

        // Where a name is taken, a release that knows no earlier runs has written here since the kill.
        earlier = EarlierRun.In(root).FirstOrDefault() is { IsMoving: true } interrupted ? interrupted : null;
        if (earlier is not null && names.Exists(name => Path.Exists(earlier.PathOf(name))))
        {
            earlier.Seal();
            earlier = null;
        }

        Move(names);
        foreach (var name in NamesIn(OutputNames.Content))
        {
            oldContent[name] = File.GetLastWriteTimeUtc(PathOf(name));
        }
    }

    /// <summary>Hears of each file that the new run is about to put in place, from any thread.</summary>
    public void Notice(string name)
    {
        oldContent.TryRemove(name, out _);
        if (name == OutputNames.Report)
        {
            MoveOldContent();
        }
    }

    /// <summary>The report must cover all content. It stays until now, since most of it is simply replaced.</summary>
    private void MoveOldContent()
    {
        // The time shows a file that was replaced under a name which this disk takes for the same.
        var names = oldContent
            .Where(file => File.GetLastWriteTimeUtc(PathOf(file.Key)) == file.Value && !IsBehindLink(file.Key))
            .Select(file => file.Key)
            .ToList();
        if (names.Count > 0)
        {
            Move(names);
            MovedContent = (earlier!.Folder, names.Count);
        }
    }

    private void Move(List<string> names)
    {
        if (earlier is null && names.Count == 0)
        {
            return;
        }

        earlier ??= EarlierRun.Add(root, scratch);
        names.ForEach(name => earlier.Take(root, name));
        if (earlier.IsMoving)
        {
            earlier.Seal();
        }

        // A power cut must not bring an earlier report back, nor an undo file that the new run then overwrites.
        var folders = names.SelectMany(FoldersOf).Distinct().OrderByDescending(folder => folder.Length).ToList();
        if (flushes)
        {
            DiskFlush.Trees([earlier.Folder]);
            DiskFlush.Names(root);
            folders.ForEach(folder => DiskFlush.Names(PathOf(folder)));
        }

        folders.ForEach(DeleteIfEmpty);
    }

    private void DeleteIfEmpty(string folder)
    {
        try
        {
            if (!IsBehindLink(folder))
            {
                Directory.Delete(PathOf(folder), recursive: false);
            }
        }
        catch (IOException)
        {
            // It holds something else, or is a mount point.
        }
    }

    /// <summary>A project's own <c>patches</c> folder is common, and stays.</summary>
    private bool IsOurPatch(string name)
    {
        if (File.Exists(PathOf(OutputNames.Undo + name[OutputNames.Patches.Length..])))
        {
            return true;
        }

        using var file = DiskPaths.TargetOf(PathOf(name))?.Length > 0 ? File.OpenRead(PathOf(name)) : Stream.Null;
        Span<byte> head = stackalloc byte[SignatureBytes];
        return head[..file.Read(head)].IndexOf("-- Written by Unembed"u8) >= 0;
    }

    /// <summary>What a link leads to may be anyone's, such as a web server's.</summary>
    private bool IsBehindLink(string name) =>
        DiskPaths.Resolve(PathOf(name)) != Path.GetFullPath(name, DiskPaths.Resolve(root));

    private static IEnumerable<string> FoldersOf(string name) =>
        Path.GetDirectoryName(name) is { Length: > 0 } folder ? FoldersOf(folder).Append(folder) : [];

    private IEnumerable<string> NamesIn(string folder) =>
        DiskPaths.FilesUnder(PathOf(folder)).Select(name => folder + name);

    private string PathOf(string name) => Path.Combine(root, name);
}
