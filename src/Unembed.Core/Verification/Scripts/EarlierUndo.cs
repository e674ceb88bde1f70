using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Verification.Scripts;

/// <summary>Sees that earlier runs still have their undo files. Without their dumps, no value is checked.</summary>
internal static class EarlierUndo
{
    /// <summary>Each undo file that earlier runs have or should have, relative to the output folder.</summary>
    /// <returns>The undo file's name, and its patch's.</returns>
    public static IEnumerable<(string Undo, string Patch)> In(string output)
    {
        var earlier = Path.Combine(output, OutputNames.Earlier);
        var runs = Directory.Exists(earlier) ? Directory.GetDirectories(earlier) : [];
        foreach (var run in runs.Select(folder => $"{OutputNames.Earlier}{Path.GetFileName(folder)}/"))
        {
            var names = ScriptsIn(Path.Combine(output, run, OutputNames.Patches))
                .Union(ScriptsIn(Path.Combine(output, run, OutputNames.Undo)));
            foreach (var name in names)
            {
                yield return (run + OutputNames.Undo + name, run + OutputNames.Patches + name);
            }
        }
    }

    public static Difference? Check(string undo, string patch, CancellationToken cancellation)
    {
        if (!File.Exists(undo))
        {
            return new Difference(null, "This undo file is missing, so that run's patch cannot be undone.");
        }

        try
        {
            using var file = new ScriptFile(undo, isUndo: true, cancellation);
            var statements = CountStatements(file);
            var inPatch = TryCountPatch(patch, cancellation);
            var message = $"It is cut short: it has {statements} statements, and its patch has {inPatch}.";
            return statements < inPatch ? new Difference(file.Place, message) : null;
        }
        catch (ScriptException error)
        {
            return new Difference(error.Place, error.Message);
        }
    }

    private static IEnumerable<string> ScriptsIn(string folder) =>
        DiskPaths.FilesUnder(folder).Where(name => ScriptFile.IsOurs(Path.Combine(folder, name)));

    /// <summary>A patch that has been applied is of no more use, so it may be damaged or gone.</summary>
    private static long TryCountPatch(string path, CancellationToken cancellation)
    {
        try
        {
            using var file = new ScriptFile(path, isUndo: false, cancellation);
            return CountStatements(file);
        }
        catch (Exception error) when (error is ScriptException or IOException)
        {
            return 0;
        }
    }

    /// <summary>A patch and its undo have as many, but for those that fill variables.</summary>
    private static long CountStatements(ScriptFile file)
    {
        file.ReadHeader();
        var count = 0L;
        while (file.Next() is { } statement)
        {
            count += statement.Span.StartsWith("SET @"u8) ? 0 : 1;
        }

        return count;
    }
}
