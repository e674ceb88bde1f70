using Azure.Storage.Blobs;
using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Azure;

/// <summary>Lays migrations out in blob storage. An id cannot begin with an underscore, so none collides with the shared folders.</summary>
/// <param name="storage">The account.</param>
/// <param name="migrations">The container that migrations write to: the account's own client, or one from a binding.</param>
internal sealed class AzureMigrationStorage(StorageAccount storage, BlobContainerClient migrations) : IMigrationStorage
{
    public AzureMigrationStorage(StorageAccount storage)
        : this(storage, storage.Migrations)
    {
    }

    public IFolder Files => new BlobFolder(storage, storage.Files, "");

    public IFolder Orders => Folder("_orders/");

    public IFolder Exports(string prefix) => ExportsAt(prefix);

    public IFolder Output(string id) => OutputOf(id);

    public IFolder Work(string id) => WorkOf(id);

    public IFolder Attempts(string id) => AttemptsOf(id);

    public Task DeleteWorkAsync(string id, CancellationToken cancellation) => WorkOf(id).DeleteAllAsync(cancellation);

    public Task DeleteExportsAsync(string prefix, CancellationToken cancellation) =>
        ExportsAt(prefix).DeleteAllAsync(cancellation);

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        await OutputOf(id).DeleteAllAsync(cancellation);
        await WorkOf(id).DeleteAllAsync(cancellation);

        // Once the order is gone nobody can ask again, so the little that is left is not given up halfway.
        await Folder("_orders/").DeleteAsync($"{id}.json", CancellationToken.None);
        await AttemptsOf(id).DeleteAllAsync(CancellationToken.None);
    }

    private BlobFolder ExportsAt(string prefix) => new(storage, storage.Exports, prefix);

    private BlobFolder OutputOf(string id) => Folder($"{id}/");

    private BlobFolder WorkOf(string id) => Folder($"_work/{id}/");

    private BlobFolder AttemptsOf(string id) => Folder($"_attempts/{id}/");

    private BlobFolder Folder(string prefix) => new(storage, migrations, prefix);
}
