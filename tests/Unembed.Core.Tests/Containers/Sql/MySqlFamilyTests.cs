using System.Text;
using System.Text.RegularExpressions;
using Unembed.Core.Tests.Exports;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public abstract partial class MySqlFamilyTests(MySqlFamilyServer server) : DatabaseTests(server)
{
    protected override string TextType => "longtext";

    protected override string BytesType => "longblob";

    protected override char NameQuote => '`';

    protected override string CountUpdates =>
        "CREATE TRIGGER counted AFTER UPDATE ON t FOR EACH ROW INSERT INTO updates VALUES (NEW.id);";

    protected override string[][] DumpOptions => [[], ["--hex-blob", "--complete-insert", "--skip-extended-insert"]];

    [Theory]
    [InlineData("phpmyadmin")]
    [InlineData("mysql-routines")]
    [InlineData("mysql-hex-blob")]
    [InlineData("mysql-latin1")]
    public Task SampleSite_RewrittenOrPatched_IsTheSame(string name)
    {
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

    [Theory]
    [InlineData("binary-names", 2, "")]
    [InlineData("data-only", 0, "column-too-short")]
    [InlineData("serialized-css", 2, "")]
    [InlineData("utf8-column-latin1-connection", 1, "")]
    [InlineData("warning-on-top", 2, "")]
    [InlineData("zero-padded", 2, "")]
    public async Task SuppliedDump_LoadsPatchesAndUndoes(string name, int images, string codes)
    {
        var dump = DatabaseCases.Dump(name);
        var migrated = await MigratedDump.OfAsync(dump);

        await AssertRoundTripAsync(await LoadAsync(dump), migrated, await LoadAsync(migrated.Content), images, codes);

        Task<Database> LoadAsync(byte[] script)
        {
            script = name == "zero-padded" ? ExportRun.Gunzip(script) : script;
            var afterWarning = name == "warning-on-top" ? script.IndexOf((byte)'\n') : 0;
            var table = name == "data-only" ? "CREATE TABLE vc (id int PRIMARY KEY, v varchar(100));\n"u8 : [];
            return Server.LoadAsync([.. table, .. script[afterWarning..]]);
        }
    }

    [Fact]
    public async Task Patch_OfADumpThatSaysUtf8AndHasEmoji_RunsToItsEnd()
    {
        // Such a plugin reads through the site's connection, and misnames its character set.
        var dump = DatabaseCases.Dump("names-utf8-emoji");
        var migrated = await MigratedDump.OfAsync(dump);

        await AssertRoundTripAsync(await LoadAsync(dump), migrated, await LoadAsync(migrated.Content), 3, "");

        Task<Database> LoadAsync(byte[] script) =>
            Server.LoadAsync(Encoding.UTF8.GetString(script).Replace("NAMES utf8 ", "NAMES utf8mb4 "));
    }

    [Theory]
    [InlineData("t (id int PRIMARY KEY, a text, b text, UNIQUE (a(200), id))", 1, "column-constrained")]
    [InlineData("t (id int PRIMARY KEY, a text, b text, CHECK (locate('base64', b) > 0))", 1, "column-constrained")]
    [InlineData("t (id int PRIMARY KEY, a text CHECK (a <> ''), b varchar(700), KEY (a(9)))", 2, "")]
    [InlineData("t (id int PRIMARY KEY, a text, b text, h char(64) AS (sha2(b, 256)) UNIQUE)", 1, "column-constrained")]
    [InlineData("t (id int PRIMARY KEY, a text CHARACTER SET utf16, b text CHARACTER SET latin1)", 2, "")]
    [InlineData("t (id int PRIMARY KEY, a text COLLATE utf8mb4_bin, b char(255) COLLATE utf8mb4_unicode_ci)", 2, "")]
    [InlineData("t (id int PRIMARY KEY, a binary(255), b blob)", 1, "binary-value")]
    [InlineData("t (id int NOT NULL, a text, b text, c int UNIQUE, UNIQUE (id))", 2, "")]
    public async Task Column_GetsOnlyWhatItIsSureToTake(string table, int images, string codes)
    {
        var live = await Server.LoadAsync(
            $"CREATE TABLE {table}; INSERT INTO t (id, a, b) VALUES (1, '{Before(Image)}', '{Before(Image)}');");

        await AssertRoundTripAsync(live, images, codes);
    }

    [Theory]
    [InlineData("latin1", "beiträge", "größe")]
    [InlineData("cp1251", "posts", "текст")]
    [InlineData("binary", "記事", "本文")]
    public async Task Patch_SpellsNamesRightly_WhateverTheDumpsCharacterSet(string charset, string table, string column)
    {
        var live = await Server.LoadAsync(
            $"CREATE TABLE {table} (id int PRIMARY KEY, {column} text); INSERT {table} VALUES (1, '{Before(Image)}');");

        var migrated = await MigratedDump.OfAsync(await live.DumpAsync($"--default-character-set={charset}"));

        Assert.Empty(await live.RunAsync(migrated.Patch));
        Assert.Equal([After(Image)], await live.ReadAsync(table, column));
    }

    [Fact]
    public async Task Patch_OfADumpThatDoesNotNameItsCodePage_LeavesOutTheRowsThatDependOnIt()
    {
        var live = await Server.LoadAsync(
            "CREATE TABLE t (id int PRIMARY KEY, a text, b text);"
            + $"INSERT t VALUES (1, 'café{Before(Image)}', '{Before(Image)}'), (2, '{Before(Image)}', '');");
        var migrated = await MigratedDump.OfAsync(
            await live.DumpAsync("--default-character-set=latin1", "--skip-set-charset"));

        Assert.Empty(await live.RunAsync(migrated.Patch));

        Assert.Equal(["café" + Before(Image), After(Image)], await live.ReadAsync("t", "a"));
        Assert.Contains("utf8mb4", Assert.Single(Assert.Single(migrated.Report.Findings).Examples).Message);
    }

    [Fact]
    public async Task Patch_OfARowWithJsonThatItSpares_DoesNotParseThatAgain()
    {
        var image = Before(Image);
        var script = "SET NAMES utf8mb4; CREATE TABLE t (id int PRIMARY KEY, j json, b text);\n"
            + $"INSERT INTO t VALUES (1, '{{\"u\":\"{Before("@URI")}\"}}', '{image}');\n";
        var migrated = await MigratedDump.OfAsync(script);
        var live = await Server.LoadAsync(script + "UPDATE t SET j = JSON_OBJECT('price', 19.90);");

        Assert.Single(await live.RunAsync(migrated.Patch));

        Assert.Equal(["{\"price\": 19.90}"], await live.ReadAsync("t", "j"));
        Assert.Equal([After(Image)], await live.ReadAsync("t", "b"));
    }

    [Fact]
    public async Task Undo_RestoresValuesTooLargeForOneStatement_OrFirstNamesTheSetting()
    {
        var picture = $"<img src=\"{TestImages.DataUri(TestImages.Png(seed: 2, size: 1_200_000))}\">";
        var text = $"'{string.Concat(Enumerable.Repeat("🌱é", 50_000))}{picture}'";
        var live = await Server.LoadAsync(
            "CREATE TABLE t (id int PRIMARY KEY, a longblob, b longtext CHARACTER SET utf16, c longtext);"
            + $"INSERT INTO t VALUES (1, '{Before(Image)}', '', ''), (2, {text}, {text}, {text});");
        var before = await live.SnapshotAsync();
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());
        var limit = (await live.RunAsync("SELECT @@max_allowed_packet;"))[0];
        try
        {
            await live.RunAsync("SET GLOBAL max_allowed_packet = 1048576;");
            Assert.Contains("max_allowed_packet", Assert.Single(await live.RunAsync(migrated.Patch)));
            var patched = await live.SnapshotAsync();
            Assert.Contains("Raise the max_allowed_packet of the server to 3M", await live.FailAsync(migrated.Undo));
            Assert.Equal(patched, await live.SnapshotAsync());

            await live.RunAsync("SET GLOBAL max_allowed_packet = 3145728;");
            Assert.Empty(await live.RunAsync(migrated.Undo));
        }
        finally
        {
            await live.RunAsync($"SET GLOBAL max_allowed_packet = {limit};");
        }

        Assert.Equal(before, await live.SnapshotAsync());
    }

    [Fact]
    public async Task Undo_ThatHasLostThePiecesOfAValue_SparesTheCell()
    {
        var live = await LoadPostsAsync($"<img src=\"{TestImages.DataUri(TestImages.Png(seed: 2, size: 300_000))}\">");
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());
        await live.RunAsync(migrated.Patch);
        var patched = await live.SnapshotAsync();

        var lines = Encoding.UTF8.GetString(migrated.Undo).Split('\n');
        var rest = lines.Where(line => !line.StartsWith("SET @unembed_1 ", StringComparison.Ordinal));

        Assert.Single(await live.RunAsync(string.Join('\n', rest)));
        Assert.Equal(patched, await live.SnapshotAsync());
    }

    [Fact]
    public async Task Json_AsMySqlPrintsIt_IsPatchedAndUndoneExactly()
    {
        var html = Before($"<p>\\u0001\\t\\\\ / 🌱é</p>{Image.Replace("\"", "\\\"")}");
        var json = $$"""{"a\"'\\é": [1, [], {}, {"b": "{{html}}"}, ["{{html}}"]], "rest of it": [0.5, null, "/"]}""";
        var live = await Server.LoadAsync(
            $"CREATE TABLE t (id int PRIMARY KEY, j json, k text);"
            + $"INSERT t VALUES (1, {Server.Text(json)}, '{Before(Image)}');");
        var dump = Encoding.UTF8.GetString(await live.DumpAsync());
        var migrated = await MigratedDump.OfAsync(AsJsonColumn().Replace(dump, "`j` json,"));

        await AssertRoundTripAsync(live, migrated, await Server.LoadAsync(migrated.Content), 3, "");
    }

    [GeneratedRegex("`j` longtext.*,")]
    private static partial Regex AsJsonColumn();
}
