namespace Unembed.Media;

/// <summary>What a file's structure says of it, with no pixel or sample decoded.</summary>
/// <remarks>The size is that of a stored image, before any EXIF or HEIF rotation, and otherwise 0.</remarks>
internal readonly record struct MediaInfo(FileType Type, int Width, int Height, Integrity Integrity)
{
    /// <summary>
    /// Whether the file ends in a true offset of its own, so that no byte before can be lost or added.
    /// </summary>
    public bool HasExactOffsets { get; init; }

    /// <summary>A file of which only the signature has been read.</summary>
    public static MediaInfo Of(FileType type) => new(type, 0, 0, Integrity.Truncated);

    public MediaInfo Sized(long width, long height) => this with { Width = Pixels(width), Height = Pixels(height) };

    public MediaInfo Whole() => this with { Integrity = Integrity.Whole };

    public MediaInfo Truncated() => this with { Integrity = Integrity.Truncated };

    public MediaInfo Malformed() => this with { Integrity = Integrity.Malformed };

    /// <summary>
    /// For a structure that has ended: it is whole only if it had its content, and an image its size.
    /// </summary>
    public MediaInfo Ended(bool hasContent) =>
        hasContent && (!Type.IsImage || (Width > 0 && Height > 0)) ? Whole() : Malformed();

    private static int Pixels(long count) => count is > 0 and <= int.MaxValue ? (int)count : 0;
}

internal enum Integrity
{
    /// <summary>The structure holds together up to its end. Other data may follow.</summary>
    Whole,

    /// <summary>The bytes end before the structure does.</summary>
    Truncated,

    /// <summary>The signature is right, but the structure after it is broken.</summary>
    Malformed,
}
