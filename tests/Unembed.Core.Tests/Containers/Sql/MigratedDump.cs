using System.Text;
using Unembed.Containers.Streams;
using Unembed.Exports;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Reports;
using Unembed.Verification;

namespace Unembed.Core.Tests.Containers.Sql;

/// <summary>What <c>migrate --patch</c> writes for one dump, once the verifier has passed it.</summary>
internal sealed record MigratedDump(
    byte[] Content, byte[] Patch, byte[] Undo, MigrationReport Report, string[] Fingerprint)
{
    public IEnumerable<string> Codes => Report.Findings.Select(group => group.Code);

    public static Task<MigratedDump> OfAsync(string dump) => OfAsync(Encoding.UTF8.GetBytes(dump));

    /// <summary>What <c>extract</c> writes for a dump that comes through a pipe.</summary>
    public static async Task<byte[]> PipeAsync(byte[] dump)
    {
        var rewriter = new MigrationOrder { Source = "-", BaseUrl = "/files/" }.CreateRewriter(new MemoryFileStore());
        using var pipe = new PeekableStream(new MemoryStream(dump));
        using var output = new MemoryStream();
        await rewriter.RewriteAsync(ExportSlice.Piped("a.sql"), pipe, output, _ => default, default);
        return output.ToArray();
    }

    public static async Task<MigratedDump> OfAsync(byte[] dump, long batchBytes = long.MaxValue)
    {
        using var scratch = new ScratchFolder();
        scratch.Write("in/site.sql", dump);
        var files = Folder("out/files");
        var size = new BatchSize { Bytes = batchBytes };
        var order = new MigrationOrder { Source = "in", BaseUrl = "/files/", Patch = true, BatchSize = size };
        var stores = new MigrationStores(
            Folder("in"), Folder("out"), Folder("work"), new DiskFileStore(files), files, null);
        var report = await new Migration(order, stores).RunHereAsync(2, null, TestContext.Current.CancellationToken);
        var verdict = new Verifier(scratch.PathOf("in"), scratch.PathOf("out")) { HasPatches = true }.Run(default);
        Assert.True(verdict is { Problems: [], Patches: 1 }, string.Join('\n', verdict.Problems));
        return new MigratedDump(
            Read("content/site.sql"),
            Read("patches/site.sql"),
            Read("undo/site.sql"),
            report,
            MigrationOutput.Fingerprint(scratch.PathOf("out")));

        DiskFolder Folder(string path) => new(scratch.PathOf(path), scratch.PathOf("staging"));

        byte[] Read(string path) => File.ReadAllBytes(scratch.PathOf($"out/{path}"));
    }
}
