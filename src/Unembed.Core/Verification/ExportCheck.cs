using System.Buffers;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification;

/// <summary>The result of holding one export against its output.</summary>
/// <param name="Difference">The first thing that is wrong.</param>
/// <param name="Images">How many images were found to be in their files.</param>
/// <param name="Base">What stands before the files' names, and where it first does.</param>
/// <param name="IsCompared">
/// False where a policy changed more than images, so that only structure and references were checked.
/// </param>
internal sealed record ExportCheck(
    Difference? Difference, long Images = 0, (string Url, Place Place)? Base = null, bool IsCompared = true)
{
    private const int BlockSize = 64 * 1024;

    /// <exception cref="IOException">One of the files cannot be read.</exception>
    /// <exception cref="InvalidDataException">One of them is damaged gzip.</exception>
    public static ExportCheck Of(
        string inputPath, string outputPath, string? format, StoredFiles files, bool hasPolicy,
        CancellationToken cancellation)
    {
        if (FirstDifferentByte(inputPath, outputPath, cancellation) is not { } offset)
        {
            return new ExportCheck(Difference: null);
        }

        if (format is null)
        {
            return new ExportCheck(
                new Difference(null, $"It should be a copy of the input, and differs at byte {offset + 1}."));
        }

        var form = ExportText.Of(inputPath);
        ExportCheck? failed = null;
        foreach (var syntax in SyntaxesOf(form.Open(inputPath, cancellation), format))
        {
            using TextWindow input = form.Open(inputPath, cancellation), output = form.Open(outputPath, cancellation);
            var check = new ExportComparison(input, output, form, files, hasPolicy).Run(syntax);
            if (check.Difference is null)
            {
                var isCutShort = form.IsGzip && !ExportText.EndsAsGzip(outputPath);
                return isCutShort
                    ? new ExportCheck(new Difference(null, "Its gzip data is cut short, or has other bytes after it."))
                    : check;
            }

            failed ??= check;
        }

        return failed!;
    }

    private static Syntax[] SyntaxesOf(TextWindow input, string format)
    {
        using (input)
        {
            input.PassMark();
            return ExportSyntaxes.For(format, input.Peek(ExportSyntaxes.HeadSize).Span);
        }
    }

    private static long? FirstDifferentByte(string inputPath, string outputPath, CancellationToken cancellation)
    {
        using Stream input = ExportText.OpenStored(inputPath), output = ExportText.OpenStored(outputPath);
        using var blocks = MemoryPool<byte>.Shared.Rent(2 * BlockSize);
        for (var offset = 0L; ; offset += BlockSize)
        {
            cancellation.ThrowIfCancellationRequested();
            var before = Fill(input, blocks.Memory.Span[..BlockSize]);
            var after = Fill(output, blocks.Memory.Span.Slice(BlockSize, BlockSize));
            if (before.IsEmpty || !before.SequenceEqual(after))
            {
                return before.IsEmpty && after.IsEmpty ? null : offset + before.CommonPrefixLength(after);
            }
        }
    }

    private static Span<byte> Fill(Stream stream, Span<byte> block) =>
        block[..stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)];
}
