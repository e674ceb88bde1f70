using Unembed.Files;

namespace Unembed.Rewriting;

/// <summary>The changes to one record's bytes, and what to report of its fields.</summary>
internal sealed record RewrittenRecord(IReadOnlyList<Edit> Edits, IReadOnlyList<FieldOutcome> Fields)
{
    /// <summary>Whether it is malformed or past a limit, and so copied as it was.</summary>
    public bool HasFailed { get; init; }

    public bool IsEmpty => Edits.Count == 0 && Fields.Count == 0;

    /// <summary>For a record that stays as a whole.</summary>
    public static RewrittenRecord Left(Finding cause, bool hasFailed) =>
        new([], [new FieldOutcome("", CountsAsUsage: false, [], [cause])]) { HasFailed = hasFailed };
}

/// <summary>What happened to one value of a record.</summary>
/// <param name="Field">Its name, unique in the record; empty for an HTML file and for the record as a whole.</param>
/// <param name="CountsAsUsage">False for a value computed from another, as Drupal's <c>processed</c> is.</param>
/// <param name="Files">The files extracted from it, each once.</param>
/// <param name="Findings">Its findings.</param>
internal sealed record FieldOutcome(
    string Field, bool CountsAsUsage, IReadOnlyList<FileUse> Files, IReadOnlyList<Finding> Findings)
{
    public IEnumerable<UsageRecord> Usage(string document) =>
        CountsAsUsage ? Files.Select(use => new UsageRecord(use.File.Uuid, document, Field, use.Count)) : [];
}
