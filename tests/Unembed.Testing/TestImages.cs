using System.Buffers.Binary;
using System.IO.Compression;
using Unembed.Media;
using Unembed.Reports;

namespace Unembed.Testing;

/// <summary>Valid pictures of noise, of about a chosen size in bytes. The same seed and size always give the same bytes.</summary>
public static class TestImages
{
    /// <summary>A base64 <c>data:</c> URI, labelled with the type that the bytes have unless another is given.</summary>
    public static string DataUri(byte[] image, string? mediaType = null) =>
        $"data:{mediaType ?? ImageReader.Read(image)?.Type.MediaType};base64,{Convert.ToBase64String(image)}";

    public static byte[] Png(int seed = 0, int size = 400)
    {
        var (width, height) = Rectangle((size - 70) / 3);
        var stride = 1 + (3 * width);
        var rows = new byte[stride * height];
        new Random(seed).NextBytes(rows);
        for (var start = 0; start < rows.Length; start += stride)
        {
            rows[start] = 0;
        }

        using var pixels = new MemoryStream();
        using (var zlib = new ZLibStream(pixels, CompressionLevel.NoCompression))
        {
            zlib.Write(rows);
        }

        return
        [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. PngWriter.Chunk([.. "IHDR"u8, .. BigEndian(width, 4), .. BigEndian(height, 4), 8, 2, 0, 0, 0]),
            .. PngWriter.Chunk([.. "IDAT"u8, .. pixels.ToArray()]),
            .. PngWriter.Chunk([.. "IEND"u8]),
        ];
    }

    /// <summary>A grey baseline JPEG.</summary>
    public static byte[] Jpeg(int seed = 0, int size = 400)
    {
        var (columns, rows) = Rectangle((size - 140) / 80);
        return
        [
            0xFF, 0xD8,
            .. JpegSegment(0xDB, [0, .. Enumerable.Repeat<byte>(1, 64)]),
            .. JpegSegment(0xC0, [8, .. BigEndian(rows * 8, 2), .. BigEndian(columns * 8, 2), 1, 1, 0x11, 0]),
            .. JpegSegment(0xC4, [0x00, 1, .. new byte[15], 0]),
            .. JpegSegment(0xC4, [0x10, 1, 1, .. new byte[14], 9, 8]),
            .. JpegSegment(0xDA, [1, 1, 0, 0, 63, 0]),
            .. JpegBlocks(new Random(seed), columns * rows),
            0xFF, 0xD9,
        ];
    }

    public static byte[] Gif(int seed = 0, int size = 600)
    {
        // With 128 colours every LZW code is one byte, as long as the table is cleared before it grows.
        const byte Clear = 128, End = 129;
        var (width, height) = Rectangle(size - 410);
        var random = new Random(seed);
        var palette = new byte[128 * 3];
        random.NextBytes(palette);
        byte[] canvas = [(byte)width, (byte)(width >> 8), (byte)height, (byte)(height >> 8)];
        List<byte> file = [.. "GIF89a"u8, .. canvas, 0xF6, 0, 0, .. palette, 0x2C, 0, 0, 0, 0, .. canvas, 0, 7];
        for (var left = width * height; left > 0; left -= 120)
        {
            var count = Math.Min(left, 120);
            file.AddRange([(byte)(count + 1), Clear, .. Enumerable.Range(0, count).Select(_ => (byte)random.Next(128))]);
        }

        return [.. file, 1, End, 0, 0x3B];
    }

    private static (int Width, int Height) Rectangle(int area)
    {
        area = Math.Max(area, 2);
        var height = Math.Max(1, (int)Math.Sqrt(area * 0.75));
        return (area / height, height);
    }

    private static byte[] BigEndian(long value, int size)
    {
        var bytes = new byte[8];
        BinaryPrimitives.WriteInt64BigEndian(bytes, value);
        return bytes[^size..];
    }

    private static byte[] JpegSegment(byte marker, byte[] data) => [0xFF, marker, .. BigEndian(data.Length + 2, 2), .. data];

    /// <summary>Each block is a 0 bit for its mean, then 63 coefficients of 10 bits: code 0 and nine bits, or code 10 and eight.</summary>
    private static List<byte> JpegBlocks(Random random, int count)
    {
        var data = new List<byte>(count * 80);
        var (pending, bits) = (0, 0);
        for (var block = 0; block < count; block++)
        {
            Write(0, 1);
            for (var i = 0; i < 63; i++)
            {
                Write(random.Next(0b11_0000_0000), 10);
            }
        }

        Write(0x7F, 7);
        return data;

        void Write(int value, int length)
        {
            pending = (pending << length) | value;
            for (bits += length; bits >= 8; bits -= 8)
            {
                data.Add((byte)(pending >> (bits - 8)));
                if (data[^1] == 0xFF)
                {
                    data.Add(0);
                }
            }
        }
    }
}
