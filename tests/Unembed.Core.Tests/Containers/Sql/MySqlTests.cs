using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class MySqlTests(MySqlServer server) : MySqlFamilyTests(server), IClassFixture<MySqlServer>
{
    [Fact]
    public async Task SuppliedDump_WithDecimalsInJson_LoadsPatchesAndUndoes()
    {
        var dump = DatabaseCases.Dump("mysql-json-decimal");
        var migrated = await MigratedDump.OfAsync(dump);

        await AssertRoundTripAsync(
            await Server.LoadAsync(dump), migrated, await Server.LoadAsync(migrated.Content), 4, "");
    }

    [Fact]
    public async Task Patch_OfJson_KeepsTheNumbersThatParsingWouldChange()
    {
        var live = await Server.LoadAsync($"""
            CREATE TABLE t (id int PRIMARY KEY, j json);
            INSERT INTO t VALUES (1, JSON_OBJECT('h', '{Before(Image)}', 'price', 19.90, 'day', DATE '2020-01-01',
                'big', 12345678901234567890123.5, 'third', 1e0 / 3, 'near', 0.7e0 + 0.2e0));
            INSERT INTO t SELECT 2, j FROM t;
            """);
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());
        await live.RunAsync("UPDATE t SET j = JSON_SET(j, '$.price', 5) WHERE id = 2;");
        var before = await live.ReadAsync("t", "j");

        Assert.EndsWith("`id` = 2", Assert.Single(await live.RunAsync(migrated.Patch)));

        string[] patched = [before[0].Replace(InJson(Before(Image)), InJson(After(Image))), before[1]];
        Assert.Equal(patched, await live.ReadAsync("t", "j"));
        Assert.Contains("12345678901234567890123.5", patched[0]);
        await live.RunAsync(migrated.Undo);
        Assert.Equal(before, await live.ReadAsync("t", "j"));
        Assert.Equal(["DATE"], await live.RunAsync("SELECT JSON_TYPE(j->'$.day') FROM t WHERE id = 1;"));

        static string InJson(string text) => text.Replace("\"", "\\\"");
    }
}
