using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Cli.Migrating;

/// <summary>A migration from disk to disk, on every core of this machine.</summary>
internal static class LocalMigration
{
    /// <summary>For planning, totalling, joining and showing progress, while each batch holds a thread.</summary>
    private const int SpareThreads = 4;

    private static readonly TimeSpan RedrawEvery = TimeSpan.FromMilliseconds(100);

    public static Task<MigrationReport> RunAsync(
        MigrationOrder order, OutputFolder output, CancellationToken cancellation)
    {
        output.Begin();
        var (input, files) = (DiskFolder.Reading(order.Source), new DiskFileStore(output.Files));
        var stores = new MigrationStores(input, output.Output, output.Work, files, output.Files, Usage: null);
        var migration = new Migration(order, stores with { ExportsAtOnce = 1 });

        var (cores, total) = (Environment.ProcessorCount, 0L);
        ThreadPool.SetMinThreads(cores + SpareThreads, completionPortThreads: 1);
        var run = Task.Run(
            () => migration.RunHereAsync(cores, bytes => total = bytes, cancellation), CancellationToken.None);
        return ProgressBar.ShowAsync("Planning", async bar =>
        {
            while (await Task.WhenAny(run, Task.Delay(RedrawEvery, CancellationToken.None)) != run)
            {
                if (total > 0)
                {
                    bar.Show("Migrating", input.BytesRead, total);
                }
            }

            return await run;
        });
    }
}
