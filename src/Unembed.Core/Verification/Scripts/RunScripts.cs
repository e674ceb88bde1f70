using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Verification.Scripts;

/// <summary>Finds the patch and the undo file of each dump in an output folder, and has them checked.</summary>
/// <param name="output">The folder.</param>
/// <param name="findings">What the run admits to having left out of its patches.</param>
/// <param name="report">Takes a script's name within the folder, and what is wrong with it.</param>
internal sealed class RunScripts(string output, FindingsFile findings, Action<string, Difference?> report)
{
    private static readonly string[] Folders = [OutputNames.Patches, OutputNames.Undo];

    private int checkedPairs;

    /// <summary>How many dumps had both scripts held against their rows.</summary>
    public int CheckedPairs => checkedPairs;

    /// <summary>Each file of ours in <c>patches</c> and <c>undo</c>, by its folder and its name there.</summary>
    public List<(string Folder, string Name)> Written { get; } =
    [
        .. from folder in Folders
           from name in DiskPaths.FilesUnder(Path.Combine(output, folder))
           where ScriptFile.IsOurs(Path.Combine(output, folder, name))
           select (folder, name),
    ];

    /// <summary>Scripts are never compressed.</summary>
    public static string NameFor(string dump) =>
        Path.GetExtension(dump).ToLowerInvariant() is ".gz" or ".gzip" ? dump[..dump.LastIndexOf('.')] : dump;

    /// <summary>Reports the scripts that belong to none of these dumps.</summary>
    public void CheckOwners(IEnumerable<string> dumps)
    {
        var names = dumps.Select(NameFor).ToHashSet();
        foreach (var (folder, name) in Written.Where(script => !names.Contains(script.Name)))
        {
            report(folder + name, new Difference(null, "The input has no such dump, so this is from another run."));
        }
    }

    /// <param name="dump">The dump's name in the input.</param>
    /// <param name="source">Its path.</param>
    /// <param name="format">Its format.</param>
    /// <param name="areDue">Whether it is a fault if it has neither script.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public void Check(string dump, string source, string? format, bool areDue, CancellationToken cancellation)
    {
        var names = Array.ConvertAll(Folders, folder => folder + NameFor(dump));
        var present = Array.FindAll(names, name => File.Exists(Path.Combine(output, name)));
        if (findings.LacksPatch(dump) || (present.Length == 0 && !areDue))
        {
            return;
        }

        var content = Path.Combine(output, OutputNames.Content, dump);
        var check = new PatchCheck(source, content, table => findings.UnpatchedRows(dump, table), cancellation);
        var scripts = Array.ConvertAll(present, name => (Path.Combine(output, name), IsUndo: name == names[1]));
        foreach (var (name, difference) in present.Zip(present.Length > 0 ? check.Run(format, scripts) : []))
        {
            report(name, difference);
        }

        foreach (var name in names.Except(present))
        {
            report(name, new Difference(null, "It is missing. Migrate again with --patch, which writes both scripts."));
        }

        Interlocked.Add(ref checkedPairs, present.Length == names.Length ? 1 : 0);
    }
}
