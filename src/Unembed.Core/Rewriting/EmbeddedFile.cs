using Unembed.Fields;
using Unembed.Files;

namespace Unembed.Rewriting;

/// <summary>An image or attachment that is ready to be stored.</summary>
/// <param name="Record">The file that it will be.</param>
/// <param name="Content">Its bytes, in a pooled buffer.</param>
/// <param name="Findings">What to report if it is extracted.</param>
internal sealed record EmbeddedFile(FileRecord Record, ReadOnlyMemory<byte> Content, IReadOnlyList<Finding> Findings);

/// <summary>What is to be done to one text. Nothing has been stored yet.</summary>
/// <param name="Edits">The changes to its bytes.</param>
/// <param name="Images">The images that those refer to, in source order.</param>
/// <param name="Findings">Why each of the others stays, and what a policy did.</param>
internal sealed record Extraction(
    IReadOnlyList<Edit> Edits, IReadOnlyList<EmbeddedFile> Images, IReadOnlyList<Finding> Findings)
{
    public static Extraction None { get; } = new([], [], []);

    /// <summary>The offsets in the text of the first <see cref="Findings"/>, until a policy has rewritten it.</summary>
    public IReadOnlyList<int> Starts { get; init; } = [];

    /// <summary>The parts of the text that were opened as a layer, such as JSON in an attribute.</summary>
    public IReadOnlyList<Range> Opened { get; init; } = [];
}

internal sealed record FoundInField(Field Field, Extraction Extraction);
