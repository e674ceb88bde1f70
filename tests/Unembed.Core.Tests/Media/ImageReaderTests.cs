using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Media;

namespace Unembed.Core.Tests.Media;

public sealed partial class ImageReaderTests
{
    private static readonly string Folder = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/images");

    public static TheoryData<string> Fixtures { get; } =
        [.. new DirectoryInfo(Folder).GetFiles().Select(file => file.Name).Where(name => name != "README.md")];

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_FileFromARealEncoder_GivesItsTypeAndSize(string name) => Assert.Equal(Expected(name), ImageReader.Read(Load(name)));

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_TrailingData_ChangesNothing(string name)
    {
        byte[][] trailers = [[0], [.. "\r\n"u8], new byte[100], [.. "Edited with a phone"u8], TestImages.Jpeg()[..200]];
        Assert.All(trailers, trailer => Assert.Equal(Expected(name), ImageReader.Read([.. Load(name), .. trailer])));
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_EveryPrefix_IsTruncated(string name)
    {
        var bytes = Load(name);
        for (var length = 0; length < bytes.Length; length++)
        {
            var condition = ImageReader.Read(bytes.AsSpan(0, length))?.Integrity;
            Assert.True(
                condition == Integrity.Truncated || (condition is null && length < 24), $"{length} bytes: {condition}");
        }
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_MutatedFile_NeverThrows(string name)
    {
        var (original, random) = (Load(name), new Random(1));
        for (var round = 0; round < 500; round++)
        {
            var bytes = original.ToArray();
            for (var changes = random.Next(1, 5); changes > 0; changes--)
            {
                var at = random.Next(random.Next(2) == 0 ? bytes.Length : 100);
                var value = random.GetItems<byte>([0, 1, 0x7F, 0x80, 0xFF, (byte)random.Next()], 1)[0];
                bytes.AsSpan(at, Math.Min(random.Next(1, 9), bytes.Length - at)).Fill(value);
            }

            var image = ImageReader.Read(bytes);
            Assert.True(!Jpeg.HasExactScans(bytes) || image?.Integrity == Integrity.Whole, $"Round {round}: {image}");
            Assert.True(
                image is not { Integrity: Integrity.Whole } or { Width: > 0, Height: > 0 }, $"Round {round}: {image}");
        }
    }

    [Theory]
    [InlineData("plain.png")]
    [InlineData("baseline.jpg")]
    [InlineData("progressive-restarts.jpg")]
    [InlineData("87a.gif")]
    [InlineData("lossless.webp")]
    [InlineData("still.avif")]
    [InlineData("v3.bmp")]
    public void Read_Base64ThatLostFourCharacters_IsNotWhole(string name)
    {
        var text = Convert.ToBase64String(Load(name));
        var ruined = Convert.FromBase64String(text.Remove(text.Length * 3 / 4, 3).Remove(text.Length / 4, 1));
        Assert.NotEqual(Integrity.Whole, ImageReader.Read(ruined)?.Integrity);
    }

    [Theory]
    [InlineData("baseline.jpg")]
    [InlineData("cmyk.jpg")]
    [InlineData("exif-thumbnail.jpg")]
    [InlineData("grey.jpg")]
    [InlineData("progressive.jpg")]
    [InlineData("progressive-restarts.jpg")]
    [InlineData("restarts.jpg")]
    public void HasExactScans_JpegFromARealEncoder_HoldsUntilItsLastScanIsCut(string name)
    {
        var bytes = Load(name);

        Assert.True(Jpeg.HasExactScans(bytes));
        Assert.False(Jpeg.HasExactScans([.. bytes[..^5], .. bytes[^2..]]));
    }

    [Theory]
    [InlineData("plain.png", "IDAT", 10, "Malformed")]
    [InlineData("plain.png", "IHDR", 7, "Malformed")]
    [InlineData("animated.png", "tEXt", 6, "Whole")]
    [InlineData("restarts.jpg", "\u00FF\u00D1", 1, "Malformed")]
    [InlineData("restarts.jpg", "\u00FF\u00DB", 3, "Malformed")]
    [InlineData("restarts.jpg", "\u00FF\u00C4", 8, "Malformed")]
    [InlineData("lossy.webp", "VP8 ", 11, "Malformed")]
    public void Read_OneBitChanged_MattersWhereItWouldToABrowser(string name, string near, int offset, string condition)
    {
        var bytes = Load(name);
        bytes[bytes.AsSpan().IndexOf(Encoding.Latin1.GetBytes(near)) + offset] ^= 2;
        Assert.Equal(condition, ImageReader.Read(bytes)?.Integrity.ToString());
    }

    [Theory]
    [InlineData(new byte[] { 0xFF, 0xFF }, "Whole")]
    [InlineData(new byte[] { 0xFF, 0x00 }, "Whole")]
    [InlineData(new byte[] { 0xFF, 0xD0 }, "Malformed")]
    [InlineData(new byte[] { 0xFF, 0x42 }, "Malformed")]
    public void Read_BytesAtTheEndOfAJpegScan_MustBeNoStrayMarker(byte[] extra, string condition)
    {
        // Every length, so that the marker meets every place in a vector.
        for (var padding = 0; padding < 130; padding++)
        {
            byte[] bytes = [.. Load("grey.jpg")[..^2], .. new byte[padding], .. extra, 0xFF, 0xD9];
            Assert.Equal(condition, ImageReader.Read(bytes)?.Integrity.ToString());
        }
    }

    [Fact]
    public void Read_TiffWhoseDirectoryNamesItselfAsTheNext_IsMalformed() =>
        Assert.Equal(
            Integrity.Malformed, ImageReader.Read([0x49, 0x49, 42, 0, 8, 0, 0, 0, 0, 0, 8, 0, 0, 0])?.Integrity);

    [Theory]
    [InlineData("")]
    [InlineData("BMW sells cars, and this sentence is no bitmap.")]
    [InlineData("<html><body><svg/></body></html>")]
    [InlineData("%PDF-1.7")]
    [InlineData("RIFF\u0004\0\0\0WAVE")]
    [InlineData("\0\0\0\u0014ftypisom\0\0\0\0mp41")]
    [InlineData("\0\0\u0001\0\u0001\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0")]
    public void Read_OtherContent_IsNoImage(string text) => Assert.Null(ImageReader.Read(Encoding.Latin1.GetBytes(text)));

    [Theory]
    [InlineData("image/jpg", "jpg")]
    [InlineData(" IMAGE/PJPEG ; q=1", "jpg")]
    [InlineData("jpeg", "jpg")]
    [InlineData(".tif", "tiff")]
    [InlineData("image/x-png", "png")]
    [InlineData("image/x-ms-bmp", "bmp")]
    [InlineData("image/vnd.microsoft.icon", "ico")]
    [InlineData("image/heif", "heic")]
    [InlineData("text/png", null)]
    [InlineData("image/*", null)]
    [InlineData("", null)]
    public void Find_Label_GivesItsType(string label, string? extension) =>
        Assert.Equal(extension, FileType.Find(label)?.Extension);

    [Fact]
    public void Find_OwnMediaType_GivesEachType() =>
        Assert.All(FileType.All, type => Assert.Same(type, FileType.Find(type.MediaType)));

    private static byte[] Load(string name) => File.ReadAllBytes(Path.Combine(Folder, name));

    private static MediaInfo Expected(string name)
    {
        var size = SizeInName().Match(name) is { Success: true } match ? match.Value : "37x23";
        var sides = Array.ConvertAll(size.Split('x'), side => int.Parse(side, CultureInfo.InvariantCulture));
        return new MediaInfo(FileType.Find(Path.GetExtension(name))!, sides[0], sides[1], Integrity.Whole);
    }

    [GeneratedRegex(@"\d+x\d+")]
    private static partial Regex SizeInName();
}
