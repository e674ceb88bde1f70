using Unembed.Files;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>The folders in which a service keeps its migrations.</summary>
internal interface IMigrationStorage
{
    /// <summary>The extracted files, which all migrations and the webhook share.</summary>
    IFolder Files { get; }

    /// <summary>A <see cref="MigrationOrder"/> for each migration, as <c>ID.json</c>. Creating one claims the id.</summary>
    IFolder Orders { get; }

    /// <summary>The exports whose names begin with a prefix, named from its last slash on.</summary>
    IFolder Exports(string prefix);

    IFolder Output(string id);

    IFolder Work(string id);

    /// <summary>
    /// The record of each attempt at a migration, and the signs that its steps leave for one another.
    /// </summary>
    IFolder Attempts(string id);

    Task DeleteWorkAsync(string id, CancellationToken cancellation);

    Task DeleteExportsAsync(string prefix, CancellationToken cancellation);

    /// <summary>Deletes output and work, and only then the order and the attempts. Exports and files stay.</summary>
    Task DeleteAsync(string id, CancellationToken cancellation);
}

/// <summary>The stores for work that nobody is waiting on. They back off for longer when storage is busy.</summary>
internal sealed record PatientStores(IMigrationStorage Migrations, IFileStore Files, IUsageStore Usage);
