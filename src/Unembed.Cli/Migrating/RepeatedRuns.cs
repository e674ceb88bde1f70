using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Cli.Migrating;

/// <summary>
/// Removes the earlier runs that hold nothing which the newest run does not, so that retries leave no copies.
/// </summary>
internal static class RepeatedRuns
{
    private const int BlockBytes = 64 * 1024;

    /// <param name="root">An output folder whose newest run is finished.</param>
    /// <param name="scratch">A folder on the same volume, which is deleted afterwards.</param>
    public static void Remove(string root, string scratch)
    {
        var isUndoBetween = false;
        foreach (var run in EarlierRun.In(root))
        {
            // An undo file that comes after another has its own place in the order, even if it equals the newest.
            var hasUndo = DiskPaths.FilesUnder(run.PathOf(OutputNames.Undo)).Any();
            if ((hasUndo && isUndoBetween) || !IsRepeated(run, root))
            {
                isUndoBetween |= hasUndo;
                continue;
            }

            if (hasUndo)
            {
                // Even with --no-sync: this is about to be the only copy.
                DiskFlush.Trees([Path.Combine(root, OutputNames.Undo)]);
            }

            Directory.CreateDirectory(scratch);
            Directory.Move(run.Folder, Path.Combine(scratch, $"repeated-{run.Number}"));
        }

        var parent = new DirectoryInfo(Path.Combine(root, OutputNames.Earlier));
        if (parent is { Exists: true, LinkTarget: null } && !parent.EnumerateFileSystemInfos().Any())
        {
            parent.Delete();
        }
    }

    private static bool IsRepeated(EarlierRun run, string root) =>
        run.HasKnownLayout() && run.Names().All(name => IsRepeated(name, run.PathOf(name), Path.Combine(root, name)));

    private static bool IsRepeated(string name, string earlier, string newest) => name switch
    {
        // These only describe the other files.
        OutputNames.Report or OutputNames.ReportPage or OutputNames.Findings => true,
        OutputNames.FileRecords or OutputNames.UsageRecords =>
            AreEqual(earlier, newest) || HasEachLine(earlier, newest),
        _ => AreEqual(earlier, newest),
    };

    private static bool HasEachLine(string earlier, string newest)
    {
        var lacking = File.ReadLines(earlier).Select(HashOf).ToHashSet();
        lacking.ExceptWith(File.Exists(newest) ? File.ReadLines(newest).Select(HashOf) : []);
        return lacking.Count == 0;
    }

    /// <summary>A site can have millions of records, so their lines are not held.</summary>
    private static UInt128 HashOf(string line) =>
        BinaryPrimitives.ReadUInt128LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(line)));

    private static bool AreEqual(string earlier, string newest)
    {
        if (DiskPaths.TargetOf(earlier) is not { } one || DiskPaths.TargetOf(newest) is not { } other)
        {
            return false;
        }

        // The newest may be a link to the earlier.
        if (one.Length != other.Length || DiskPaths.Resolve(earlier) == DiskPaths.Resolve(newest))
        {
            return false;
        }

        using var first = one.OpenRead();
        using var second = other.OpenRead();
        var firstBlock = new byte[Math.Min(BlockBytes, one.Length)];
        var secondBlock = new byte[firstBlock.Length];
        for (var left = one.Length; left > 0; left -= BlockBytes)
        {
            var count = (int)Math.Min(left, BlockBytes);
            first.ReadExactly(firstBlock, 0, count);
            second.ReadExactly(secondBlock, 0, count);
            if (!firstBlock.AsSpan(0, count).SequenceEqual(secondBlock.AsSpan(0, count)))
            {
                return false;
            }
        }

        return true;
    }
}
