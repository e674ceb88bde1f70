using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Cli.Migrating;

/// <summary>The undo files of all the runs in an output folder, in the order that reverses them.</summary>
internal static class UndoOrder
{
    /// <summary>Prints nothing where there is no undo file.</summary>
    public static void Print(string output)
    {
        var paths = In(output);
        if (paths.Count == 0)
        {
            return;
        }

        Console.WriteLine("To undo, run these on the database in this order, newest first:");
        foreach (var (index, path) in paths.Index())
        {
            Console.WriteLine(Printable.Line($"  {index + 1}. {path}"));
        }
    }

    private static List<string> In(string output) =>
    [
        .. from run in EarlierRun.In(output).Select(run => run.Folder).Prepend(output)
           let undo = Path.Combine(run, OutputNames.Undo)
           from name in DiskPaths.FilesUnder(undo).Order(StringComparer.Ordinal)
           select Path.Combine(undo, name).Replace('/', Path.DirectorySeparatorChar),
    ];
}
