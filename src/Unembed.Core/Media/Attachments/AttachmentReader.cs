namespace Unembed.Media.Attachments;

/// <summary>Identifies a document, recording or font by its bytes, and checks its structure.</summary>
/// <remarks>No reader throws, and each takes time in proportion to its input, whatever the input claims.</remarks>
internal static class AttachmentReader
{
    /// <returns><see langword="null"/> where the bytes do not begin as a supported attachment does.</returns>
    public static MediaInfo? Read(ReadOnlySpan<byte> bytes) =>
        Pdf.Read(bytes)
        ?? Zip.Read(bytes)
        ?? CompoundFile.Read(bytes)
        ?? Rtf.Read(bytes)
        ?? Riff.Read(bytes)
        ?? Mp4.Read(bytes)
        ?? Matroska.Read(bytes)
        ?? Ogg.Read(bytes)
        ?? Fonts.Read(bytes)
        ?? Metafiles.Read(bytes)
        ?? AudioFrames.Read(bytes);
}
