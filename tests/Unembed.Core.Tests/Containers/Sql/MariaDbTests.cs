using System.Text;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class MariaDbTests(MariaDbServer server) : MySqlFamilyTests(server), IClassFixture<MariaDbServer>
{
    [Fact]
    public Task SampleSite_WithValuesForGeneratedColumns_IsTheSame() =>
        AssertSampleAgreesAsync(SampleDumps.Read("mariadb-routines"));

    [Theory]
    [InlineData("check", 1, "column-constrained")]
    [InlineData("fk", 0, "column-constrained")]
    [InlineData("generated", 5, "")]
    [InlineData("keys", 2, "")]
    [InlineData("short-columns", 0, "column-constrained column-too-short not-searched")]
    [InlineData("unique", 1, "column-constrained")]
    [InlineData("versioned", 1, "")]
    public async Task SuppliedSchema_LoadsPatchesAndUndoes(string name, int images, string codes) =>
        await AssertRoundTripAsync(await Server.LoadAsync(DatabaseCases.Schema($"mariadb-{name}")), images, codes);

    [Fact]
    public async Task Values_NearTheLimitsOfRandomColumns_AreNeverCut()
    {
        string[] types = ["varchar(160)", "char(160)", "tinytext", "varbinary(200)", "tinyblob"];
        string[] charsets = ["utf8mb4", "utf8mb3", "latin1", "utf16", "ucs2"];
        string[] letters = ["a", "é", "€", " "];
        var image = "<img src=\"data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7\">";
        var random = new Random(1);
        var script = new List<string> { "SET sql_mode = '';" };
        foreach (var (index, type) in types.SelectMany(_ => charsets, WithCharset).Distinct().Index())
        {
            var rows = Enumerable.Range(0, 12)
                .Select(id => $"({id}, '{image}{string.Concat(random.GetItems(letters, id * 5))}')");
            script.Add($"CREATE TABLE t{index} (id int PRIMARY KEY, v {type});");
            script.Add($"INSERT t{index} VALUES {string.Join(',', rows)};");
        }

        var live = await Server.LoadAsync(string.Concat(script));
        foreach (var charset in new[] { "utf8mb4", "latin1" })
        {
            var migrated = await MigratedDump.OfAsync(await live.DumpAsync($"--default-character-set={charset}"));
            var images = (int)migrated.Report.Totals.Images;

            Assert.InRange(images, 50, 150);
            await AssertRoundTripAsync(
                live, migrated, await Server.LoadAsync(migrated.Content), images, "column-too-short");
        }

        static string WithCharset(string type, string charset) =>
            type.Contains('b') ? type : $"{type} CHARACTER SET {charset}";
    }

    [Fact]
    public async Task Undo_OfTextInACodePage_AsksForRoomForItInUtf8()
    {
        var live = await Server.LoadAsync(
            "CREATE TABLE t (id int PRIMARY KEY, v longtext CHARACTER SET latin1);"
            + $"INSERT t VALUES (1, CONCAT(REPEAT('€', 400000), '{Before(Image)}'));");
        var sent = (await live.RunAsync("SELECT length(CONVERT(v USING utf8mb4)) FROM t;"))[0];

        var migrated = await MigratedDump.OfAsync(await live.DumpAsync("--default-character-set=latin1"));

        Assert.Contains($"@@max_allowed_packet < {sent},", Encoding.UTF8.GetString(migrated.Undo));
        await AssertRoundTripAsync(live, migrated, await Server.LoadAsync(migrated.Content), 1, "");
    }

    [Fact]
    public async Task Keys_ThatComeAfterTheRows_AreHeeded()
    {
        var image = Before("@URI");
        var dump = $"""
            -- phpMyAdmin SQL Dump
            CREATE TABLE `a` (`id` int NOT NULL, `v` varchar(500) NOT NULL, `body` text);
            INSERT INTO `a` (`id`, `v`, `body`) VALUES
            (1, '{image}', '{image}'),
            (2, '{image.Replace("/png", "/x-png")}', NULL);
            CREATE TABLE `b` (`id` int NOT NULL, `v` varchar(500));
            INSERT INTO `b` (`id`, `v`) VALUES (1, '{image}');
            ALTER TABLE `a` ADD PRIMARY KEY (`id`), ADD UNIQUE KEY `v` (`v`) USING BTREE;
            ALTER TABLE `b` ADD PRIMARY KEY (`id`), ADD KEY `v` (`v`);
            ALTER TABLE `a` MODIFY `id` int NOT NULL AUTO_INCREMENT, AUTO_INCREMENT=3;
            ALTER TABLE `b` ADD CONSTRAINT `c` FOREIGN KEY (`v`) REFERENCES `a` (`v`) ON UPDATE CASCADE;
            COMMIT;
            """;
        var migrated = await MigratedDump.OfAsync(dump);

        await AssertRoundTripAsync(
            await Server.LoadAsync(dump), migrated, await Server.LoadAsync(migrated.Content), 1, "column-constrained");
    }
}
