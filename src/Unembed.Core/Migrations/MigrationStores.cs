using Unembed.Files;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>Where one migration reads and writes.</summary>
/// <param name="Exports">The input. It is never written to.</param>
/// <param name="Output">Takes what <see cref="OutputNames"/> lists.</param>
/// <param name="Work">Takes plans, journals and the parts of cut exports, none of which outlive the run.</param>
/// <param name="Files">Takes the extracted files.</param>
/// <param name="StoredFiles">Gives them back, for the report's thumbnails.</param>
/// <param name="Usage">Takes usage records; null where <c>usage.jsonl</c> is their only home.</param>
internal sealed record MigrationStores(
    IFolder Exports, IFolder Output, IFolder Work, IFileStore Files, IFolder StoredFiles, IUsageStore? Usage)
{
    /// <summary>How many exports of a batch to work on at once. A disk needs only one.</summary>
    public int ExportsAtOnce { get; init; } = BatchRunner.ExportsAtOnce;
}
