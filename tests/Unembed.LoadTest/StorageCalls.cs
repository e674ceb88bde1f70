using Unembed.Azure;
using Unembed.Files;
using Unembed.Media;

namespace Unembed.LoadTest;

/// <summary>Makes the storage calls that the service makes for a job, and nothing else: the floor under its latency.</summary>
internal sealed class StorageCalls(StorageAccount account)
{
    private readonly AzureFileStore files = new(account);
    private readonly AzureUsageStore usage = new(account);

    public async Task RunAsync(Job job, Timings timings)
    {
        FileRecord[] records = [.. job.Images.Select(image => FileRecord.Of(image, ImageReader.Read(image)!.Value))];
        UsageRecord[] uses = job.Kind == Kind.Upload ? [] : [.. records.Select(record => new UsageRecord(record.Uuid, $"{job.Number}", "", 1))];
        await timings.TimeAsync(job.Kind, async () =>
        {
            foreach (var (record, image) in records.Zip(job.Images))
            {
                await files.SaveAsync(record, image, default);
            }

            await usage.SaveAsync(uses, default);
            return records;
        });

        foreach (var record in records)
        {
            await timings.TimeAsync(Kind.Download, () => account.Files.GetBlobClient(record.Filename).DownloadContentAsync());
        }
    }
}
