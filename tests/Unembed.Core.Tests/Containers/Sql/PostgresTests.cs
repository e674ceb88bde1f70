using System.Text;
using System.Text.RegularExpressions;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed partial class PostgresTests(PostgresServer server) : DatabaseTests(server), IClassFixture<PostgresServer>
{
    protected override string TextType => "text";

    protected override string BytesType => "bytea";

    protected override string CountUpdates =>
        "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO updates VALUES (NEW.id); "
        + "RETURN NULL; END $$; CREATE TRIGGER counted AFTER UPDATE ON t FOR EACH ROW EXECUTE FUNCTION note();";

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

    [Theory]
    [InlineData("array", 3, "counted-value not-a-reference")]
    [InlineData("check", 1, "column-constrained")]
    [InlineData("check-length", 0, "column-constrained")]
    [InlineData("domain", 2, "")]
    [InlineData("fk", 0, "column-constrained")]
    [InlineData("generated", 2, "")]
    [InlineData("inherits", 5, "")]
    [InlineData("inherits-again", 2, "")]
    [InlineData("partition", 2, "")]
    [InlineData("rls", 1, "")]
    [InlineData("short-columns", 0, "column-too-short")]
    [InlineData("unique", 0, "column-constrained")]
    public async Task SuppliedSchema_LoadsPatchesAndUndoes(string name, int images, string codes) =>
        await AssertRoundTripAsync(await Server.LoadAsync(DatabaseCases.Schema($"postgres-{name}")), images, codes);

    [Theory]
    [InlineData("postgres-inherits", 9, "not-patched")]
    [InlineData("sql-ascii", 2, "")]
    public async Task SuppliedDump_LoadsPatchesAndUndoes(string name, int images, string codes)
    {
        var dump = OfLaterVersions().Replace(Encoding.UTF8.GetString(DatabaseCases.Dump(name)), "");
        var migrated = await MigratedDump.OfAsync(dump);

        await AssertRoundTripAsync(
            await Server.LoadAsync(dump), migrated, await Server.LoadAsync(migrated.Content), images, codes);
    }

    [Theory]
    [InlineData("text", "CREATE UNIQUE INDEX ON t (md5(b))", 1, "column-constrained")]
    [InlineData("text", "CREATE UNIQUE INDEX ON t (id) WHERE b LIKE '%/files/%'", 1, "column-constrained")]
    [InlineData("text", "ALTER TABLE t ADD EXCLUDE USING hash (b WITH =)", 1, "column-constrained")]
    [InlineData("text", "ALTER TABLE t ADD CHECK (b !~ 'files') NOT VALID", 1, "column-constrained")]
    [InlineData("varchar(900)", "ALTER TABLE t ADD CHECK (b <> '' AND length(a) > 0 AND b IS NOT NULL)", 2, "")]
    [InlineData("text", "CREATE INDEX ON t (b); CREATE INDEX ON t USING gin (to_tsvector('english', a))", 2, "")]
    [InlineData("text", "ALTER TABLE t ADD h text GENERATED ALWAYS AS (md5(b)) STORED UNIQUE", 1, "column-constrained")]
    [InlineData("char(900)", "", 2, "")]
    [InlineData("page", "", 2, "")]
    [InlineData("page", "ALTER DOMAIN html ADD CHECK (VALUE LIKE '%data:%') NOT VALID", 1, "column-constrained")]
    public async Task Column_GetsOnlyWhatItIsSureToTake(string type, string rule, int images, string codes)
    {
        var live = await Server.LoadAsync(
            "CREATE DOMAIN html AS char(900); CREATE DOMAIN page AS html;"
            + $"CREATE TABLE t (id int PRIMARY KEY, a text, b {type});"
            + $"INSERT INTO t VALUES (1, '{Before(Image)}', '{Before(Image)}'); {rule};");

        await AssertRoundTripAsync(live, images, codes);
    }

    [Theory]
    [InlineData("CREATE TABLE t (id int PRIMARY KEY, a text, text text); CREATE UNIQUE INDEX ON t (lower(id::text))")]
    [InlineData("CREATE TABLE t (id int PRIMARY KEY, a text, b text); CREATE UNIQUE INDEX ON t (id) WHERE b <> ''")]
    [InlineData("CREATE TYPE post AS (id int, a text, b text); CREATE TABLE t OF post (PRIMARY KEY (id))")]
    [InlineData("CREATE TABLE t (id text NOT NULL, a text, b text); CREATE UNIQUE INDEX ON t (id text_pattern_ops)")]
    public async Task OrdinaryTable_HasAllItsPicturesTakenOut(string table)
    {
        var live = await Server.LoadAsync($"{table}; INSERT INTO t VALUES (1, '{Before(Image)}', '{Before(Image)}');");

        await AssertRoundTripAsync(live, images: 2, "");
    }

    [Fact]
    public async Task Patch_OfXml_RunsWhateverTheDatabasesOwnOption()
    {
        var live = await Server.LoadAsync(
            $"CREATE TABLE t (id int PRIMARY KEY, a xml); INSERT INTO t VALUES (1, 'a<img src=\"{Before("@URI")}\"/>');");
        await live.RunAsync($"ALTER DATABASE {live.Name} SET xmloption = document;");

        await AssertRoundTripAsync(live, images: 1, "");
    }

    [Fact]
    public async Task Patch_OfValuesThatTheServerRespells_IsUndone()
    {
        var css = $"'![a]({Before("@URI")})'";
        var live = await Server.LoadAsync(
            "CREATE TABLE t (id int PRIMARY KEY, a text[], b char(400)[], c varchar(400)[][]);"
            + $"INSERT INTO t VALUES (1, ARRAY[{css}, 'x y'], ARRAY[{css}], ARRAY[[{css}, {css}], [{css}, NULL]]);");

        await AssertRoundTripAsync(live, images: 5, "");
    }

    [Fact]
    public async Task Patch_OfRowsDumpedThroughTheirPartitionedTable_ObeysThePartitions()
    {
        var live = await Server.LoadAsync($"""
            CREATE TABLE t (id int PRIMARY KEY, a text, b text) PARTITION BY RANGE (id);
            CREATE TABLE part PARTITION OF t (CHECK (b LIKE '%data:%')) DEFAULT;
            INSERT INTO t VALUES (1, '{Before(Image)}', '{Before(Image)}');
            """);
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync("--load-via-partition-root"));

        await AssertRoundTripAsync(live, migrated, await Server.LoadAsync(migrated.Content), 1, "column-constrained");
    }

    [Theory]
    [InlineData("LATIN1", "beiträge")]
    [InlineData("WIN1251", "записи")]
    [InlineData("SQL_ASCII", "記事")]
    [InlineData("EUC_JP", "t表ソ")]
    public async Task Patch_SpellsNamesRightly_WhateverTheDumpsEncoding(string encoding, string name)
    {
        var live = await Server.LoadAsync(
            $"CREATE TABLE {name} (id int PRIMARY KEY, {name} text);"
            + $"INSERT INTO {name} VALUES (1, '{Before(Image)}');");
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync($"--encoding={encoding}"));

        await AssertRoundTripAsync(live, migrated, await Server.LoadAsync(migrated.Content), 1, "");
    }

    [GeneratedRegex(@"^(\\(un)?restrict|SET transaction_timeout).*", RegexOptions.Multiline)]
    private static partial Regex OfLaterVersions();
}
