using Unembed.Images;

namespace Unembed.Media;

/// <summary>What an image's structure says of it, with no pixel decoded.</summary>
/// <remarks>The size is that of the stored picture, before any EXIF or HEIF rotation, and 0 where the file gives none.</remarks>
internal readonly record struct ImageInfo(ImageType Type, int Width, int Height, ImageCondition Condition)
{
    /// <summary>An image of which only the signature has been read.</summary>
    public static ImageInfo Of(ImageType type) => new(type, 0, 0, ImageCondition.Truncated);

    public ImageInfo Sized(long width, long height) => this with { Width = Pixels(width), Height = Pixels(height) };

    public ImageInfo Whole() => this with { Condition = ImageCondition.Whole };

    public ImageInfo Truncated() => this with { Condition = ImageCondition.Truncated };

    public ImageInfo Malformed() => this with { Condition = ImageCondition.Malformed };

    /// <summary>For a structure that has ended: it is whole only if it had a size and pixel data.</summary>
    public ImageInfo Ended(bool hasPixels) => hasPixels && Width > 0 && Height > 0 ? Whole() : Malformed();

    private static int Pixels(long count) => count is > 0 and <= int.MaxValue ? (int)count : 0;
}

internal enum ImageCondition
{
    /// <summary>The structure holds together up to its end. Other data may follow.</summary>
    Whole,

    /// <summary>The bytes end before the structure does.</summary>
    Truncated,

    /// <summary>The signature is right, but the structure after it is broken.</summary>
    Malformed,
}
