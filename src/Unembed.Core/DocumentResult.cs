using System.Text;
using Unembed.Files;

namespace Unembed;

/// <summary>A rewritten document.</summary>
/// <remarks>It refers to the input's memory, which must stay unchanged for as long as this is used, and copies nothing until written.</remarks>
public sealed class DocumentResult
{
    private readonly ReadOnlyMemory<byte> input;

    internal DocumentResult(
        ReadOnlyMemory<byte> input, Encoding encoding, IReadOnlyList<Edit> edits, IReadOnlyList<FileUse> files, IReadOnlyList<Finding> findings)
    {
        this.input = input;
        (Encoding, Edits, Files, Findings) = (encoding, edits, files, findings);
        Length = input.Length + edits.Sum(edit => (long)edit.Growth);
    }

    /// <summary>Whether the output differs from the input.</summary>
    public bool Changed => Edits.Count > 0;

    /// <summary>The size of the output in bytes.</summary>
    public long Length { get; }

    /// <summary>The files that were extracted, each once, in the order in which they first occur.</summary>
    public IReadOnlyList<FileUse> Files { get; }

    /// <summary>What was left, repaired or removed, by line.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>The encoding of both the input and the output.</summary>
    public Encoding Encoding { get; }

    /// <summary>The changes to the input's bytes. With a policy, one edit replaces the whole.</summary>
    internal IReadOnlyList<Edit> Edits { get; }

    /// <summary>Writes the output.</summary>
    public async ValueTask WriteToAsync(Stream output, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(output);

        // One write of a small result is cheaper than two for each image.
        if (Changed && Length <= 1024 * 1024)
        {
            await output.WriteAsync(ToArray(), cancellation).ConfigureAwait(false);
            return;
        }

        foreach (var piece in Splice.Pieces(input, Edits))
        {
            await output.WriteAsync(piece, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>The output's bytes.</summary>
    public byte[] ToArray() => Splice.ToArray(input, Edits);

    /// <summary>The output as text. Bytes that are invalid in the encoding become replacement characters.</summary>
    public string ToText() => Encoding.GetString(Changed ? ToArray() : input.Span);
}
