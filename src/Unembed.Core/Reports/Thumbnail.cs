using System.IO.Compression;
using StbImageSharp;
using Unembed.Media;

namespace Unembed.Reports;

/// <summary>Small previews for the report page. This is the only place where pixels are decoded.</summary>
internal static class Thumbnail
{
    private const int MaxWidth = 240;
    private const int MaxHeight = 160;
    private const long MaxFileBytes = 32_000_000;
    private const long MaxPixels = 25_000_000;

    /// <summary>A file up to this size is shown as it is, where a browser can decode it and we cannot.</summary>
    private const long MaxVerbatimBytes = 100_000;

    /// <summary>Makes as many at once as take the memory of one at the limit.</summary>
    public static async Task<string?[]> MakeAllAsync(
        IReadOnlyList<LargeFile> files, OpenFile openFile, CancellationToken cancellation)
    {
        var largest = files.Select(file => Math.Max((long)file.Width * file.Height, file.Bytes)).Append(1).Max();
        var atOnce = (int)Math.Clamp(MaxPixels / largest, 1, Environment.ProcessorCount);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = atOnce, CancellationToken = cancellation };
        var previews = new string?[files.Count];
        await Parallel.ForAsync(0, files.Count, parallel, async (index, stop) =>
            previews[index] = await MakeAsync(files[index], openFile, stop));
        return previews;
    }

    /// <returns>A <c>data:</c> URI, or <see langword="null"/> where the file is absent, too large or cannot be decoded.</returns>
    public static async Task<string?> MakeAsync(LargeFile file, OpenFile openFile, CancellationToken cancellation)
    {
        var type = FileType.Find(Path.GetExtension(file.Filename));
        var canScale = type?.Extension is "png" or "jpg" or "gif" or "bmp" && file.Bytes <= MaxFileBytes;
        var canShow = type is { IsImage: true, Extension: not ("tiff" or "heic") } && file.Bytes <= MaxVerbatimBytes;
        if (!(canScale || canShow) || (long)file.Width * file.Height > MaxPixels)
        {
            return null;
        }

        await using var stored = await openFile(file.Filename, cancellation);
        if (stored is null)
        {
            return null;
        }

        var bytes = new byte[file.Bytes];
        await stored.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, cancellation);
        return canScale && Decode(bytes) is { } picture ? DataUri(FileType.Png, Scale(picture, OrientationOf(bytes)))
            : canShow ? DataUri(type!, bytes)
            : null;
    }

    private static string DataUri(FileType type, byte[] bytes) =>
        $"data:{type.MediaType};base64,{Convert.ToBase64String(bytes)}";

    private static ImageResult? Decode(byte[] bytes)
    {
        try
        {
            if (ImageReader.Read(bytes) is not { Integrity: Integrity.Whole } image
                || (long)image.Width * image.Height > MaxPixels
                || (image.Type == FileType.Png && InflatesPastItsSize(bytes, image)))
            {
                return null;
            }

            var components =
                image.Type == FileType.Jpeg ? ColorComponents.RedGreenBlue : ColorComponents.RedGreenBlueAlpha;
            return ImageResult.FromMemory(bytes, components) is { Width: > 0, Height: > 0 } picture ? picture : null;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The decoder names no exceptions, and no picture is worth a migration's report.
            return null;
        }
    }

    /// <summary>The decoder inflates all of a PNG's data, however few pixels the header promises.</summary>
    private static bool InflatesPastItsSize(byte[] png, Media.MediaInfo image)
    {
        using var data = new MemoryStream();
        for (var chunks = ByteCursor.BigEndian(png.AsSpan(8)); !chunks.Rest.IsEmpty; chunks.Skip(4))
        {
            var chunk = chunks.Take(4 + chunks.Number(4));
            data.Write(chunk.StartsWith("IDAT"u8) ? chunk[4..] : []);
        }

        data.Position = 0;
        using var pixels = new ZLibStream(data, CompressionMode.Decompress);
        var (left, buffer) = ((image.Width + 1L) * image.Height * 8, new byte[64 * 1024]);
        while (left >= 0 && pixels.Read(buffer) is > 0 and var count)
        {
            left -= count;
        }

        return left < 0;
    }

    /// <summary>A JPEG's EXIF orientation, found by the look of its entry: a wrong match would only turn a preview.</summary>
    private static int OrientationOf(ReadOnlySpan<byte> bytes)
    {
        var head = bytes[..Math.Min(bytes.Length, 1024)];
        var exif = head.IndexOf("Exif\0\0"u8) is >= 0 and var start ? head[(start + 6)..] : [];
        ReadOnlySpan<byte> entry = exif.StartsWith("II"u8) ? [0x12, 1, 3, 0, 1, 0, 0, 0] : [1, 0x12, 0, 3, 0, 0, 0, 1, 0];
        return exif.IndexOf(entry) is >= 0 and var index && exif[(index + entry.Length)..] is [<= 8 and var value, ..] ? value : 1;
    }

    private static byte[] Scale(ImageResult picture, int orientation)
    {
        var isTransposed = orientation >= 5;
        var (fullWidth, fullHeight) = isTransposed ? (picture.Height, picture.Width) : (picture.Width, picture.Height);
        var factor = Math.Min(1, Math.Min((double)MaxWidth / fullWidth, (double)MaxHeight / fullHeight));
        var (width, height) = (Math.Max(1, (int)(fullWidth * factor)), Math.Max(1, (int)(fullHeight * factor)));
        var pixels = new byte[width * height * 4];
        for (var y = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
            {
                var across = Share(orientation is 2 or 3 or 6 or 7 ? width - 1 - x : x, width, fullWidth);
                var down = Share(orientation is 3 or 4 or 7 or 8 ? height - 1 - y : y, height, fullHeight);
                Average(picture, isTransposed ? down : across, isTransposed ? across : down, pixels.AsSpan(((y * width) + x) * 4, 4));
            }
        }

        return PngWriter.Write(pixels, width, height);
    }

    private static (int From, int To) Share(long index, int parts, int length) =>
        ((int)(index * length / parts), (int)((index + 1) * length / parts));

    private static void Average(ImageResult picture, (int From, int To) columns, (int From, int To) rows, Span<byte> pixel)
    {
        var (data, channels) = (picture.Data, (int)picture.Comp);
        var (red, green, blue, alpha) = (0L, 0L, 0L, 0L);
        for (var y = rows.From; y < rows.To; y++)
        {
            for (var x = columns.From; x < columns.To; x++)
            {
                var at = ((y * picture.Width) + x) * channels;
                var weight = channels == 4 ? data[at + 3] : 255;
                red += data[at] * weight;
                green += data[at + 1] * weight;
                blue += data[at + 2] * weight;
                alpha += weight;
            }
        }

        // Six bits a colour look the same at this size, and compress far better.
        pixel[0] = (byte)((red / Math.Max(1, alpha)) | 3);
        pixel[1] = (byte)((green / Math.Max(1, alpha)) | 3);
        pixel[2] = (byte)((blue / Math.Max(1, alpha)) | 3);
        pixel[3] = (byte)(alpha / ((long)(rows.To - rows.From) * (columns.To - columns.From)));
    }
}
