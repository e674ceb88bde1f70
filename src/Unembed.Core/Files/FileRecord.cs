using System.Security.Cryptography;
using Unembed.Media;

namespace Unembed.Files;

/// <summary>An extracted file, described in the terms of Drupal's <c>file_managed</c> table.</summary>
public sealed record FileRecord
{
    /// <summary>The version of this record's layout.</summary>
    public int FormatVersion { get; init; } = StoredJson.FormatVersion;

    /// <summary>The first 16 bytes of <see cref="Sha256"/>, as an RFC 9562 version 8 UUID.</summary>
    public required Guid Uuid { get; init; }

    /// <summary>The UUID, with an extension that follows from the bytes.</summary>
    public required string Filename { get; init; }

    /// <summary>Where Drupal keeps the file: <c>public://inline-images/</c> and its name.</summary>
    public required string Uri { get; init; }

    /// <summary>The media type that follows from the bytes.</summary>
    public required string Filemime { get; init; }

    /// <summary>The size in bytes.</summary>
    public required long Filesize { get; init; }

    /// <summary>Always 1, Drupal's value for a permanent file.</summary>
    public int Status { get; init; } = 1;

    /// <summary>When the file was first stored, in seconds since the Unix epoch.</summary>
    public required long Created { get; init; }

    /// <summary>The SHA-256 of the content, in lower-case hexadecimal.</summary>
    public required string Sha256 { get; init; }

    /// <summary>The width in pixels; 0 where the file gives none.</summary>
    public required int Width { get; init; }

    /// <summary>The height in pixels; 0 where the file gives none.</summary>
    public required int Height { get; init; }

    /// <summary>An attachment's name, from the <c>download</c> attribute of its link or from its upload.</summary>
    /// <remarks>Of several names for one file, a stored record keeps the first in ordinal order.</remarks>
    public string? Download { get; init; }

    /// <summary>Hashes a file's content, and names the file after it.</summary>
    internal static FileRecord Of(ReadOnlySpan<byte> content, MediaInfo file, string? download = null)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(content, hash);
        var uuid = UuidOf(hash);
        var filename = $"{uuid}.{file.Type.Extension}";
        return new FileRecord
        {
            Uuid = uuid,
            Filename = filename,
            Uri = "public://inline-images/" + filename,
            Filemime = file.Type.MediaType,
            Filesize = content.Length,
            Created = DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
            Sha256 = Convert.ToHexStringLower(hash),
            Width = file.Width,
            Height = file.Height,
            Download = file.Type.IsImage ? null : DownloadName.From(download),
        };
    }

    internal static Guid UuidOf(ReadOnlySpan<byte> sha256)
    {
        Span<byte> bytes = stackalloc byte[16];
        sha256[..16].CopyTo(bytes);
        bytes[6] = (byte)((bytes[6] & 0x0F) | 0x80);
        bytes[8] = (byte)((bytes[8] & 0x3F) | 0x80);
        return new Guid(bytes, bigEndian: true);
    }
}
