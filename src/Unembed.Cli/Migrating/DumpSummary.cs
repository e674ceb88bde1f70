using Unembed.Containers.Sql;
using Unembed.Containers.Streams;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Cli.Migrating;

/// <summary>What the owner of a database must hear after a migration, without opening the report.</summary>
internal static class DumpSummary
{
    private const int Listed = 5;

    public static void Print(MigrationReport report, MigrationOrder order, string? output)
    {
        var advice = report.Findings
            .Where(group => group.Code is Backups.Code or SqlFindings.NotPatchedCode)
            .SelectMany(group => group.Examples.Take(Listed))
            .Except(report.Failures);
        foreach (var finding in advice)
        {
            Console.Error.WriteLine(Printable.Line($"unembed: {finding.Document}: {finding.Message}"));
        }

        if (!order.Patch || order.DryRun || output is null || report.Run.State != RunState.Complete)
        {
            return;
        }

        if (!DiskPaths.FilesUnder(Path.Combine(output, OutputNames.Undo)).Any())
        {
            Console.Error.WriteLine(
                "unembed: --patch found no SQL dump that it could read. Name a plain dump .sql or .sql.gz.");
            return;
        }

        var patches = Path.Combine(output, OutputNames.Patches);
        Console.WriteLine($"Put the files in place, then run what is in {patches} on the database.");
        Console.WriteLine("It prints each cell that it spares for having changed.");
    }
}
