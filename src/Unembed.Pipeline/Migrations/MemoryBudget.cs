using System.Threading.RateLimiting;
using Unembed.Exports;
using Unembed.Migrations;

namespace Unembed.Pipeline.Migrations;

/// <summary>Makes a batch wait until the others on this worker leave room for the most that it could hold in memory.</summary>
internal sealed class MemoryBudget(MigrationSettings settings) : IDisposable
{
    private const int Unit = 1024;

    /// <summary>Text that is mostly markup shrinks about this much, and base64 far less.</summary>
    private const int GzipRatio = 10;

    private readonly ConcurrencyLimiter units = new(new ConcurrencyLimiterOptions
    {
        PermitLimit = (int)(settings.MaxBytesInFlight / Unit),
        QueueLimit = int.MaxValue,
        QueueProcessingOrder = QueueProcessingOrder.OldestFirst,
    });

    /// <summary>A batch that could hold more than the whole budget runs alone.</summary>
    public async Task<IDisposable> ReserveAsync(Batch batch, Limits limits, CancellationToken cancellation)
    {
        // An export is streamed, so it holds one record at a time, and no record is larger than the limit or the export.
        var bytes = batch.Items
            .Select(item => Math.Min(item.Slice.Length * (Formats.HasGzipExtension(item.Export.Name) ? GzipRatio : 1), limits.MaxRecordBytes))
            .OrderDescending()
            .Take(BatchRunner.ExportsAtOnce)
            .Sum();
        return await units.AcquireAsync((int)(Math.Clamp(bytes, Unit, settings.MaxBytesInFlight) / Unit), cancellation);
    }

    public void Dispose() => units.Dispose();
}
