namespace Unembed.Verification;

/// <summary>What <see cref="Verifier"/> found.</summary>
internal sealed record Verdict
{
    /// <summary>By path. An export has at most one: comparing it stops at the first.</summary>
    public required IReadOnlyList<Problem> Problems { get; init; }

    /// <summary>The exports in the input.</summary>
    public required long Exports { get; init; }

    /// <summary>The exports that a policy changed, of which only structure and references were checked.</summary>
    public required long NotCompared { get; init; }

    /// <summary>The embedded images that were held against their files.</summary>
    public required long Images { get; init; }

    /// <summary>The dumps whose patch and undo file were held against their rows.</summary>
    public required long Patches { get; init; }

    /// <summary>The undo files of earlier runs, of which only the ends were checked.</summary>
    public required long EarlierUndoFiles { get; init; }

    public required long Files { get; init; }

    /// <summary>Files that no content refers to, as an earlier run can leave. They do no harm.</summary>
    public required long UnusedFiles { get; init; }

    /// <summary>What stands before the files' names; <see langword="null"/> where no image was compared.</summary>
    public required string? BaseUrl { get; init; }

    /// <summary>Whether there was a <c>files.jsonl</c> to check.</summary>
    public required bool HasRecords { get; init; }

    /// <summary>The payloads that are still in the content.</summary>
    public required RemainingPayloads Remaining { get; init; }

    /// <summary>
    /// The exports with more of them than the findings give; <see langword="null"/> where findings give no sizes.
    /// </summary>
    public required IReadOnlyList<Omission>? Omissions { get; init; }
}

/// <param name="Path">The export, relative to the output folder.</param>
/// <param name="Found">What is still embedded in it.</param>
/// <param name="Reported">How many bytes its findings account for.</param>
internal sealed record Omission(string Path, RemainingPayloads Found, long Reported);

/// <param name="Path">The file concerned, relative to the output folder.</param>
/// <param name="Place">Where in the file, unless it concerns the whole.</param>
/// <param name="Message">What is wrong.</param>
internal sealed record Problem(string Path, Place? Place, string Message);
