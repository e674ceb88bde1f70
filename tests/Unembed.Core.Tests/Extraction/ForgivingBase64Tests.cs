using System.Text;
using Unembed.Payloads;

namespace Unembed.Core.Tests.Extraction;

public sealed class ForgivingBase64Tests
{
    [Theory]
    [InlineData(64, "\n")]
    [InlineData(76, "\r\n")]
    public void TryDecodePlain_EqualLines_GivesTheBytes(int width, string lineEnd) => Assert.All([0, 1, 47, 48, 57, 58, 3072, 10_000], size =>
    {
        var bytes = new byte[size];
        new Random(size).NextBytes(bytes);

        Assert.Equal(bytes, Plain(Wrap(bytes, width, lineEnd)));
    });

    [Fact]
    public void TryDecodePlain_DamagedLines_DeclinesOrAgreesWithTheFullDecoder()
    {
        var random = new Random(1);
        for (var round = 0; round < 5000; round++)
        {
            var bytes = new byte[random.Next(1, round % 10 == 0 ? 8000 : 200)];
            random.NextBytes(bytes);
            var text = Wrap(bytes, random.Next(2) == 0 ? 4 * random.Next(1, 20) : random.Next(1, 300), random.Next(2) == 0 ? "\n" : "\r\n").ToList();
            text.InsertRange(random.Next(text.Count), random.GetItems("A\r\n =#%"u8, random.Next(5)));
            text.RemoveAt(random.Next(text.Count));

            var output = new byte[ForgivingBase64.MaxLength(text.Count)];
            var (length, status) = ForgivingBase64.Decode([.. text], output);

            Assert.True(Plain([.. text]) is not { } plain || (status == Base64Status.Valid && plain.SequenceEqual(output.Take(length))), $"Round {round}");
        }
    }

    private static byte[] Wrap(byte[] bytes, int width, string lineEnd) =>
        Encoding.ASCII.GetBytes(string.Concat(Convert.ToBase64String(bytes).Chunk(width).Select(line => new string(line) + lineEnd)));

    private static byte[]? Plain(byte[] text)
    {
        var output = new byte[ForgivingBase64.MaxLength(text.Length)];
        return ForgivingBase64.TryDecodePlain(text, output, out var length) ? output[..length] : null;
    }
}
