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
        long? misquotedToBeat = null;
        var syntaxes = SyntaxesOf(form.Open(inputPath, cancellation), format);
        foreach (var syntax in syntaxes)
        {
            // What broke in one dialect is excused only by another that fits the whole input better.
            if (misquotedToBeat is { } most && Misquoted(form.Open(inputPath, cancellation), syntax) >= most)
            {
                continue;
            }

            using TextWindow input = form.Open(inputPath, cancellation), output = form.Open(outputPath, cancellation);
            var isEscapedTable = new Lazy<bool>(() => IsEscapedTable(form.Open(inputPath, cancellation), syntax));
            var check = new ExportComparison(input, output, form, files, hasPolicy, isEscapedTable).Run(syntax);
            if (check.Difference is null)
            {
                var isCutShort = form.IsGzip && !ExportText.EndsAsGzip(outputPath);
                return isCutShort
                    ? new ExportCheck(new Difference(null, "Its gzip data is cut short, or has other bytes after it."))
                    : check;
            }

            failed ??= check;
            if (check.Difference.IsCertain && syntax != syntaxes[^1])
            {
                misquotedToBeat = Misquoted(form.Open(inputPath, cancellation), syntax);
            }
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

    private static long Misquoted(TextWindow input, Syntax syntax)
    {
        using (input)
        {
            input.PassMark();
            var count = 0L;
            for (var piece = input.Peek(syntax); piece.Length > 0; piece = input.Peek(syntax))
            {
                count += piece.IsMisquoted ? 1 : 0;
                input.Pass(piece.Length);
                syntax = piece.Next ?? syntax;
            }

            return count;
        }
    }

    private static bool IsEscapedTable(TextWindow input, Syntax syntax)
    {
        using (input)
        {
            return syntax is TableSyntax table && EscapedTables.IsEscaped(input, table);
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
