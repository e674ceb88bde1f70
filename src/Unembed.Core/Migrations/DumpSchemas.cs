using System.Security.Cryptography;
using System.Text;
using Unembed.Containers.Sql.Schema;
using Unembed.Exports;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>Surveys each dump when a step first needs its tables, and keeps them in the work folder.</summary>
internal sealed class DumpSchemas(MigrationOrder order, MigrationStores stores)
{
    private readonly Lock gate = new();

    /// <summary>The slices of a dump run side by side, and would each begin a survey of their own.</summary>
    private (FolderEntry Dump, Task<DumpSchema> Schema)? latest;

    /// <exception cref="UnreadableEntryException">The dump has changed since it was listed.</exception>
    public Task<DumpSchema> OfAsync(FolderEntry dump, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (latest?.Dump != dump || latest.Value.Schema is { IsFaulted: true } or { IsCanceled: true })
            {
                latest = (dump, Task.Run(() => LoadAsync(dump, cancellation), cancellation));
            }

            return latest.Value.Schema;
        }
    }

    private async Task<DumpSchema> LoadAsync(FolderEntry dump, CancellationToken cancellation)
    {
        var name = $"schemas/{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(dump.Name)))}";
        if (await stores.Work.TryReadJsonAsync<byte[]>(name, cancellation) is { } saved)
        {
            return DumpSchema.FromBytes(saved);
        }

        await using var input = await stores.Exports.OpenAsync(dump, 0, dump.Length, cancellation);
        var schema = await DumpSurvey.ReadAsync(input, order.GivenFormat(), cancellation);
        await stores.Work.SettleAsync(name, schema.ToBytes(), cancellation);
        return schema;
    }
}
