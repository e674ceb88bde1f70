using System.Buffers.Text;

namespace Unembed.Media.Attachments;

/// <summary>PDF (ISO 32000-1, 7.5): a header, and an end marker that no object follows.</summary>
/// <remarks>
/// Viewers rebuild a cross-reference table that is wrong, and many writers rely on it, so that is no fault.
/// </remarks>
internal static class Pdf
{
    /// <summary>A linearized file gives its length within this many bytes (Annex F.3.3).</summary>
    private const int LinearizationWindow = 1024;

    private static ReadOnlySpan<byte> Whitespace => "\0\t\n\f\r "u8;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        // Viewers look further for the header, but what has other text before it could as well be a page or a script.
        bytes = bytes[(bytes is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0)..].TrimStart(Whitespace);
        if (!bytes.StartsWith("%PDF-"u8))
        {
            return null;
        }

        var pdf = MediaInfo.Of(FileType.Pdf);
        var end = bytes.LastIndexOf("%%EOF"u8);

        // Each update of a file, and the first page of a linearized one, has an end marker of its own.
        if (end < 0 || bytes[end..].IndexOf(" obj"u8) >= 0 || LinearizedLength(bytes) > bytes.Length)
        {
            return pdf.Truncated();
        }

        return pdf.Ended(bytes.IndexOf("obj"u8) >= 0) with { HasExactOffsets = PointsAtLastTable(bytes[..end]) };
    }

    private static long LinearizedLength(ReadOnlySpan<byte> bytes)
    {
        var head = bytes[..Math.Min(bytes.Length, LinearizationWindow)];
        var end = head.IndexOf(">>"u8);
        var dictionary = head[..Math.Max(end, 0)];
        var length = dictionary.IndexOf("/L "u8);
        return dictionary.IndexOf("/Linearized"u8) < 0 || length < 0 ? 0 : NumberAt(dictionary[(length + 2)..]);
    }

    /// <summary>
    /// Whether <c>startxref</c> gives the offset of a table, or of a stream, that no other object follows.
    /// </summary>
    private static bool PointsAtLastTable(ReadOnlySpan<byte> body)
    {
        var keyword = body.LastIndexOf("startxref"u8);
        var offset = keyword < 0 ? 0 : NumberAt(body[(keyword + "startxref".Length)..]);
        if (offset <= 0 || offset >= keyword || !Whitespace.Contains(body[(int)offset - 1]))
        {
            return false;
        }

        var table = body[(int)offset..keyword];
        var isStream = table.TrimStart("0123456789"u8).StartsWith(" 0 obj"u8) && char.IsAsciiDigit((char)table[0]);
        return table.Count("endobj"u8) == (isStream ? 1 : 0) && (isStream || table.StartsWith("xref"u8));
    }

    private static long NumberAt(ReadOnlySpan<byte> text) =>
        Utf8Parser.TryParse(text.TrimStart(Whitespace), out long number, out _) ? number : 0;
}
