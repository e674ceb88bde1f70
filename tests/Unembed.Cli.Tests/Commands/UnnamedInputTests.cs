using System.IO.Compression;
using System.Text;

namespace Unembed.Cli.Tests.Commands;

/// <summary>Input whose format neither a name nor an option gives.</summary>
public sealed class UnnamedInputTests : IDisposable
{
    private static readonly string Blog = Repository.PathOf("samples/blog.sql");

    private readonly ScratchFolder scratch = new();

    [Fact]
    public async Task Extract_DumpOnStandardInput_IsReadAsADump()
    {
        var named = await RunAsync([], "extract", Blog);

        var piped = await RunAsync(File.ReadAllBytes(Blog), "extract");

        Assert.Contains("s:4:\\\"logo\\\";s:47:\\\"/files/", piped.Output);
        Assert.Equal(named.OutputBytes, piped.OutputBytes);
    }

    [Fact]
    public async Task Migrate_BackupsWithNoExtension_ArePatchedAndVerified()
    {
        scratch.Write("in/notes", "No dump");
        scratch.Write("in/dump.bak", File.ReadAllBytes(Blog));
        await using (var file = File.Create(scratch.PathOf("in/backup-db.gz")))
        {
            await using (var gzip = new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true))
            {
                await gzip.WriteAsync(File.ReadAllBytes(Blog));
            }

            await file.WriteAsync(new byte[512]);
        }

        var run = await RunAsync([], "migrate", "in", "--out", "out", "--patch");
        var verify = await RunAsync([], "verify", "in", "out");

        Assert.Equal(0, run.Status);
        Assert.DoesNotContain("unembed:", run.Error);
        Assert.Equal(["backup-db", "dump.bak"], MigrationOutput.NamesIn(scratch.PathOf("out/undo")));
        Assert.Contains("only at 4 images", verify.Output);
        Assert.Equal(0, verify.Status);
    }

    [Theory]
    [InlineData(2, "{\"a\": \"<script>alert(1)</script>\"}")]
    [InlineData(2, "INSERT INTO t VALUES ('<script>alert(1)</script>');")]
    [InlineData(1, "\u0001<script>alert(1)</script>")]
    [InlineData(2, "s:25:\"<script>alert(1)</script>\";")]
    public async Task Sanitize_PageThatBeginsLikeSomethingElse_NeverPassesUnfiltered(int status, string page)
    {
        var run = await RunAsync(Encoding.UTF8.GetBytes(page), "sanitize");

        Assert.Equal((status, ""), (run.Status, run.Output));
    }

    [Fact]
    public async Task Extract_BinaryOnStandardInput_IsCopiedAndFails()
    {
        var page = Encoding.UTF8.GetBytes($"<img src=\"{TestImages.DataUri(TestImages.Png())}\">");
        byte[] binary = [.. BitConverter.GetBytes(page.Length), .. page];

        var run = await RunAsync(binary, "extract");

        Assert.Equal(binary, run.OutputBytes);
        Assert.Equal(1, run.Status);
        Assert.Contains("The file is binary", run.Error);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Extract_SerializedValue_GetsItsNewLengths(bool isGzip)
    {
        var page = $"<p><img src=\"{TestImages.DataUri(TestImages.Png())}\"></p>";
        var extracted = (await RunAsync(Encoding.UTF8.GetBytes(page), "extract")).Output;

        var run = await RunAsync(isGzip ? Gzip(Serialized(page)) : Serialized(page), "extract");

        Assert.NotEqual(page, extracted);
        Assert.Equal(Serialized(extracted), isGzip ? Gunzip(run.OutputBytes) : run.OutputBytes);

        static byte[] Serialized(string html) =>
            Encoding.UTF8.GetBytes($"a:2:{{i:0;s:{html.Length}:\"{html}\";i:1;s:{html.Length}:\"{html}\";}}\n");
    }

    [Theory]
    [InlineData("\u00A1dbodyy#E", "", "binary-value")]
    [InlineData("9029:", ",", "counted-value")]
    [InlineData("a:1:{i:0;s:9000:\"", "\";}", "serialized-value")]
    [InlineData("c669e32871c84d336e676ac826bd568e4a346725|", "", "signed-value")]
    public async Task Extract_ValueThatDependsOnItsBytes_StaysUnlessCalledHtml(string before, string after, string code)
    {
        // CBOR spells this length as "#E".
        var page = $"<img src=\"{TestImages.DataUri(TestImages.Png())}\">".PadRight(9029);
        var value = Encoding.Latin1.GetBytes(before + page + after);

        var run = await RunAsync(value, "extract");
        var forced = await RunAsync(value, "extract", "--format", "html");

        Assert.Equal(value, run.OutputBytes);
        Assert.Contains(code, run.Error);
        Assert.Contains("/files/", forced.Output);
    }

    public void Dispose() => scratch.Dispose();

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Gunzip(byte[] packed)
    {
        using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        gzip.CopyTo(bytes);
        return bytes.ToArray();
    }

    private Task<ProcessResult> RunAsync(byte[] input, params string[] arguments) =>
        UnembedProcess.RunAsync(new ProcessOptions { Input = input, Folder = scratch.Root }, arguments);
}
