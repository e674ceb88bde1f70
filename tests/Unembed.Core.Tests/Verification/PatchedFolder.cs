using System.Text;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Verification;

namespace Unembed.Core.Tests.Verification;

/// <summary>A folder with a dump in <c>in</c>, and what <c>migrate --patch</c> makes of it in <c>out</c>.</summary>
internal sealed class PatchedFolder : IDisposable
{
    private static readonly string Fixture = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/released-patches");

    private readonly ScratchFolder scratch = new();

    /// <summary>A small dump of the fixture, a character to a byte.</summary>
    public static string Dump(string name) => File.ReadAllText(Path.Combine(Fixture, "in", name), Encoding.Latin1);

    /// <summary>One dump of the fixture, with the scripts that the first release wrote for it.</summary>
    public static PatchedFolder Released(string name)
    {
        var folder = new PatchedFolder();
        var shared = DiskPaths.FilesUnder(Fixture).Where(path => !path.EndsWith(".sql", StringComparison.Ordinal));
        foreach (var path in shared.Concat(DiskPaths.FilesUnder(Fixture).Where(path => Path.GetFileName(path) == name)))
        {
            folder.scratch.Write(path, File.ReadAllBytes(Path.Combine(Fixture, path)));
        }

        return folder;
    }

    public static Task<PatchedFolder> OfAsync(string name, string? dump = null, string baseUrl = "/files/") =>
        OfAsync(name, Encoding.Latin1.GetBytes(dump ?? Dump(name)), baseUrl);

    public static async Task<PatchedFolder> OfAsync(string name, byte[] dump, string baseUrl = "/files/")
    {
        var folder = new PatchedFolder();
        folder.scratch.Write("in/" + name, dump);
        var files = Folder("out/files");
        var order = new MigrationOrder { Source = "in", BaseUrl = baseUrl, Patch = true };
        var stores = new MigrationStores(
            Folder("in"), Folder("out"), Folder("work"), new DiskFileStore(files), files, null);
        await new Migration(order, stores).RunHereAsync(1, null, TestContext.Current.CancellationToken);
        return folder;

        DiskFolder Folder(string path) => new(folder.scratch.PathOf(path), folder.scratch.PathOf("staging"));
    }

    /// <summary>A file of the output, a character to a byte.</summary>
    public string this[string name]
    {
        get => File.ReadAllText(scratch.PathOf("out/" + name), Encoding.Latin1);
        set => scratch.Write("out/" + name, Encoding.Latin1.GetBytes(value));
    }

    public void Delete(string name) => File.Delete(scratch.PathOf("out/" + name));

    public Verdict Verify() => new Verifier(scratch.PathOf("in"), scratch.PathOf("out")).Run(default);

    public void AssertVerified()
    {
        var verdict = Verify();
        Assert.True(verdict is { Problems: [], Patches: 1 }, string.Join('\n', verdict.Problems));
    }

    public void Dispose() => scratch.Dispose();
}
