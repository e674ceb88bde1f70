namespace Unembed.Images;

/// <summary>A kind of image that is recognised by its bytes.</summary>
public sealed class ImageType
{
    private readonly string[] names;

    private ImageType(string extension, string mediaType, params string[] aliases) =>
        (Extension, MediaType, names) = (extension, mediaType, [extension, .. aliases]);

    /// <summary>PNG, animated or not.</summary>
    public static ImageType Png { get; } = new("png", "image/png", "apng", "vnd.mozilla.apng", "citrix-png");

    /// <summary>JPEG.</summary>
    public static ImageType Jpeg { get; } = new("jpg", "image/jpeg", "jpeg", "jpe", "jfif", "pjpeg", "citrix-jpeg");

    /// <summary>GIF.</summary>
    public static ImageType Gif { get; } = new("gif", "image/gif");

    /// <summary>WebP.</summary>
    public static ImageType WebP { get; } = new("webp", "image/webp");

    /// <summary>AVIF.</summary>
    public static ImageType Avif { get; } = new("avif", "image/avif", "avif-sequence");

    /// <summary>Windows bitmap.</summary>
    public static ImageType Bmp { get; } = new("bmp", "image/bmp", "ms-bmp", "windows-bmp", "bitmap", "dib");

    /// <summary>Windows icon.</summary>
    public static ImageType Ico { get; } = new("ico", "image/x-icon", "icon", "vnd.microsoft.icon", "cur");

    /// <summary>TIFF.</summary>
    public static ImageType Tiff { get; } = new("tiff", "image/tiff", "tif");

    /// <summary>HEIC.</summary>
    public static ImageType Heic { get; } = new("heic", "image/heic", "heif", "heic-sequence", "heif-sequence");

    /// <summary>SVG, which is extracted only on request.</summary>
    public static ImageType Svg { get; } = new("svg", "image/svg+xml", "svg+xml");

    /// <summary>Every type.</summary>
    public static IReadOnlyList<ImageType> All { get; } = [Png, Jpeg, Gif, WebP, Avif, Bmp, Ico, Tiff, Heic, Svg];

    /// <summary>The file name extension, without a dot.</summary>
    public string Extension { get; }

    /// <summary>The media type that files are stored and served with.</summary>
    public string MediaType { get; }

    /// <summary>The type that a name or media type stands for, in any case: <c>jpeg</c>, <c>.jpg</c>, <c>image/x-png</c>.</summary>
    /// <returns><see langword="null"/> where it names no supported type.</returns>
    internal static ImageType? Find(ReadOnlySpan<char> label)
    {
        var name = (label.IndexOf(';') is >= 0 and var parameters ? label[..parameters] : label).Trim();
        name = Without("x-", Without("image/", name.TrimStart('.')));
        foreach (var type in All)
        {
            foreach (var known in type.names)
            {
                if (name.Equals(known, StringComparison.OrdinalIgnoreCase))
                {
                    return type;
                }
            }
        }

        return null;
    }

    /// <summary>The extension.</summary>
    public override string ToString() => Extension;

    private static ReadOnlySpan<char> Without(string prefix, ReadOnlySpan<char> text) =>
        text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) ? text[prefix.Length..] : text;
}
