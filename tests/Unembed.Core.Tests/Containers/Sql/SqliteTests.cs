using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class SqliteTests(SqliteShell shell) : DatabaseTests(shell), IClassFixture<SqliteShell>
{
    protected override string TextType => "text COLLATE NOCASE";

    protected override string BytesType => "blob";

    protected override string CountUpdates =>
        "CREATE TRIGGER counted AFTER UPDATE ON t BEGIN INSERT INTO updates VALUES (NEW.id); END;";

    protected override string[][] DumpOptions => [[], ["--preserve-rowids"]];

    [Fact]
    public Task SampleSite_RewrittenOrPatched_IsTheSame() => AssertSampleAgreesAsync(SampleDumps.Read("sqlite"));

    [Theory]
    [InlineData("b UNIQUE)", 1, "column-constrained")]
    [InlineData("b CHECK (\"b\" GLOB '*data:*'))", 1, "column-constrained")]
    [InlineData("b); CREATE UNIQUE INDEX i ON T (lower([b]))", 1, "column-constrained")]
    [InlineData("b); CREATE TABLE u (c REFERENCES t (b))", 1, "column-constrained")]
    [InlineData("b varchar(9) CHECK ((typeof(\"b\") = 'text' OR \"b\" IS NULL)))", 2, "")]
    public async Task Column_GetsOnlyWhatItIsSureToTake(string rest, int images, string codes)
    {
        var live = await Server.LoadAsync(
            $"CREATE TABLE t (id int PRIMARY KEY, a, {rest};"
            + $"INSERT INTO t VALUES (1, '{Before(Image)}', '{Before(Image)}');");

        await AssertRoundTripAsync(live, images, codes);
    }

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
