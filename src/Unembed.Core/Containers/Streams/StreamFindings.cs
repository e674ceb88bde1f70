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

    public static Finding Unreadable(string kind) => new(
        "unreadable-export",
        $"The file is {kind}, despite its name. It was copied unchanged. Save it as text in UTF-8, plain or gzipped.",
        Path: null,
        Line: 1);
}
