using System.Text;
using System.Text.RegularExpressions;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed partial class PostgresTests(PostgresServer server) : DatabaseTests(server), IClassFixture<PostgresServer>
{
    protected override string TextType => "text";

    protected override string BytesType => "bytea";

    protected override string[][] DumpOptions => [[], ["--inserts", "--rows-per-insert=7"], ["--column-inserts"]];

    [Theory]
    [InlineData("postgres")]
    [InlineData("postgres-column-inserts")]
    public Task SampleSite_RewrittenOrPatched_IsTheSame(string name) =>
        AssertSampleAgreesAsync(
            Encoding.UTF8.GetBytes(OfLaterVersions().Replace(Encoding.UTF8.GetString(SampleDumps.Read(name)), "")));

    [Theory]
    [InlineData("on", "--no-owner")]
    [InlineData("on", "--inserts")]
    [InlineData("off", "--inserts")]
    public async Task Bytea_InTheEscapeFormatThatDrupalSets_IsRewrittenAndPatched(string isStandard, string option)
    {
        var text = $"<p>Süß's C:\\new\n\t</p>{Image}";
        var live = await Server.LoadAsync(
            "CREATE SCHEMA \"Web\"; CREATE TABLE \"Web\".config (id bytea PRIMARY KEY, data bytea);"
            + "INSERT INTO \"Web\".config VALUES ('\\x00ff5c', "
            + $"{Server.Bytes(Encoding.UTF8.GetBytes(Serialized(Before(text))))});");
        await live.RunAsync(
            $"ALTER DATABASE {live.Name} SET bytea_output = escape; "
                + $"ALTER DATABASE {live.Name} SET standard_conforming_strings = {isStandard};");
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync(option));

        Assert.Empty(await live.RunAsync(migrated.Patch));

        foreach (var database in new[] { live, await Server.LoadAsync(migrated.Content) })
        {
            Assert.Equal([Serialized(After(text))], await database.ReadAsync("\"Web\".config", "data", isBinary: true));
        }
    }

    [Fact]
    public async Task Patch_ReachesInheritedColumnsAndPartitions()
    {
        var live = await Server.LoadAsync($"""
            CREATE TABLE base (id int, body text);
            CREATE TABLE heir (PRIMARY KEY (id)) INHERITS (base);
            CREATE TABLE whole (id int PRIMARY KEY, body text) PARTITION BY RANGE (id);
            CREATE TABLE part PARTITION OF whole DEFAULT;
            INSERT INTO heir VALUES (1, {Server.Text(Before(Image))});
            INSERT INTO whole SELECT * FROM heir;
            """);

        await live.RunAsync((await MigratedDump.OfAsync(await live.DumpAsync())).Patch);

        Assert.Equal([After(Image)], await live.ReadAsync("heir", "body"));
        Assert.Equal([After(Image)], await live.ReadAsync("whole", "body"));
    }

    [Fact]
    public async Task Patch_OfSeveralDatabases_ReachesEach()
    {
        var (first, second) = (await LoadPostsAsync($"1{Image}"), await LoadPostsAsync($"2{Image}"));
        byte[] dump = [.. await first.DumpAsync("--create"), .. await second.DumpAsync("--create")];

        await second.RunAsync((await MigratedDump.OfAsync(dump)).Patch);

        Assert.Equal([After($"1{Image}")], await first.ReadAsync("posts", "body"));
        Assert.Equal([After($"2{Image}")], await second.ReadAsync("posts", "body"));
    }

    [GeneratedRegex(@"^(\\(un)?restrict|SET transaction_timeout).*", RegexOptions.Multiline)]
    private static partial Regex OfLaterVersions();
}
