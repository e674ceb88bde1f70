using System.Text;
using System.Text.Json;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Core.Tests.Layers;

/// <summary>Long JSON strings with <c>\/</c> are read 64 bytes at a time, and any other escape must stop that.</summary>
public sealed class EscapedSlashesTests
{
    private static readonly string[] Others = [@"\\", @"\\/", @"\\\/", "\\\"", @"\n", @"\u002f", @"\u00e9", "/", "é"];

    [Fact]
    public void Decoding_AnyMixOfEscapes_GivesWhatTheFrameworkReads()
    {
        for (var seed = 0; seed < 2_000; seed++)
        {
            var raw = string.Concat(Pieces(new Random(seed)));
            using var buffers = new Buffers();

            Assert.Equal(Read(raw), Encoding.UTF8.GetString(Decode(raw, buffers).Bytes.Span));
        }
    }

    [Fact]
    public void SourceOffset_AfterAnyMixOfEscapes_IsWhereThePieceWasWritten()
    {
        for (var seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            var pieces = Pieces(random);
            using var buffers = new Buffers();
            var text = Decode(string.Concat(pieces), buffers);

            for (var count = 0; count <= pieces.Count; count += random.Next(1, 200))
            {
                var before = string.Concat(pieces.Take(count));
                var offset = Encoding.UTF8.GetByteCount(Read(before));
                Assert.Equal(Encoding.UTF8.GetByteCount(before), text.SourceOffset(offset));
            }
        }
    }

    [Theory]
    [InlineData(@"\u002f", @"\/")]
    [InlineData(@"\/", @"\u002f")]
    [InlineData(@"\/", "/")]
    [InlineData("/", @"\/")]
    public void Lift_ANewSlash_SpellsItAsTheLatest(string earlier, string latest)
    {
        for (var gap = 0; gap < 140; gap++)
        {
            var raw = earlier + new string('a', gap) + latest + new string('a', 140 - gap);
            using var buffers = new Buffers();
            var text = Decode(raw, buffers);

            var edit = Assert.Single(text.Lift([new Edit(text.Bytes.Length, 0, "/"u8.ToArray())]));

            Assert.Equal((raw.Length, latest), (edit.Start, Encoding.ASCII.GetString(edit.Replacement.Span)));
        }
    }

    private static DecodedText Decode(string raw, Buffers buffers) =>
        DecodedText.Of(Encoding.UTF8.GetBytes(raw), JsonEscaping.Instance, buffers);

    private static string Read(string raw) => JsonSerializer.Deserialize<string>($"\"{raw}\"")!;

    private static List<string> Pieces(Random random)
    {
        var (oneSlashIn, oneOtherIn) = (random.Next(1, 100), random.Next(1, 400));
        return [.. Enumerable.Range(0, random.Next(600)).Select(_ => Piece())];

        string Piece() =>
            random.Next(oneOtherIn) == 0 ? Others[random.Next(Others.Length)]
            : random.Next(oneSlashIn) == 0 ? @"\/"
            : "a";
    }
}
