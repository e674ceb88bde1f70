using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;

namespace Unembed.Pipeline.Migrations;

/// <summary>What storage knows of one migration, apart from the engine.</summary>
/// <remarks>Names hold the order's token, so that nothing a late step leaves can touch a new owner of the id.</remarks>
internal sealed class StoredMigration(string id, MigrationOrder order, IMigrationStorage storage)
{
    public string Id => id;

    public MigrationOrder Order => order;

    public IMigrationStorage Storage => storage;

    private string DeletionName => $"{order.Token}-deleting";

    public static async Task<StoredMigration?> FindAsync(
        string id, IMigrationStorage storage, CancellationToken cancellation)
    {
        var order = MigrationIds.IsValid(id)
            ? await storage.Orders.TryReadJsonAsync<MigrationOrder>(MigrationIds.OrderName(id), cancellation)
            : null;
        return order is null ? null : new StoredMigration(id, order, storage);
    }

    public AttemptSigns SignsOf(Attempt attempt) => new(attempt, storage.Attempts(id), storage.Work(id));

    public async Task<Attempt> ReadLatestAttemptAsync(CancellationToken cancellation)
    {
        var (attempts, latest) = (storage.Attempts(id), new Attempt { Token = order.Token });
        while (await attempts.TryReadJsonAsync<Attempt>(NameOf(latest.Number + 1), cancellation) is { } next)
        {
            latest = next;
        }

        return latest;
    }

    /// <summary>Of all who add an attempt with one number, one wins.</summary>
    public Task AddAsync(Attempt attempt, CancellationToken cancellation) =>
        storage.Attempts(id).SettleAsync(NameOf(attempt.Number), attempt, cancellation);

    /// <summary>Null until this attempt has written one.</summary>
    public async Task<MigrationReport?> TryReadReportAsync(Attempt attempt, CancellationToken cancellation)
    {
        var report = await storage.Output(id).TryReadJsonAsync<MigrationReport>(OutputNames.Report, cancellation);
        return report?.Run.Finished == attempt.StaleReport ? null : report;
    }

    /// <summary>From here on, what is left of it must pass neither for a result nor for work to resume.</summary>
    public Task BeginDeletionAsync(CancellationToken cancellation) =>
        storage.Attempts(id).TryCreateAsync(DeletionName, ReadOnlyMemory<byte>.Empty, cancellation);

    public Task<bool> IsBeingDeletedAsync(CancellationToken cancellation) =>
        storage.Attempts(id).HasAsync(DeletionName, cancellation);

    private string NameOf(int attempt) => $"{order.Token}-{attempt}.json";
}
