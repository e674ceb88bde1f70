using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class SqliteTests(SqliteShell shell) : DatabaseTests(shell), IClassFixture<SqliteShell>
{
    protected override string TextType => "text COLLATE NOCASE";

    protected override string BytesType => "blob";

    protected override string[][] DumpOptions => [[], ["--preserve-rowids"]];

    [Fact]
    public Task SampleSite_RewrittenOrPatched_IsTheSame() => AssertSampleAgreesAsync(SampleDumps.Read("sqlite"));

    [Fact]
    public async Task Patch_ReachesAColumnNamedLike()
    {
        var live = await Server.LoadAsync(
            "CREATE TABLE posts (id int PRIMARY KEY, like text);"
            + $"INSERT INTO posts VALUES (1, {Server.Text(Before(Image))});");

        Assert.Empty(await live.RunAsync((await MigratedDump.OfAsync(await live.DumpAsync())).Patch));

        Assert.Equal([After(Image)], await live.ReadAsync("posts", "\"like\""));
    }
}
