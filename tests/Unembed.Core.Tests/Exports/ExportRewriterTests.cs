using System.Text;
using Moq;
using Unembed.Containers.Streams;
using Unembed.Exports;
using Unembed.Fields;
using Unembed.Files;

namespace Unembed.Core.Tests.Exports;

public sealed class ExportRewriterTests
{
    private static readonly Dictionary<string, (string Template, string Quote)> Samples = new()
    {
        ["html"] = ("<p>Été – 5 €</p>\r\n<img src=\"@URI\"@ATTRS>\r\n", "\""),
        ["json"] = ("[\r\n{\"id\":1,\"a\":\"Été – 5 € <img src=\\\"@URI\\\"@ATTRS>\"}\r\n]", "\\\""),
        ["jsonl"] = ("{\"id\":1,\"a\":\"Été – 5 € <img src=\\\"@URI\\\"@ATTRS>\"}\r\n{}\r\n", "\\\""),
        ["csv"] = ("id;Résumé\r\n1;\"Été – 5 € <img src=\"\"@URI\"\"@ATTRS>\"\r\n", "\"\""),
        ["tsv"] = ("id\tRésumé\r\n1\tÉté – 5 € <img src=\"@URI\"@ATTRS>\r\n", "\""),
    };

    public static MatrixTheoryData<string, string, bool> Forms { get; } =
        new([.. Samples.Keys], ["utf-8", "utf-8 bom", "utf-16le", "utf-16le bom", "utf-16be", "utf-16be bom", "windows-1252"], [false, true]);

    [Theory]
    [MemberData(nameof(Forms))]
    public async Task Export_InAnyEncoding_IsWrittenBackInIt(string format, string form, bool isGzip)
    {
        var (template, quote) = Samples[format];
        var before = Encode(Picture.Embedded(template), form);
        var after = Encode(Picture.Extracted(template, quote), form);
        var rewriting = new ExportRun($"Mon été/Site 1.{format.ToUpperInvariant()}{(isGzip ? ".GZ" : "")}") { ReadBytes = 7 };

        var result = await rewriting.RunAsync(isGzip ? ExportRun.Gzip(before) : before);

        Assert.Equal(after, isGzip ? ExportRun.Gunzip(result.Output) : result.Output);
        var outcome = Assert.Single(result.Outcomes);
        Assert.Equal(before.Length - after.Length, outcome.BytesBefore - outcome.BytesAfter);
        Assert.Equal(format switch { "html" => " | ", "json" or "jsonl" => "id 1 | a", _ => "id 1 | Résumé" }, result.Usage.Single());
    }

    [Fact]
    public async Task Utf16_WithALoneSurrogateAndAnOddByte_KeepsBoth()
    {
        static byte[] Export(string row) => [.. Encode("id,a\n1,x", "utf-16le bom"), 0x00, 0xD8, .. Encode(row, "utf-16le"), 0x41];

        var result = await new ExportRun("a.csv").RunAsync(Export($"\n2,\"{Picture.Uri}\"\n"));

        Assert.Equal(Export($"\n2,\"{Picture.Url}\"\n"), result.Output);
    }

    [Theory]
    [InlineData("notes.txt")]
    [InlineData("notes.txt.gz")]
    [InlineData("json")]
    public async Task File_OfAnotherType_IsCopiedAndNotSearched(string name)
    {
        var result = await new ExportRun(name).RunAsync("\"@URI\"");

        Assert.Equal((Picture.Embedded("\"@URI\""), false, 0), (result.Text, result.Searched, result.Documents));
    }

    [Theory]
    [InlineData("PK\u0003\u0004...", "ZIP")]
    [InlineData("a\0\0\0,\0\0\0", "UTF-32")]
    public async Task File_ThatIsNotWhatItsNameSays_IsCopiedWithTheCause(string content, string cause)
    {
        var result = await new ExportRun("a.csv").RunAsync(content);

        Assert.Equal((content, DocumentStatus.Failed), (result.Text, result.Outcomes.Single().Status));
        Assert.Contains(cause, result.Findings.Single().Message);
    }

    [Fact]
    public async Task Gzip_IsToldByItsSignature_NotItsName()
    {
        var text = Encoding.UTF8.GetBytes(Picture.Embedded("\"@URI\"\n"));

        var unpacked = await new ExportRun("a.jsonl.gz").RunAsync(text);
        var twoMembers = await new ExportRun("a.jsonl").RunAsync([.. ExportRun.Gzip(text), .. ExportRun.Gzip(text)]);

        Assert.Equal($"\"{Picture.Url}\"\n", unpacked.Text);
        Assert.Equal([.. unpacked.Output, .. unpacked.Output], ExportRun.Gunzip(twoMembers.Output));
    }

    [Fact]
    public async Task Gzip_OfNothing_StaysGzip()
    {
        var result = await new ExportRun("a.csv.gz").RunAsync(Convert.FromHexString("1F8B080000000000000303000000000000000000"));

        Assert.Equal([0x1F, 0x8B], result.Output.Take(2));
        Assert.Empty(ExportRun.Gunzip(result.Output));
    }

