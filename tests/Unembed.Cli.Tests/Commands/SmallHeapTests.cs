using System.Security.Cryptography;
using System.Text;

namespace Unembed.Cli.Tests.Commands;

/// <summary>Records that are larger than the whole heap.</summary>
public sealed class SmallHeapTests : IDisposable
{
    private const int HeapMegabytes = 128;

    private readonly ScratchFolder scratch = new();

    [Theory]
    [InlineData("a.sql", "-- MySQL dump 10.13\n", "INSERT INTO t VALUES (1,'@');\n", "-- Dump completed\n")]
    [InlineData("a.jsonl", "", "{\"v\":\"@\"}\n", "")]
    [InlineData("a.json", "[", "{\"v\":\"@\"},", "{}]")]
    [InlineData("a.csv", "id,v\n", "1,\"@\"\n", "")]
    [InlineData("a.xml", "<rss><channel>", "<item><v>@</v></item>\n", "</channel></rss>")]
    public async Task Migrate_RowsLargerThanTheHeap_FailAloneAndAreCopied(
        string name, string start, string row, string end)
    {
        var input = WriteExport(name, TestImages.DataUri(TestImages.Png()));
        var options = new ProcessOptions
        {
            Folder = scratch.Root,
            Environment = new() { ["DOTNET_GCHeapHardLimit"] = $"0x{HeapMegabytes << 20:X}" },
        };

        var run = await UnembedProcess.RunAsync(options, "migrate", input, "--out", "out", "--no-sync");

        Assert.Contains("too large for the memory", run.Error);
        var totals = MigrationOutput.ReportIn(scratch.PathOf("out")).Totals;
        Assert.Equal((1, 3, 2), (run.Status, totals.Changed, totals.Failed));
        var url = "/files/" + MigrationOutput.NamesIn(scratch.PathOf("out/files")).Single();
        Assert.Equal(HashOf(WriteExport("expected", url)), HashOf(scratch.PathOf($"out/content/{name}")));

        string WriteExport(string path, string picture)
        {
            var megabyte = new string('A', 1 << 20);
            using var file = new StreamWriter(scratch.PathOf(path), append: false, Encoding.ASCII);
            file.Write(start + row.Replace("@", picture));
            for (var large = 0; large < 2; large++)
            {
                file.Write(row.Split('@')[0] + "data:image/png;base64,");
                for (var written = 0; written <= HeapMegabytes; written++)
                {
                    file.Write(megabyte);
                }

                file.Write(row.Split('@')[1] + row.Replace("@", picture));
            }

            file.Write(end);
            return scratch.PathOf(path);
        }
    }

    public void Dispose() => scratch.Dispose();

    private static byte[] HashOf(string path)
    {
        using var file = File.OpenRead(path);
        return SHA256.HashData(file);
    }
}
