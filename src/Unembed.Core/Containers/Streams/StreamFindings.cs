namespace Unembed.Containers.Streams;

/// <summary>The findings for a file whose bytes give no text.</summary>
internal static class StreamFindings
{
    public static Finding DamagedGzip() => new(
        "damaged-export",
        "The gzip data is damaged, cut short or followed by other data. "
            + "The file was copied unchanged. Check it with gzip --test, and copy or export it again.",
        Path: null,
        Line: 1);

    /// <param name="head">The first bytes of a binary file.</param>
    public static Finding NotText(ReadOnlySpan<byte> head)
    {
        var message = KindOf(head) is { } kind
            ? $"The file is {kind}. It was copied unchanged. Save it as text in UTF-8, plain or gzipped."
            : "The file is binary, and an edit would corrupt it. It was copied unchanged. "
                + "Have the program that wrote it export the content as JSON, CSV or plain SQL.";
        return new Finding("unreadable-export", message, Path: null, Line: 1);
    }

    private static string? KindOf(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => "a ZIP archive or a workbook",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel or Word file",
        [0x1F, 0x8B, ..] => "gzip inside gzip",
        [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..] => "in UTF-32",
        [> 0, 0, 0, 0, > 0, 0, 0, 0, ..] or [0, 0, 0, > 0, 0, 0, 0, > 0, ..] => "in UTF-32",
        _ => null,
    };
}
