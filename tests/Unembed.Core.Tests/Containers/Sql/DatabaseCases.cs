namespace Unembed.Core.Tests.Containers.Sql;

/// <summary>Awkward schemas, and dumps that are hard to patch.</summary>
internal static class DatabaseCases
{
    private static readonly string Folder = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/cases/databases");

    public static byte[] Schema(string name) => File.ReadAllBytes(Path.Combine(Folder, "schemas", $"{name}.sql"));

    public static byte[] Dump(string name) =>
        File.ReadAllBytes(Directory.GetFiles(Path.Combine(Folder, "dumps"), $"{name}.sql*").Single());
}
