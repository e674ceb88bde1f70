using Unembed.Containers.Streams;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Exports;

/// <summary>What an export is, by the format that was given, else by its name, else by its first bytes.</summary>
/// <param name="Format">What it is or should be; <see langword="null"/> for a file that is only copied.</param>
/// <param name="Obstacle">Why its bytes are no text to edit, whatever its format.</param>
/// <param name="Head">Its first bytes; <see langword="null"/> for a slice that is not the first.</param>
internal sealed record ExportIdentity(Format? Format, Finding? Obstacle = null, FileHead? Head = null)
{
    /// <summary>The format to read it in; <see langword="null"/> where it is copied byte for byte.</summary>
    public Format? Readable => Obstacle is null ? Format : null;

    /// <summary>Call it before anything is read.</summary>
    public static async ValueTask<ExportIdentity> OfAsync(
        ExportSlice slice, Format? given, PeekableStream bytes, CancellationToken cancellation)
    {
        var named = given ?? Formats.Of(slice.Export);
        if (slice.Offset > 0)
        {
            return new ExportIdentity(slice.Layout is null ? named : Formats.Named(slice.Layout.Format));
        }

        var head = new FileHead(await bytes.PeekAsync(FileHead.Bytes, cancellation));
        if (IsAppleDouble(head.Content))
        {
            return new ExportIdentity(Format: null, Head: head);
        }

        var format = named ?? (head.Format is { } shown ? Formats.Named(shown) : null);
        var obstacle = Backups.Identify(slice.Export, head.Content);
        if (obstacle is null && format is not null && head.IsBinary)
        {
            obstacle = StreamFindings.NotText(head.Content);
        }

        return new ExportIdentity(format, obstacle, head);
    }

    /// <summary>Why the base64 in a file of no format stays.</summary>
    public Reason ReasonToCopy(string export)
    {
        if (Head is { IsBinary: true })
        {
            return Reason.BinaryFile;
        }

        var isSvg = Path.GetExtension(export).ToLowerInvariant() is ".svg" or ".svgz";
        return isSvg ? Reason.SvgFile : Reason.UnknownFormat;
    }

    /// <summary>
    /// macOS puts a <c>._page.html</c> beside each <c>page.html</c>. It is no export, so it cannot fail.
    /// </summary>
    private static bool IsAppleDouble(ReadOnlySpan<byte> head) => head is [0x00, 0x05, 0x16, 0x07, ..];
}