    [Theory]
    [InlineData(1, int.MaxValue)]
    [InlineData(2, 1)]
    [InlineData(511, 7)]
    [InlineData(512, int.MaxValue)]
    [InlineData(200_000, int.MaxValue)]
    public async Task Gzip_PaddedWithZeros_IsReadWhole(int zeros, int readBytes)
    {
        var member = ExportRun.Gzip(Encoding.UTF8.GetBytes(Picture.Embedded("\"@URI\"\n")));
        var run = new ExportRun("a.jsonl.gz") { ReadBytes = readBytes };

        var result = await run.RunAsync([.. member, .. member, .. new byte[zeros]]);

        Assert.Equal(
            Picture.Extracted("\"@URI\"\n\"@URI\"\n", ""), Encoding.UTF8.GetString(ExportRun.Gunzip(result.Output)));
    }

    [Fact]
    public async Task Gzip_CutAlteredOrFollowedByOtherData_IsRefused()
    {
        var packed = ExportRun.Gzip(Encoding.UTF8.GetBytes(Picture.Embedded(Samples["jsonl"].Template)));
        byte[][] damaged =
        [
            .. Enumerable.Range(2, packed.Length - 2).Select(length => packed[..length]),
            [.. packed[..^8], (byte)~packed[^8], .. packed[^7..]],
            [.. packed, .. "more"u8],
            [.. packed, .. "more"u8, .. new byte[100]],
            [.. packed, .. new byte[100_000], 1],
            .. Enumerable.Range(10, packed.Length - 14)
                .Select(length => (byte[])[.. packed[..length], .. new byte[512]]),
        ];

        await Assert.AllAsync(damaged, export => Assert.ThrowsAsync<DamagedExportException>(() => new ExportRun("a.jsonl.gz").RunAsync(export)));
    }

    [Theory]
    [InlineData("a.jsonl", "\"@URI\"\n{\"a\":\"@KEPT\",\"b\":\"PAD\"}\n\"@URI\"\n", 3)]
    [InlineData("a.json", "[\"@URI\",{\"a\":\"@KEPT\",\"b\":\"}\\\"PAD\"},\"@URI\"]", 3)]
    [InlineData("a.csv", "a,b\n\"@URI\",x\n\"@KEPT\",\"PAD\n\"\n\"@URI\",x\n", 3)]
    [InlineData("a.html", "<img src=\"@KEPT\">PAD", 1)]
    public async Task Record_PastTheLimit_AloneIsCopiedAndTheLimitNamed(string name, string template, int documents)
    {
        template = template.Replace("PAD", new string('x', 1_500_000));

        var result = await new ExportRun(name).With(new Limits { MaxRecordBytes = 1000 }).RunAsync(template);

        Assert.Equal((Picture.Extracted(template, ""), documents), (result.Text, result.Documents));
        Assert.Contains("MaxRecordBytes, which is 1000", result.Findings.Single().Message);
        Assert.InRange(result.Outcomes.Single(outcome => outcome.Status == DocumentStatus.Failed).BytesAfter, 1_500_000, 1_501_000);
    }

    [Theory]
    [InlineData("<img src='@KEPT'><img src='@KEPT'>")]
    [InlineData("@KEPT")]
    [InlineData("data:image/png;base64,AAAA")]
    public async Task Record_WithTooManyImagesInAllItsValues_IsCopiedWhole(string second)
    {
        var template = $"[\"@KEPT\",\"{second}\"]\n\"@URI\"";

        var result = await new ExportRun("a.jsonl").With(new Limits { MaxImages = 1 }).RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains("MaxImages", result.Findings.Single().Message);
        Assert.Equal(["line 2 | "], result.Usage);
    }

    [Fact]
    public async Task Input_ShorterThanItsSlice_IsAnError() =>
        await Assert.ThrowsAsync<EndOfStreamException>(() => new ExportRun("a.jsonl").RunAsync([.. "{}\n"u8], [ExportSlice.Whole("a.jsonl", 9)]));

    [Fact]
    public async Task Store_Failing_StopsTheExportBeforeAUrlIsWritten()
    {
        var files = new Mock<IFileStore>();
        files.Setup(store => store.SaveAsync(It.IsAny<FileRecord>(), It.IsAny<ReadOnlyMemory<byte>>(), default)).Throws<IOException>();
        var (input, output) = (new MemoryStream(Encoding.UTF8.GetBytes($"\"{Picture.Uri}\"")), new MemoryStream());
        var rewriter = new ExportRewriter(files.Object, new UnembedOptions(), FieldPatterns.None);

        await Assert.ThrowsAsync<IOException>(() => rewriter.RewriteAsync(ExportSlice.Whole("a.json", input.Length), input, output, _ => default, default));

        Assert.Equal(0, output.Length);
    }

    private static byte[] Encode(string text, string form)
    {
        var encoding = Text.TextEncodings.ByLabel(form.Split(' ')[0])!;
        return encoding.GetBytes(form.EndsWith("bom", StringComparison.Ordinal) ? "\uFEFF" + text : text);
    }
}
