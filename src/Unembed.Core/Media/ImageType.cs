using Unembed.Media;

namespace Unembed.Images;

/// <summary>A kind of image that is recognised by its bytes.</summary>
public sealed class ImageType
{
    private readonly FileType type;

    private ImageType(FileType type) => this.type = type;

    /// <summary>PNG, animated or not.</summary>
    public static ImageType Png { get; } = new(FileType.Png);

    /// <summary>JPEG.</summary>
    public static ImageType Jpeg { get; } = new(FileType.Jpeg);

    /// <summary>GIF.</summary>
    public static ImageType Gif { get; } = new(FileType.Gif);

    /// <summary>WebP.</summary>
    public static ImageType WebP { get; } = new(FileType.WebP);

    /// <summary>AVIF.</summary>
    public static ImageType Avif { get; } = new(FileType.Avif);

    /// <summary>Windows bitmap.</summary>
    public static ImageType Bmp { get; } = new(FileType.Bmp);

    /// <summary>Windows icon.</summary>
    public static ImageType Ico { get; } = new(FileType.Ico);

    /// <summary>TIFF.</summary>
    public static ImageType Tiff { get; } = new(FileType.Tiff);

    /// <summary>HEIC.</summary>
    public static ImageType Heic { get; } = new(FileType.Heic);

    /// <summary>SVG, which is extracted only on request.</summary>
    public static ImageType Svg { get; } = new(FileType.Svg);

    /// <summary>Every type of image.</summary>
    public static IReadOnlyList<ImageType> All { get; } = [Png, Jpeg, Gif, WebP, Avif, Bmp, Ico, Tiff, Heic, Svg];

    /// <summary>The file name extension, without a dot.</summary>
    public string Extension => type.Extension;

    /// <summary>The media type that files are stored and served with.</summary>
    public string MediaType => type.MediaType;

    /// <summary>The extension.</summary>
    public override string ToString() => Extension;
}
