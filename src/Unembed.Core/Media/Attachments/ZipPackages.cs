using System.IO.Compression;
using System.Text;

namespace Unembed.Media.Attachments;

/// <summary>
/// The documents that are ZIP archives: Office Open XML, OpenDocument and EPUB. One entry names the type.
/// </summary>
internal static class ZipPackages
{
    private const int LongestManifest = 256 * 1024;
    private const int HighestRatio = 64;

    /// <summary>The end of the content type of each one's main part (ECMA-376, part 1).</summary>
    private static readonly (string MainPart, FileType Type)[] OpenXml =
    [
        ("wordprocessingml.document.main+xml", FileType.Docx),
        ("wordprocessingml.template.main+xml", FileType.Dotx),
        ("ms-word.document.macroEnabled.main+xml", FileType.Docm),
        ("spreadsheetml.sheet.main+xml", FileType.Xlsx),
        ("spreadsheetml.template.main+xml", FileType.Xltx),
        ("ms-excel.sheet.macroEnabled.main+xml", FileType.Xlsm),
        ("presentationml.presentation.main+xml", FileType.Pptx),
        ("presentationml.slideshow.main+xml", FileType.Ppsx),
        ("presentationml.template.main+xml", FileType.Potx),
        ("ms-powerpoint.presentation.macroEnabled.main+xml", FileType.Pptm),
    ];

    private static readonly FileType[] SelfNaming =
        [FileType.Odt, FileType.Ods, FileType.Odp, FileType.Odg, FileType.Epub];

    public static bool IsManifest(ReadOnlySpan<byte> name) =>
        name.SequenceEqual("mimetype"u8) || name.SequenceEqual("[Content_Types].xml"u8);

    public static FileType? TypeOf(ZipEntry manifest)
    {
        var text = TextOf(manifest);
        return Array.Find(SelfNaming, type => text.AsSpan().Trim().SequenceEqual(type.MediaType))
            ?? Array.Find(OpenXml, known => text.Contains(known.MainPart, StringComparison.OrdinalIgnoreCase)).Type;
    }

    private static string TextOf(ZipEntry entry)
    {
        var data = entry.Data[..Math.Min(entry.Data.Length, LongestManifest)];
        if (!entry.IsDeflated)
        {
            return Encoding.Latin1.GetString(data);
        }

        try
        {
            using var inflated = new DeflateStream(new MemoryStream(data.ToArray()), CompressionMode.Decompress);
            var text = new byte[Math.Min(data.Length * HighestRatio, LongestManifest)];
            return Encoding.Latin1.GetString(
                text, 0, inflated.ReadAtLeast(text, text.Length, throwOnEndOfStream: false));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return "";
        }
    }
}
