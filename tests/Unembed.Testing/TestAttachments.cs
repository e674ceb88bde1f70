namespace Unembed.Testing;

/// <summary>Small documents, recordings and fonts that real programs wrote.</summary>
public static class TestAttachments
{
    private static readonly string Folder = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/attachments");

    public static IEnumerable<string> Names =>
        new DirectoryInfo(Folder).GetFiles().Select(file => file.Name).Where(name => name != "README.md");

    public static byte[] Load(string name) => File.ReadAllBytes(Path.Combine(Folder, name));

    /// <summary>The file with some bytes after its end, so that no store has seen it.</summary>
    public static byte[] Unique(string name) =>
        [.. Load(name), .. System.Text.Encoding.ASCII.GetBytes($"\n{Guid.NewGuid()}")];

    public static string DataUri(string name, string mediaType = "application/octet-stream") =>
        TestImages.DataUri(Load(name), mediaType);
}
