using System.Diagnostics;
using Microsoft.AspNetCore.Http;
using Unembed.Azure;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;
using Unembed.Reports;

namespace Unembed.Cli.Migrating;

/// <summary>A migration through the service: upload, start, follow, download. Called again with its id, it goes on from where it is.</summary>
internal sealed class RemoteMigration(string id, MigrationClient service, StorageAccount account)
{
    /// <summary>Long enough for the service to be restarted or redeployed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly AzureMigrationStorage storage = new(account.Patient());

    public async Task<MigrationReport> RunAsync(
        string input, MigrationRequest request, QueryString selection, OutputFolder output, CancellationToken cancellation)
    {
        var source = MigrationIds.UploadPrefix(id);
        var (exports, uploads) = (DiskFolder.Reading(input), new BlobUploads(account, source));
        var listed = await exports.ListAllAsync(cancellation).ToListAsync(cancellation);
        var exists = await service.ExistsAsync(id, cancellation);

        // With no back-off, so that a wrong --storage is told at once.
        await new AzureMigrationStorage(account).Exports(source).ListAsync(null, cancellation);
        await (exists
            ? CompareAsync(exports, listed, uploads, cancellation)
            : UploadAsync(exports, listed, uploads, cancellation));

        var started = await service.StartAsync(request with { Id = id, Source = source }, selection, cancellation);
        Console.Error.WriteLine(exists ? $"Migration {id} exists already, so nothing is uploaded. Following it." : $"Migration {id} has started.");
        var report = await CollectAsync(started, output, cancellation);

        // The service watches only its own copies.
        var changes = ListingChanges.BetweenAsync(listed.ToAsyncEnumerable(), exports.ListAllAsync(cancellation), cancellation);
        return await changes.FirstOrDefaultAsync(cancellation) is { } changed
            ? throw CommandException.Failed(
                $"'{changed}' was added, changed or removed while migration {id} ran, so {output.Root} is out of date. Migrate again.")
            : report;
    }

    /// <summary>An id used again for a newer export would otherwise bring back the old content, as if it were the new.</summary>
    private async Task CompareAsync(
        IFolder exports, List<FolderEntry> listed, BlobUploads uploads, CancellationToken cancellation)
    {
        var different = await ProgressBar.ShowAsync(
            "Comparing", bar => new Transfer(bar.Show).FindDifferenceAsync(exports, listed, uploads, cancellation));
        if (different is not null)
        {
            throw CommandException.Failed(
                $"Migration {id} exists, and its uploads in this storage differ from the input at '{different}'. "
                + "Choose another --id.");
        }
    }

    private async Task UploadAsync(
        IFolder exports, List<FolderEntry> listed, BlobUploads uploads, CancellationToken cancellation)
    {
        var earlier = await uploads.ListAsync(cancellation);
        if (earlier.Keys.Except(listed.Select(entry => entry.Name)).FirstOrDefault() is { } name)
        {
            throw CommandException.Failed(
                $"An earlier upload for {id} left '{name}', which is not in the input. Choose another --id.");
        }

        try
        {
            await ProgressBar.ShowAsync(
                "Uploading", bar => new Transfer(bar.Show).UploadAsync(exports, listed, uploads, cancellation));
        }
        catch (Exception error) when (error is OperationCanceledException or StorageUnavailableException)
        {
            throw CommandException.Failed($"{CauseOf(error)} Repeat the command with --id {id} to upload the rest.");
        }
    }

    private async Task<MigrationReport> CollectAsync(MigrationStatus started, OutputFolder output, CancellationToken cancellation)
    {
        try
        {
            var ended = await ProgressBar.ShowAsync("Waiting", bar => FollowAsync(started, bar, cancellation));
            return ended.Report is null
                ? throw CommandException.Failed($"Migration {id} has no output to fetch. {ended.Error}")
                : await ProgressBar.ShowAsync(
                    "Downloading", bar => new Transfer(bar.Show).DownloadAsync(storage.Output(id), storage.Files, output, cancellation));
        }
        catch (Exception error) when (error is OperationCanceledException or ServiceUnavailableException or StorageUnavailableException)
        {
            throw CommandException.Failed(
                $"{CauseOf(error)} "
                + $"Repeat the command with --id {id} to go on, or stop it with: unembed migrations cancel {id}");
        }
    }

    private async Task<MigrationStatus> FollowAsync(MigrationStatus status, ProgressBar bar, CancellationToken cancellation)
    {
        var (following, unanswered) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        var (trouble, told) = (StallOf(status), default(string));
        while (!status.HasEnded())
        {
            if (trouble is not null && trouble != told)
            {
                await Console.Error.WriteLineAsync($"{(Console.IsErrorRedirected ? "" : "\n")}unembed: {trouble}");
            }

            told = trouble;
            bar.Show(
                trouble is null ? status.State.ToString() : "Stalled", status.Counts.BytesBefore, status.Size.Bytes);
            await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(following.Elapsed.TotalSeconds / 20, 0.1, 2)), cancellation);
            try
            {
                status = await service.StatusAsync(id, cancellation);
                trouble = StallOf(status);
                unanswered.Restart();
            }
            catch (ServiceUnavailableException error) when (unanswered.Elapsed < Patience)
            {
                // The migration lives in storage, and goes on when the service does.
                trouble = $"{error.Message} Still trying.";
            }
        }

        return status;
    }

    private string? StallOf(MigrationStatus status) => status.StalledSince is { } since
        ? FormattableString.Invariant($"Nothing has moved since {since.UtcDateTime:HH:mm:ss} UTC. ")
            + $"The service goes on when it can. To stop: unembed migrations cancel {id}"
        : null;

    private static string CauseOf(Exception error) =>
        error is OperationCanceledException ? "Interrupted." : error.Message;
}
