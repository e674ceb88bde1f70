namespace Unembed.Media;

/// <summary>Identifies an image by its bytes, and checks its structure without decoding a pixel.</summary>
/// <remarks>No reader throws, and each takes time in proportion to its input, whatever the input claims.</remarks>
internal static class ImageReader
{
    /// <returns><see langword="null"/> where the bytes do not begin as a supported image does.</returns>
    public static MediaInfo? Read(ReadOnlySpan<byte> bytes) =>
        Png.Read(bytes)
        ?? Jpeg.Read(bytes)
        ?? Gif.Read(bytes)
        ?? WebP.Read(bytes)
        ?? Heif.Read(bytes)
        ?? Bmp.Read(bytes)
        ?? Tiff.Read(bytes)
        ?? Ico.Read(bytes)
        ?? Svg.Read(bytes);
}
