namespace Unembed.Core.Tests.Containers.Sql;

/// <summary>One small site, as each program dumps it.</summary>
internal static class SampleDumps
{
    public static string Folder { get; } = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/dumps");

    public static string[] Names { get; } =
        [.. Directory.GetFiles(Folder, "site.*.sql").Select(path => Path.GetFileName(path).Split('.')[1]).Order()];

    public static byte[] Read(string name) => File.ReadAllBytes(Path.Combine(Folder, $"site.{name}.sql"));
}
