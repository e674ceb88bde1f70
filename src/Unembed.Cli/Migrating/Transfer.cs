using System.Security.Cryptography;
using System.Text.Json;
using Unembed.Azure;
using Unembed.Files;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Cli.Migrating;

/// <summary>Carries a migration's input to storage, or its output back.</summary>
/// <param name="show">Hears how many bytes are done, and of how many.</param>
internal sealed class Transfer(Action<long, long>? show = null)
{
    private const int AtOnce = 16;

    private long done;
    private long total;

    /// <summary>A name that is not in both folders with the same bytes; null if there is none.</summary>
    public async Task<string?> FindDifferenceAsync(
        IFolder input, List<FolderEntry> ours, BlobUploads uploads, CancellationToken cancellation)
    {
        var theirs = await uploads.ListAsync(cancellation);
        var different = ours.Find(entry => theirs.GetValueOrDefault(entry.Name)?.Length != entry.Length)?.Name
            ?? theirs.Keys.Except(ours.Select(entry => entry.Name)).FirstOrDefault();
        total = ours.Sum(entry => entry.Length);
        await Parallel.ForEachAsync(ours.TakeWhile(_ => different is null), Options(cancellation), async (entry, stop) =>
        {
            if (!await AreSameAsync(input, entry, uploads, theirs[entry.Name], stop))
            {
                different = entry.Name;
            }

            Advance(entry.Length);
        });
        return different;
    }

    /// <summary>Sends what an earlier upload has not.</summary>
    /// <returns>How many exports there are.</returns>
    public async Task<int> UploadAsync(
        IFolder input, List<FolderEntry> exports, BlobUploads uploads, CancellationToken cancellation)
    {
        if (exports.Find(export => !PortableName.IsValid(export.Name)) is { } misnamed)
        {
            throw CommandException.WrongCall($"'{misnamed.Name}' cannot be a blob's name. {PortableName.Rule} Rename it, or migrate without --server.");
        }

        total = exports.Sum(export => export.Length);
        await Parallel.ForEachAsync(exports, Options(cancellation), (export, stop) =>
            ReadAsync(input, export, source => uploads.SendAsync(export, source, Advance, stop), stop));
        return exports.Count;
    }

    /// <summary>Files come before the content that points at them, and the report last.</summary>
    public async Task<MigrationReport> DownloadAsync(IFolder results, IFolder files, OutputFolder output, CancellationToken cancellation)
    {
        var report = await results.ReadJsonAsync<MigrationReport>(OutputNames.Report, cancellation);
        output.Begin();
        total = report.Totals.FileBytes + report.Totals.BytesAfter;
        if (!report.Run.DryRun)
        {
            await DownloadAsync(OutputNames.FileRecords);
            await using (var lines = await output.Output.OpenAsync(OutputNames.FileRecords, cancellation))
            {
                var records = JsonSerializer.DeserializeAsyncEnumerable<FileRecord>(lines, topLevelValues: true, StoredJson.Compact, cancellation);
                await Parallel.ForEachAsync(records, Options(cancellation), (record, stop) => DownloadFileAsync(record!, files, output.Files, stop));
            }

            await Parallel.ForEachAsync(results.ListAllAsync(cancellation), Options(cancellation), (entry, stop) =>
                IsOfAnExport(entry.Name) ? CopyAsync(results, entry, output.Output, stop) : default);
            await DownloadAsync(OutputNames.UsageRecords);
        }

        await DownloadAsync(OutputNames.Findings);
        await DownloadAsync(OutputNames.ReportPage);
        await DownloadAsync(OutputNames.Report);
        return report;

        Task DownloadAsync(string name) => output.Output.WriteAsync(name, file => results.CopyAsync(name, file, cancellation), cancellation);
    }

    private static bool IsOfAnExport(string name) =>
        OutputNames.ExportFolders.Any(folder => name.StartsWith(folder, StringComparison.Ordinal));

    private static ParallelOptions Options(CancellationToken cancellation) => new() { MaxDegreeOfParallelism = AtOnce, CancellationToken = cancellation };

    private static async Task<bool> HoldsAsync(DiskFolder folder, FileRecord record, CancellationToken cancellation)
    {
        await using var file = await folder.TryOpenAsync(record.Filename, cancellation);
        return file is not null && Convert.ToHexStringLower(await SHA256.HashDataAsync(file, cancellation)) == record.Sha256;
    }

    private async ValueTask DownloadFileAsync(FileRecord record, IFolder from, DiskFolder to, CancellationToken cancellation)
    {
        if (!await HoldsAsync(to, record, cancellation))
        {
            await to.WriteAsync(record.Filename, CopyCheckedAsync, cancellation);
        }

        Advance(record.Filesize);

        async Task CopyCheckedAsync(Stream file)
        {
            if (await WriteHashingAsync(file, hashing => from.CopyAsync(record.Filename, hashing, cancellation)) != record.Sha256)
            {
                throw CommandException.Failed($"The stored file {record.Filename} does not have the bytes of its record. Delete its blob, and migrate again.");
            }
        }
    }

    private ValueTask CopyAsync(
        IFolder from, FolderEntry entry, DiskFolder to, CancellationToken cancellation) => ReadAsync(
        from,
        entry,
        source => to.WriteAsync(entry.Name, destination => PumpAsync(source, destination, entry.Length, cancellation), cancellation),
        cancellation);

    private static async Task<bool> AreSameAsync(
        IFolder input, FolderEntry ours, BlobUploads uploads, FolderEntry theirs, CancellationToken stop)
    {
        var isKnown = false;
        await ReadAsync(input, ours, async source => isKnown = await uploads.HoldsAsync(ours, source, stop), stop);

        // A blob that came some other way has no hashes to go by, and must be read.
        return isKnown || await HashAsync(input, ours, stop) == await HashAsync(uploads.Folder, theirs, stop);
    }

    private static Task<string> HashAsync(IFolder folder, FolderEntry entry, CancellationToken cancellation) =>
        WriteHashingAsync(Stream.Null, async hashing =>
            await ReadAsync(folder, entry, source => source.CopyToAsync(hashing, cancellation), cancellation));

    /// <returns>The SHA-256 of what was written.</returns>
    private static async Task<string> WriteHashingAsync(Stream destination, Func<Stream, Task> write)
    {
        using var hash = SHA256.Create();
        await using (var hashing = new CryptoStream(destination, hash, CryptoStreamMode.Write, leaveOpen: true))
        {
            await write(hashing);
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static async ValueTask ReadAsync(IFolder from, FolderEntry entry, Func<Stream, Task> read, CancellationToken cancellation)
    {
        try
        {
            await using var source = await from.OpenAsync(entry, 0, entry.Length, cancellation);
            await read(source);
        }
        catch (UnreadableEntryException error)
        {
            throw CommandException.Failed($"'{entry.Name}' could not be copied. {error.Message}");
        }
    }

    private async Task PumpAsync(Stream source, Stream destination, long length, CancellationToken cancellation)
    {
        var buffer = new byte[Math.Clamp(length, 1, 64 * 1024)];
        while (await source.ReadAsync(buffer, cancellation) is > 0 and var read)
        {
            await destination.WriteAsync(buffer.AsMemory(0, read), cancellation);
            Advance(read);
        }
    }

    private void Advance(long bytes) => show?.Invoke(Interlocked.Add(ref done, bytes), total);
}
