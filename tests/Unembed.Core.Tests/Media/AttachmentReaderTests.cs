using System.Globalization;
using System.IO.Compression;
using System.Text;
using Unembed.Media;
using Unembed.Media.Attachments;
using static Unembed.Testing.TestAttachments;

namespace Unembed.Core.Tests.Media;

public sealed class AttachmentReaderTests
{
    public static TheoryData<string> Fixtures { get; } = [.. Names];

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_FileFromARealProgram_IsWholeAndOfItsType(string name)
    {
        Assert.Null(ImageReader.Read(Load(name)));
        Assert.Equal((Path.GetExtension(name)[1..], Integrity.Whole), Read(Load(name)));
    }

    /// <param name="name">The file.</param>
    /// <remarks>
    /// What has no length of its own can end unseen after a frame, and an MP4 before a box that it can do without.
    /// </remarks>
    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_EveryPrefix_IsNotWholeWhereTheFormatShowsIt(string name)
    {
        var bytes = Load(name);
        var whole = Enumerable.Range(0, bytes.Length)
            .Where(length => AttachmentReader.Read(bytes.AsSpan(0, length))?.Integrity == Integrity.Whole)
            .ToList();
        var unseen = name switch
        {
            "piped.wav" => bytes.Length,
            "fragmented.mp4" => bytes.Length - bytes.AsSpan().IndexOf("mfra"u8) + 4,
            "bare.mp3" or "adts.aac" or "tone.flac" or "live.webm" => 10,

            // Encoders differ on whether the header's own frame counts.
            "tagged.mp3" => 1,

            // The line end after the last marker, or the padding after the last table.
            "rota.pdf" or "streams.pdf" => 1,
            "tent.ttf" or "tent.otf" or "tent.ttc" => 3,
            _ => 0,
        };
        Assert.True(whole.Count <= unseen, $"Whole at {string.Join(' ', whole.Take(20))} of {bytes.Length} bytes");
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Read_MutatedFile_NeverThrows(string name)
    {
        var rounds =
            int.Parse(Environment.GetEnvironmentVariable("UNEMBED_FUZZ_SEEDS") ?? "300", CultureInfo.InvariantCulture);
        var (original, random) = (Load(name), new Random(1));
        for (var round = 0; round < rounds; round++)
        {
            var bytes = original.ToArray();
            for (var changes = random.Next(1, 6); changes > 0; changes--)
            {
                // Lengths and offsets stand near the two ends, and their extremes are all zeros or all ones.
                var distance = random.Next(random.Next(2) == 0 ? bytes.Length : 100);
                var field = bytes.AsSpan(random.Next(3) == 0 ? bytes.Length - 1 - distance : distance);
                var value = random.Next(4) switch { 0 => 0, 1 => 255, 2 => random.Next(8), _ => random.Next(256) };
                field[..Math.Min(field.Length, 1 << random.Next(4))].Fill((byte)value);
            }

            var length = random.Next(4) == 0 ? random.Next(bytes.Length) : bytes.Length;
            Assert.Null(Record.Exception(() => AttachmentReader.Read(bytes.AsSpan(0, length))));
        }
    }

    [Theory]
    [InlineData("rota.pdf")]
    [InlineData("streams.pdf")]
    [InlineData("rota.docx")]
    [InlineData("zip64.zip")]
    public void Read_BytesLostOrAddedInTheMiddle_NoLongerHasExactOffsets(string name)
    {
        var bytes = Load(name);
        Assert.True(AttachmentReader.Read(bytes)?.HasExactOffsets);
        for (var count = 3; count < 30; count += 3)
        {
            Assert.False(AttachmentReader.Read([.. bytes[..90], .. bytes[(90 + count)..]])?.HasExactOffsets);
            Assert.False(AttachmentReader.Read([.. bytes[..90], .. bytes[(90 - count)..]])?.HasExactOffsets);
        }
    }

    [Theory]
    [InlineData("<!DOCTYPE html><p>%PDF-1.4 1 0 obj %%EOF")]
    [InlineData("/* %PDF-1.4 1 0 obj %%EOF */ alert(1)")]
    [InlineData("true && alert(1)")]
    [InlineData("OTTO { color: red }")]
    [InlineData("ID3 = 1; alert(ID3)")]
    [InlineData("\uFEFF<p>Text</p>")]
    [InlineData("")]
    public void Read_Text_IsNoAttachment(string text)
    {
        Assert.Null(AttachmentReader.Read(Encoding.UTF8.GetBytes(text)));
        Assert.Null(AttachmentReader.Read(Encoding.Unicode.GetBytes(text)));
    }

    [Fact]
    public void Read_CompoundFileOfAnotherProgram_IsNoAttachment()
    {
        var bytes = Load("rota.doc");
        bytes[bytes.AsSpan().IndexOf(Encoding.Unicode.GetBytes("WordDocument"))] = (byte)'C';
        Assert.Null(AttachmentReader.Read(bytes));
    }

    [Fact]
    public void Read_ManifestThatUnpacksToMegabytes_IsAPlainArchiveAndStaysPacked()
    {
        using var archive = new MemoryStream();
        using (var zip = new ZipArchive(archive, ZipArchiveMode.Create))
        {
            using var manifest = zip.CreateEntry("[Content_Types].xml").Open();
            manifest.Write(new byte[20_000_000]);
        }

        var (bytes, before) = (archive.ToArray(), GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(("zip", Integrity.Whole), Read(bytes));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Theory]
    [InlineData(-8)]
    [InlineData(8)]
    public void Read_WavWhoseLengthIsOffByAHeader_IsWhole(int error)
    {
        var bytes = Load("pcm.wav");
        BitConverter.TryWriteBytes(bytes.AsSpan(4), bytes.Length - 8 + error);
        Assert.Equal(("wav", Integrity.Whole), Read(bytes));
    }

    [Theory]
    [InlineData(@"{\rtf1 \} \{ \\}", true)]
    [InlineData(@"{\rtf1 {\bin2 }}}", false)]
    [InlineData(@"{\rtf1 {\bin2 }}}}", true)]
    public void Read_RtfWithBracesThatAreData_CountsOnlyTheOthers(string text, bool isWhole) =>
        Assert.Equal(("rtf", isWhole ? Integrity.Whole : Integrity.Truncated), Read(Encoding.ASCII.GetBytes(text)));

    [Fact]
    public void Find_EachTypesExtensionAndMediaType_GiveThatType() => Assert.All(FileType.All, type =>
    {
        Assert.Same(type, FileType.Find(type.Extension));
        Assert.Same(type, FileType.Find(type.MediaType.ToUpperInvariant()));
    });

    private static (string?, Integrity?) Read(byte[] bytes)
    {
        var file = AttachmentReader.Read(bytes);
        return (file?.Type.Extension, file?.Integrity);
    }
}
