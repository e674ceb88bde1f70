using System.Text;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class MySqlTests(MySqlServer server) : DatabaseTests(server), IClassFixture<MySqlServer>
{
    protected override string TextType => "longtext";

    protected override string BytesType => "longblob";

    protected override char NameQuote => '`';

    protected override string[][] DumpOptions => [[], ["--hex-blob", "--complete-insert", "--skip-extended-insert"]];

    [Theory]
    [InlineData("mariadb-routines")]
    [InlineData("phpmyadmin")]
    [InlineData("mysql-routines")]
    [InlineData("mysql-hex-blob")]
    [InlineData("mysql-latin1")]
    public Task SampleSite_RewrittenOrPatched_IsTheSame(string name)
    {
        Assert.SkipWhen(
            name == "mariadb-routines" && !MySqlServer.IsMariaDb, "MySQL refuses values for generated columns.");
        var lines = Encoding.Latin1.GetString(SampleDumps.Read(name)).Split('\n');
        return AssertSampleAgreesAsync(
            Encoding.Latin1.GetBytes(string.Join('\n', lines.Where(line => !line.Contains("GTID_PURGED")))));
    }

    [Fact]
    public async Task Patch_LeavesTimestampsAlone_WhateverTheSessionsSettings()
    {
        var text = $"<p>C:\\new's</p>{Image}";
        var live = await Server.LoadAsync(
            "SET sql_mode = '', time_zone = '+00:00'; CREATE TABLE posts (id timestamp DEFAULT 0 PRIMARY KEY, "
            + "body text CHARACTER SET latin1, changed timestamp DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP);"
            + $"INSERT INTO posts VALUES ('2001-01-01', {Server.Text(Before("ü" + text))}, '2002-02-02'), "
            + $"('2001-01-02', {Server.Text(Before(text))}, 0);");
        var (times, migrated) =
            (await live.ReadAsync("posts", "changed"), await MigratedDump.OfAsync(await live.DumpAsync()));

        await live.RunAsync(
        [
            .. "SET NAMES latin1, time_zone = '+05:00', autocommit = 0, "u8
                + "sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI,TRADITIONAL';\n"u8,
            .. migrated.Patch,
        ]);

        Assert.Equal([After("ü" + text), After(text)], await live.ReadAsync("posts", "body"));
        Assert.Equal(times, await live.ReadAsync("posts", "changed"));
    }

    [Theory]
    [InlineData("latin1")]
    [InlineData("utf8")]
    public async Task Patch_OfANarrowDump_SparesACellThatTheDumpCouldNotHold(string charset)
    {
        string[] texts = [$"<p>Süß €</p>{Image}", $"<p>🌱</p>{Image}"];
        var live = await LoadPostsAsync(texts);
        await live.RunAsync($"INSERT INTO posts VALUES (3, {Server.Text(Serialized(Before(texts[0])))});");

        var spared = await live.RunAsync(
            (await MigratedDump.OfAsync(await live.DumpAsync($"--default-character-set={charset}"))).Patch);

        Assert.Equal(
            [After(texts[0]), Before(texts[1]), Serialized(After(texts[0]))], await live.ReadAsync("posts", "body"));
        Assert.EndsWith("`id` = 2", Assert.Single(spared));
    }

    [Theory]
    [InlineData("bit(64)", "0, 39, 49, 256, 18446744073709551615", "--skip-hex-blob")]
    [InlineData("bit(9)", "0, 49, 256", "--hex-blob")]
    [InlineData("float", "0, 0.1, -1.5, 3.3e-20, 7e30", "--skip-hex-blob")]
    [InlineData("float(7,2) unsigned", "0.1, 12345.67", "--skip-hex-blob")]
    public async Task Patch_FindsARowByAKeyOfAnyNumericType(string type, string keys, string option)
    {
        var rows = keys.Split(',').Select(key => $"({key}, {Server.Text(Before(Image))})").ToList();
        var live = await Server.LoadAsync(
            $"CREATE TABLE posts (id {type} PRIMARY KEY, body text); INSERT posts VALUES {string.Join(',', rows)};");

        Assert.Empty(await live.RunAsync((await MigratedDump.OfAsync(await live.DumpAsync(option))).Patch));

        Assert.Equal(rows.Select(_ => After(Image)), await live.ReadAsync("posts", "body"));
    }

    [Fact]
    public async Task Dump_WithARowThatOnlyTheServerCanRead_KeepsItsSerializedValueWhole()
    {
        var value = Serialized(Before("Run this:\nINSERT INTO posts VALUES (3, '@KEPT');\n"));
        var migrated = await MigratedDump.OfAsync(
            "-- MySQL dump\nCREATE TABLE posts (id int PRIMARY KEY, body text);\n"
            + $"INSERT INTO posts VALUES (1 << 0, \"{value.Replace("\"", "\\\"").Replace("\0", @"\0")}\");\n"
            + $"INSERT INTO posts VALUES (2, '{Before(Image)}');\n");

        var loaded = await Server.LoadAsync(migrated.Content);

        Assert.Equal([value, After(Image)], await loaded.ReadAsync("posts", "body"));
        Assert.Equal(["malformed-record"], migrated.Codes);
    }

    [Fact]
    public async Task Patch_OfSeveralDatabases_ReachesEach()
    {
        var (first, second) = (await LoadPostsAsync($"1{Image}"), await LoadPostsAsync($"2{Image}"));

        await first.RunAsync((await MigratedDump.OfAsync(await first.DumpAsync("--databases", second.Name))).Patch);

        Assert.Equal([After($"1{Image}")], await first.ReadAsync("posts", "body"));
        Assert.Equal([After($"2{Image}")], await second.ReadAsync("posts", "body"));
    }
}
