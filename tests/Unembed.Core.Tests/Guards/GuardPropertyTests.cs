using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Unembed.Core.Tests.Exports;

namespace Unembed.Core.Tests.Guards;

/// <summary>
/// Puts pictures of every length class in values that depend on their bytes, and in ones that only seem to.
/// </summary>
public sealed class GuardPropertyTests
{
    private static readonly Func<byte[], byte[]>[] Binaries =
    [
        MessagePack,
        text => [0x82, 0xA4, .. "body"u8, .. MessagePack(text), 0xA1, (byte)'n', 0xCD, 0x21, 0x22],
        text => [0x92, 0xD9, 40, .. Enumerable.Repeat((byte)'a', 40), .. MessagePack(text)],
        Cbor,
        text => [0xBF, 0x64, .. "body"u8, .. Cbor(text), 0x61, (byte)'n', 0xF6, 0xFF],
        text => [0x0A, .. Varint(text.Length), .. text],
        text => [0x22, .. Varint(text.Length), .. text, 0x28, 0x41],
        text => [.. Varint(text.Length), .. text],
        text => [0x80, 0x02, (byte)'X', .. BitConverter.GetBytes(text.Length), .. text, (byte)'.'],
    ];

    private static readonly Func<byte[], byte[]>[] Spellings =
    [
        bytes => bytes,
        bytes => Encoding.UTF8.GetBytes(Encoding.Latin1.GetString(bytes)),
        bytes => [.. "b'"u8, .. Escaped(bytes, code => $@"\x{code:x2}"), (byte)'\''],
        bytes => Escaped(bytes, code => @"\" + Convert.ToString(code, 8).PadLeft(3, '0')),
        bytes => Escaped(bytes, code => $@"\u{code:x4}"),
    ];

    private static readonly string[] Words =
    [
        "the", "Été", "Ùn", "Ú", "“so”", "…", "x", "y", "#", "#,", "(#)", "$#", "#:#", "size #", "&%#;",
        "<b>#</b>", "<td>#</td>", "<hr width=\"#\">", @"C:\x86\001", "@", "commit @",
        "<code>@</code>", "https://example.org/@", "\n",
    ];

    [Theory]
    [InlineData("a.tsv")]
    [InlineData("a.sql")]
    public async Task Value_ThatDependsOnItsBytes_AlwaysStays(string name)
    {
        var random = new Random(19);
        var values = Enumerable.Range(0, 600).Select(_ => Dependent(random, HtmlOf(random))).ToList();
        var export = ExportOf(name, values);

        var result = await new ExportRun(name).RunAsync(export);

        Assert.Equal(Encoding.Latin1.GetString(export), Encoding.Latin1.GetString(result.Output));
        Assert.Equal(values.Count, result.Findings.Count(finding => finding.Bytes > 0));
        Assert.Empty(result.Files.Records);
    }

    [Theory]
    [InlineData(65001)]
    [InlineData(1252)]
    public async Task Prose_WithNumbersAndHashes_NeverStays(int codePage)
    {
        var random = new Random(codePage);
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.UTF8;
        var values = Enumerable.Range(0, 600)
            .Select(_ => encoding.GetBytes($"{ProseOf(random)} {HtmlOf(random)} {ProseOf(random)} end"));

        var result = await new ExportRun("a.sql").RunAsync(ExportOf("a.sql", values));

        Assert.Empty(result.Findings);
        Assert.DoesNotContain("base64", result.Text, StringComparison.Ordinal);
    }

    private static string HtmlOf(Random random)
    {
        // The first gives lengths of one byte, and the others of two and more.
        var image = random.Next(20) switch
        {
            < 8 => TestImages.Gif(random.Next()),
            < 19 => TestImages.Png(random.Next(), random.Next(100, 3000)),
            _ => TestImages.Png(random.Next(), random.Next(20_000, 60_000)),
        };
        var before = Pick(random, "", "<p>é</p>", "Hello ");
        return $"{before}<img src=\"{TestImages.DataUri(image)}\">{new string('.', random.Next(40))}";
    }

    private static string ProseOf(Random random) => string.Join(' ', Enumerable.Range(0, random.Next(1, 12))
        .Select(_ => Pick(random, Words)
            .Replace("#", $"{random.Next(10, 4000)}").Replace("&%", "&#")
            .Replace("@", random.GetHexString(40, lowercase: true))));

    private static byte[] Dependent(Random random, string html)
    {
        var bytes = Encoding.UTF8.GetBytes(html);
        if (random.Next(2) == 0)
        {
            return Pick(random, Spellings)(Pick(random, Binaries)(bytes));
        }

        var algorithm = Pick(
            random, HashAlgorithmName.MD5, HashAlgorithmName.SHA1, HashAlgorithmName.SHA256, HashAlgorithmName.SHA512);
        var mac = CryptographicOperations.HmacData(algorithm, "key"u8, bytes);
        var digest = Pick(random, Convert.ToHexStringLower(mac), Convert.ToBase64String(mac));
        var joiner = Pick(random, "--", ":", "|", ".");
        var length = Pick(random, bytes.Length, html.Length);
        return Encoding.UTF8.GetBytes(Pick(
            random,
            $"{length}:{html},",
            $"d4:body{length}:{html}2:idi7ee",
            $"${length}\r\n{html}\r\n",
            $"{length:x}\r\n{html}\r\n0\r\n\r\n",
            $"Content-Length: {length}\r\n\r\n{html}",
            digest + joiner + html,
            html + joiner + digest,
            JsonSerializer.Serialize(new { body = html, signature = digest })));
    }

    private static byte[] ExportOf(string name, IEnumerable<byte[]> values)
    {
        var isSql = name == "a.sql";
        var export = new StringBuilder(isSql ? "-- MySQL dump\n" : "id\tvalue\n");
        foreach (var value in values)
        {
            var text = Encoding.Latin1.GetString(value)
                .Replace(@"\", @"\\").Replace("\0", @"\0").Replace("\t", @"\t")
                .Replace("\n", @"\n").Replace("\r", @"\r");
            export.Append(isSql ? $"INSERT INTO `a` VALUES (1,'{text.Replace("'", @"\'")}');\n" : $"1\t{text}\n");
        }

        return Encoding.Latin1.GetBytes(export.ToString());
    }

    private static byte[] MessagePack(byte[] text) => Headed(text, 0xD9);

    private static byte[] Cbor(byte[] text) => Headed(text, 0x78);

    /// <summary>Both formats have three types in a row, for lengths of one, two and four bytes.</summary>
    private static byte[] Headed(byte[] text, int type)
    {
        var size = new[] { byte.MaxValue, ushort.MaxValue }.Count(most => text.Length > most);
        var length = Enumerable.Range(0, 1 << size).Reverse().Select(place => (byte)(text.Length >> (8 * place)));
        return [(byte)(type + size), .. length, .. text];
    }

    private static byte[] Varint(int number) =>
        number < 0x80 ? [(byte)number] : [(byte)(number | 0x80), .. Varint(number >> 7)];

    private static byte[] Escaped(byte[] bytes, Func<int, string> escape) => Encoding.ASCII.GetBytes(
        string.Concat(bytes.Select(code => code is < 32 or > 126 or 39 or 92 ? escape(code) : $"{(char)code}")));

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
