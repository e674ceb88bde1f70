using System.IO.Compression;

namespace Unembed.Text;

/// <summary>The first bytes of a file, and what they show it to be.</summary>
/// <remarks>
/// The rewriter and the verifier both ask this, since they must agree on a format that nothing names.
/// </remarks>
internal sealed class FileHead
{
    /// <summary>How much of a file it takes to tell its format.</summary>
    public const int Bytes = 64 * 1024;

    /// <summary>What a read has inflated is lost if it meets damage, so reads are short.</summary>
    private const int InflateStep = 256;

    private readonly ReadOnlyMemory<byte> content;
    private readonly ReadOnlyMemory<byte> text;
    private readonly bool isWhole;

    /// <param name="stored">The first <see cref="Bytes"/> of the file as it is stored, or all of a shorter one.</param>
    public FileHead(ReadOnlyMemory<byte> stored)
    {
        IsGzip = stored.Span is [0x1F, 0x8B, ..];
        content = IsGzip ? Inflate(stored) : stored;
        isWhole = stored.Length < Bytes && content.Length < Bytes;
        text = InSingleBytes(content);
    }

    public bool IsGzip { get; }

    /// <summary>The bytes after gunzipping.</summary>
    public ReadOnlySpan<byte> Content => content.Span;

    /// <summary>The content, in UTF-8 if it is in UTF-16.</summary>
    public ReadOnlySpan<byte> Text => text.Span;

    /// <summary>A dump may have raw bytes in its first row, and WordPress's XML has them too.</summary>
    public bool IsBinary => BinarySniffing.IsBinary(text.Span, isWhole) && Format is null;

    /// <summary>
    /// <c>sql</c>, <c>json</c>, <c>jsonl</c> or <c>xml</c>; <see langword="null"/> unless it is certain.
    /// </summary>
    public string? Format
    {
        get
        {
            var start = text.Span.WithoutByteOrderMark();
            if (BinarySniffing.BeginsWithNumber(start))
            {
                return null;
            }

            start = start.TrimStart(Infra.Whitespace);
            return DataSniffing.FormatOf(start) ?? (DumpSniffing.IsDump(start) ? "sql" : null);
        }
    }

    /// <summary>Reads the head of a file, and closes it.</summary>
    public static FileHead Read(Stream file)
    {
        using (file)
        {
            var stored = new byte[Bytes];
            return new FileHead(stored.AsMemory(0, file.ReadAtLeast(stored, Bytes, throwOnEndOfStream: false)));
        }
    }

    private static ReadOnlyMemory<byte> Inflate(ReadOnlyMemory<byte> stored)
    {
        using var gzip = new GZipStream(new MemoryStream(stored.ToArray()), CompressionMode.Decompress);
        var inflated = new byte[Bytes];
        var length = 0;
        try
        {
            while (gzip.Read(inflated, length, Math.Min(InflateStep, Bytes - length)) is > 0 and var read)
            {
                length += read;
            }
        }
        catch (InvalidDataException)
        {
            // Whoever reads the whole file reports the damage.
        }

        return inflated.AsMemory(0, length);
    }

    private static ReadOnlyMemory<byte> InSingleBytes(ReadOnlyMemory<byte> content)
    {
        var form = TextForms.Detect(content.Span[..Math.Min(content.Length, TextForms.SampleBytes)]);
        if (form == TextForm.Bytes)
        {
            return content;
        }

        var utf8 = new byte[content.Length / 2 * 3];
        return utf8.AsMemory(0, form.ToUtf8(content.ToArray(), utf8, isLast: true).Written);
    }
}
