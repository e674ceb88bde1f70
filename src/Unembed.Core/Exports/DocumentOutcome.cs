using Unembed.Files;
using Unembed.Rewriting;

namespace Unembed.Exports;

/// <summary>What happened to one record of an export. A record that was left as it was, with no finding, has no outcome.</summary>
/// <param name="Export">The export's relative path.</param>
/// <param name="Document">The record's name, as its owner would give it. It does not depend on how the export was cut.</param>
/// <param name="BytesBefore">The record's size as read, uncompressed.</param>
/// <param name="BytesAfter">The record's size as written, uncompressed.</param>
/// <param name="Status">Whether it was rewritten.</param>
/// <param name="Fields">The fields with files or findings.</param>
internal sealed record DocumentOutcome(
    string Export, string Document, long BytesBefore, long BytesAfter, DocumentStatus Status, IReadOnlyList<FieldOutcome> Fields)
{
    public IEnumerable<UsageRecord> Usage() => Fields.SelectMany(field => field.Usage(Document));
}

internal enum DocumentStatus
{
    Unchanged,
    Changed,

    /// <summary>Malformed or past a limit, and copied as it was. A finding says why.</summary>
    Failed,
}
