using Unembed.Files;
using Unembed.Rewriting;

namespace Unembed.Exports;

/// <summary>A single JSON record, rewritten.</summary>
/// <param name="Name">As its owner would give it; <see langword="null"/> if it has no id, or nothing to rewrite.</param>
/// <param name="Json">Valid JSON in UTF-8, with no byte order mark or white space around it.</param>
/// <param name="Changed">Whether a value was changed.</param>
/// <param name="Fields">The fields with files or findings.</param>
internal sealed record EntityResult(string? Name, ReadOnlyMemory<byte> Json, bool Changed, IReadOnlyList<FieldOutcome> Fields)
{
    /// <summary>The usage to store under this name.</summary>
    public IEnumerable<UsageRecord> Usage(string document) => Fields.SelectMany(field => field.Usage(document));
}
