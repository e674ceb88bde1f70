using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using Unembed.Containers.Streams;

namespace Unembed.Core.Tests.Containers;

public sealed class ParallelGzipTests
{
    private const int Block = ParallelGzip.BlockBytes;

    private static readonly byte[] Text = Encoding.UTF8.GetBytes(TestDocuments.Article(8 * Block));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(Block - 1)]
    [InlineData(Block)]
    [InlineData(Block + 1)]
    [InlineData(8 * Block)]
    public async Task Write_AnyLength_GivesOneMemberThatUnpacksToTheText(int length)
    {
        var packed = await PackAsync(Text.AsMemory(0, length), piece: 70_001);

        using var unpacked = new MemoryStream();
        await using var gzip = new CheckedGzipStream(new MemoryStream(packed));
        await gzip.CopyToAsync(unpacked, TestContext.Current.CancellationToken);
        Assert.True(unpacked.ToArray().AsSpan().SequenceEqual(Text.AsSpan(0, length)));
        Assert.Equal(length, BitConverter.ToInt32(packed.AsSpan()[^4..]));
    }

    [Fact]
    public async Task Write_InOtherPieces_GivesTheSameBytes()
    {
        var text = Text.AsMemory(0, 3 * Block);

        Assert.Equal(await PackAsync(text, piece: 999), await PackAsync(text, piece: text.Length));
    }

    [Fact]
    public async Task Write_ManyBlocks_IsLittleLargerThanOneStream()
    {
        using var whole = new MemoryStream();
        using (var gzip = new GZipStream(whole, CompressionLevel.Optimal, leaveOpen: true))
        {
            gzip.Write(Text);
        }

        var packed = await PackAsync(Text, piece: Block);

        Assert.InRange(packed.Length, 0, whole.Length * 1.03);
    }

    [Fact]
    public async Task Write_ManyBlocks_PassesTheTestOfGzipItself()
    {
        Assert.SkipUnless(File.Exists("/usr/bin/gzip"), "gzip is not installed.");
        using var scratch = new ScratchFolder();
        var path = scratch.Write("text.gz", await PackAsync(Text.AsMemory(0, 3 * Block), piece: Block));

        using var gzip = Process.Start("/usr/bin/gzip", ["--test", path]);
        await gzip.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.Equal(0, gzip.ExitCode);
    }

    private static async Task<byte[]> PackAsync(ReadOnlyMemory<byte> text, int piece)
    {
        using var packed = new MemoryStream();
        var gzip = new ParallelGzip(packed.WriteAsync);
        for (var start = 0; start < text.Length; start += piece)
        {
            await gzip.WriteAsync(text[start..Math.Min(start + piece, text.Length)], CancellationToken.None);
        }

        await gzip.CompleteAsync(CancellationToken.None);
        return packed.ToArray();
    }
}
