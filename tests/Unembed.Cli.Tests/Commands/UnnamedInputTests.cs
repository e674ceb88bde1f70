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

    public void Dispose() => scratch.Dispose();

    private Task<ProcessResult> RunAsync(byte[] input, params string[] arguments) =>
        UnembedProcess.RunAsync(new ProcessOptions { Input = input, Folder = scratch.Root }, arguments);
}
