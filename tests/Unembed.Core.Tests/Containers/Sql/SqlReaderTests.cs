using System.Text;
using Unembed.Containers.Sql;
using Unembed.Core.Tests.Exports;
using Unembed.Exports;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class SqlReaderTests
{
    private const string MySql = "-- MySQL dump\n";
    private const string Postgres = "-- PostgreSQL database dump\n";
    private const string Sqlite = "PRAGMA foreign_keys=OFF;\n";
    private const string Row = "INSERT INTO t VALUES (1,'@URI');\n";

    private static readonly ExportRun Sql = new("a.sql");

    [Theory]
    [InlineData(Row)]
    [InlineData("\uFEFFinsert into t (a, \"b\")\r\nvalues\r\n  (1, 'it''s'), -- it's\r\n  /* ( */ (2, N'@URI')")]
    [InlineData(
        MySql + "INSERT IGNORE `a``b` VALUE (\"it's \\\" \"\"\",'\\\\',_utf8mb4'@URI') ON DUPLICATE KEY UPDATE "
            + "a='@KEPT';")]
    [InlineData(
        MySql + "REPLACE INTO db.t VALUES (POINT(1,-2e3),b'01',CONVERT('@URI' USING utf8mb4),CONCAT('@KEPT','a'));")]
    [InlineData(MySql + "SET sql_mode='NO_BACKSLASH_ESCAPES';\nINSERT INTO t VALUES ('\\','@URI');")]
    [InlineData(
        MySql + "# it's '@KEPT'\nCREATE TABLE t (a text DEFAULT '@KEPT', b text COMMENT ';\n"
            + "INSERT INTO t VALUES (');\n" + Row)]
    [InlineData(
        MySql + "DELIMITER //\nCREATE PROCEDURE p() BEGIN SET @a=1; # it's\nINSERT INTO t VALUES ('@KEPT'); END//\n"
            + "DELIMITER ;\n" + Row)]
    [InlineData(
        Postgres + "INSERT INTO t OVERRIDING SYSTEM VALUE VALUES (E'\\'',ARRAY[1,2],'\\','@URI'::character "
            + "varying(900)) ON CONFLICT DO NOTHING;")]
    [InlineData(
        Postgres + "/* a /* it's */ ' */ CREATE RULE r AS ON DELETE TO t DO (SELECT 1;\n"
            + "INSERT INTO t VALUES ('@KEPT'));\n" + Row)]
    [InlineData(
        Postgres + "CREATE PROCEDURE p() BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END;\nINSERT INTO t VALUES ('@KEPT');\n"
            + "END;\n" + Row)]
    [InlineData(
        Postgres + "COPY t (a, b) FROM stdin;\r\n\\\\.\t@URI\r\n\\.\r\nCOPY t FROM stdin CSV;\n\"@KEPT\"\n\\.\n" + Row)]
    [InlineData(Sqlite + "CREATE TABLE [it's] (key, end);\nINSERT OR REPLACE INTO 'it''s' VALUES(1,'@URI');\nCOMMIT")]
    [InlineData(
        Sqlite + "INSERT INTO t VALUES(replace(replace('(a)\\n(\\n0)\\r<img "
            + "src=@URI@ATTRS>','\\r',char(13)),'(\\n0)',char(10)));")]
    [InlineData(Postgres + "INSERT INTO t SELECT a FROM u WHERE '(a)'=b;\nCOPY t FROM stdin;\n@URI\n\\.\n")]
    [InlineData(Postgres + "INSERT INTO t SELECT \"count(*)\"+1 FROM u;\n" + Row)]
    [InlineData(MySql + "/*!50001 INSERT INTO t SET a='f(a)'*/;\nINSERT INTO t VALUES (\"@URI\");\n")]
    public async Task Rows_AreRewritten_AndAllElseIsLeftWithAFinding(string template)
    {
        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, quote: ""), result.Text);
        Assert.Equal(template.Contains("@KEPT"), result.Findings.Any());
        Assert.All(result.Findings, finding => Assert.Equal("not-searched", finding.Code));
    }

    [Theory]
    [InlineData(MySql + @"INSERT INTO t VALUES ('<img src=\""@URI\""@ATTRS>');", "\\\"")]
    [InlineData(MySql + @"INSERT INTO t VALUES ('<img src=\'@URI\'@ATTRS>');", @"\'")]
    [InlineData(MySql + "INSERT INTO t VALUES ('<img src=''@URI''@ATTRS>');", "''")]
    [InlineData(MySql + "INSERT INTO t VALUES ('<img src=\"@URI\"@ATTRS>');", "\"")]
    [InlineData(Postgres + "INSERT INTO t VALUES (E'\\303\\274\\ud83c\\udf31<img src=''@URI''@ATTRS>');", "''")]
    [InlineData(Sqlite + "INSERT INTO t VALUES(unistr('\\\\\\u000a<img src=''@URI''@ATTRS>'));", "''")]
    public async Task NewQuotes_AreSpelledAsTheDumpSpellsThem(string template, string quote) =>
        Assert.Equal(Picture.Extracted(template, quote), (await Sql.RunAsync(template)).Text);

    [Theory]
    [InlineData("INSERT INTO t VALUES (1,'@KEPT);\n", "line 3")]
    [InlineData("INSERT INTO t VALUES\n(1,'it's'),\n(2,'@KEPT');\n\n", "lines 4 to 5")]
    [InlineData("INSERT INTO t VALUES (1,'@KEPT';\n", "line 3")]
    [InlineData("INSERT INTO t VALUES (1,'a'),;\n", "line 3")]
    [InlineData("mysqldump: [Warning] it's insecure\n", "line 3")]
    [InlineData("CREATE TABLE u (a text DEFAULT 'a);\n", "line 3")]
    [InlineData("/* never closed\n", "line 3")]
    public async Task Statement_ThatCannotBeRead_IsCopiedAndTheRestGoesOn(string damaged, string place)
    {
        var template = MySql + Row + damaged + Row + Row;

        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains($"statement at {place} cannot", Assert.Single(result.Findings).Message);
    }

    [Theory]
    [InlineData(MySql, "(~1,'a;\nINSERT INTO t VALUES (\"@KEPT\");\n');\nINSERT INTO t VALUES (\"@URI\");\n")]
    [InlineData(MySql, "(~1,\"a;\nINSERT INTO t VALUES ('@KEPT');\n\");\n" + Row)]
    [InlineData(MySql, "(~1,'\nSET NAMES sjis;\n');\n" + Row)]
    [InlineData(Postgres, "(1,$a$\nINSERT INTO t VALUES ('@KEPT');\n$a$);\nCOPY t FROM stdin;\n@URI\n\\.\n")]
    [InlineData(MySql, "('it's','a;\nSET a=1;\nINSERT INTO t VALUES (\"@KEPT\"),(0x@HEX);\n');\n" + Row)]
    [InlineData(MySql, "('a;\nINSERT INTO t VALUES (\"@KEPT\");\nit's');\n" + Row)]
    [InlineData(MySql, "('dogs' & cats;\nINSERT INTO t VALUES (\"@KEPT\");\n');\n" + Row)]
    [InlineData(MySql, "('cut short\nINSERT INTO t VALUES (\"@KEPT\");\n")]
    [InlineData(Postgres, "('it's','\nCOPY t FROM stdin;\na\n@KEPT\n\\.\n');\n" + Row)]
    [InlineData(MySql, "('it's', \"\nINSERT INTO t VALUES ('@KEPT');\n\");\nINSERT INTO t VALUES ('@KEPT');")]
    [InlineData(Postgres, "('it's',$$\nINSERT INTO t VALUES ('@KEPT');\n$$);\nINSERT INTO t VALUES ('@KEPT');")]
    [InlineData(Postgres, "('@LONG',$$\nINSERT INTO t VALUES ('@KEPT');\n$$);\n")]
    [InlineData(MySql, "'(1,'a;\nINSERT INTO t VALUES (\"@KEPT\");\n');\n" + Row)]
    [InlineData(MySql, "'b) VALUES (NOW(),'a;\nINSERT INTO t VALUES (\"@KEPT\");\n');\n" + Row)]
    public async Task Statement_QuotedInOneThatCannotBeRead_StaysCutOrWhole(string header, string rest)
    {
        var (hex, digits) = (Convert.ToHexString(Encoding.UTF8.GetBytes(Picture.Uri)), Picture.Uri.Split(',')[1]);
        var template = $"{header}{Row}INSERT INTO t VALUES {rest}".Replace("@HEX", hex);
        template = template.Replace("@LONG", new string('a', 1_100_000));
        var dump = Encoding.UTF8.GetBytes(Picture.Embedded(template));

        var result = await Sql.RunAsync(dump);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal(result.Report, (await Sql.RunAsync(dump, await Sql.CutAsync(dump, 1))).Report);
        Assert.All(result.Findings, finding => Assert.Equal("malformed-record", finding.Code));
        var left = result.Findings.Sum(finding => finding.Bytes ?? 0);
        Assert.Equal(rest.AsSpan().Count("@KEPT") + rest.AsSpan().Count("@HEX"), left / digits.TrimEnd('=').Length);
    }

    [Theory]
    [InlineData("mysqldump: [Warning] Using a password on the command line interface can be insecure.")]
    [InlineData("mysqldump: Error: 'Access denied; you need the PROCESS privilege(s)' when trying to dump")]
    public async Task Warning_WrittenIntoTheDump_CastsNoDoubtOnItsRows(string warning)
    {
        var template = $"{MySql}{warning}\n--\n/*!40101 SET NAMES utf8mb4 */;\nINSERT INTO t VALUES (\"@URI\");\n";

        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains("statement at line 2 cannot", Assert.Single(result.Findings).Message);
    }

    [Theory]
    [InlineData(MySql + Row + "INSERT INTO t VALUES (2,'@KEPT")]
    [InlineData(MySql + Row + "INSERT INTO `t")]
    [InlineData(Postgres + "COPY t (a) FROM stdin;\n@URI\n@KEPT")]
    public async Task Dump_CutShort_SaysSo(string template)
    {
        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains("cut short", Assert.Single(result.Findings).Message);
    }

    [Theory]
    [InlineData("Warning: this server has GTIDs. If you don't want them, say so.\n", MySql)]
    [InlineData("\uFEFFmysqldump: [Warning] a \"b\r\n\r\nstdin: is not a tty\r\n", "/*!40101 SET a=1 */;")]
    [InlineData("\u001B[33mWARNING\u001B[0m: it's insecure\n", MySql)]
    [InlineData("/usr/bin/mysqldump: Deprecated program name. Use '/usr/bin/mariadb-dump' instead\n", MySql)]
    [InlineData("could not change directory to \"/root\": Permission denied\n--\n", Postgres)]
    public async Task Warning_AboveTheHeader_IsPassedOver(string warning, string header)
    {
        var template = $"{warning}{header}INSERT INTO t VALUES ('\\\\','@URI');\n";

        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Empty(result.Findings);
    }

    [Theory]
    [InlineData(MySql + "/*!40101 SET NAMES utf8mb4 */;\nUSE `site`;\n", "-- Dump completed on 2026-01-01\n")]
    [InlineData("mysqldump: Got error: 1049\n-- MariaDB dump 10.19\n", "CREATE TABLE t (a int);\n")]
    [InlineData(
        "/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;\n",
        "/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;\n")]
    [InlineData(Postgres + "SET row_security = off;\n", "-- PostgreSQL database dump complete\n")]
    [InlineData(Sqlite + "BEGIN TRANSACTION;\n", "COMMIT;\n")]
    public async Task Dump_WithAHeaderAndNeitherATableNorItsClosingLine_Fails(string header, string rest)
    {
        var failed = await Sql.RunAsync(header);

        Assert.Equal(header, failed.Text);
        Assert.Equal(DocumentStatus.Failed, Assert.Single(failed.Outcomes).Status);
        Assert.Contains("neither a table nor its closing line", Assert.Single(failed.Findings).Message);
        Assert.Empty((await Sql.RunAsync(header + rest)).Findings);
    }

    [Fact]
    public async Task Script_WhoseStatementsNeverEnd_IsGivenUp()
    {
        var script = string.Concat(
            Enumerable.Repeat($"INSERT [t] ([a]) VALUES (N'{new string('a', 5000)}')\nGO\n", 2000));

        var result = await Sql.RunAsync(script);

        Assert.Equal(script, result.Text);
        Assert.InRange(result.Findings.Count(), 2, 10);
        Assert.Contains("rest of the file", result.Findings.Last().Message);
    }

    [Theory]
    [InlineData("# A site's backup\nINSERT INTO t VALUES (1);", "MySql")]
    [InlineData("-- Adminer 4.8.1 PostgreSQL 15 dump\nSELECT 1;", "Postgres")]
    [InlineData("INSERT INTO `t` VALUES ('PRAGMA; -- PostgreSQL');", "MySql")]
    [InlineData("INSERT INTO t VALUES ('it\\'s');", "MySql")]
    [InlineData("CREATE TABLE `t` (id INTEGER PRIMARY KEY AUTOINCREMENT);", "Sqlite")]
    [InlineData("INSERT INTO public.t VALUES ('C:\\');", "Postgres")]
    [InlineData("INSERT INTO t VALUES ('C:\\', '`MySQL`');", "Unknown")]
    public void Dialect_ComesFromTheHeaderOrTheSyntax(string dump, string dialect) =>
        Assert.Equal(dialect, SqlDetection.Detect(Encoding.UTF8.GetBytes(dump)).ToString());

    [Theory]
    [InlineData("INSERT INTO t VALUES ('<img src=\\\"@KEPT\\\">');\n" + Row)]
    [InlineData("INSERT INTO t VALUES ('C:\\','@KEPT');\n" + Row)]
    public async Task Dialect_ThatMattersAndCannotBeTold_IsAskedFor(string template)
    {
        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains("--format", Assert.Single(result.Findings).Message);
    }

    [Theory]
    [InlineData("SET NAMES sjis;\nINSERT INTO t VALUES ('@KEPT');", "unreadable-export")]
    [InlineData(
        "CREATE TABLE `t` (a varchar(100));\nINSERT INTO t VALUES ('<img src=\"@TINY\">');", "column-too-short")]
    [InlineData(
        "INSERT INTO `d9_cache_page` VALUES ('@KEPT');\nINSERT INTO `d9_cache_page` VALUES ('@KEPT');", "cache-table")]
    [InlineData("INSERT INTO `wp_woocommerce_sessions` VALUES ('@KEPT'),('@KEPT');", "cache-table")]
    [InlineData(
        Postgres + "CREATE TABLE t (a int, b character varying(100));\nCOPY t (a, b) FROM stdin;\n1\t<img src=\"@TINY\">\n\\.\n",
        "column-too-short")]
    [InlineData(MySql + "INSERT INTO t (body, signature) VALUES ('@KEPT','@SIGNATURE');", "signed-value")]
    [InlineData(MySql + "INSERT INTO t (body, hmac) VALUES ('@KEPT',0x@SIGNATURE);", "signed-value")]
    [InlineData(MySql + "INSERT INTO `node__body` VALUES (1,'@KEPT','plain_text');", "plain-text")]
    [InlineData(MySql + "USE `mysql`;\nINSERT INTO `proc` VALUES ('@KEPT');", "not-searched")]
    [InlineData(
        Sqlite + "CREATE TABLE 'g_content'(id INTEGER PRIMARY KEY, c0);\nINSERT INTO g_content VALUES(1,'@KEPT');", "not-searched")]
    public async Task Rows_ThatMustStay_GetOneFinding(string template, string code)
    {
        template = template.Replace(
            "@TINY", "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7");
        template = template.Replace("@SIGNATURE", Convert.ToHexString(TestImages.Png(seed: 3, size: 400)[^256..]));

        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Embedded(template), result.Text);
        Assert.Equal((code, true), (Assert.Single(result.Findings).Code, result.Findings.Single().Bytes > 50));
    }

    [Theory]
    [InlineData(Postgres + "COPY t (a) FROM stdin;\n@URI\n")]
    [InlineData(MySql + "SET NAMES utf8mb4;\nINSERT INTO t VALUES (1,'@URI')\n")]
    public async Task Dump_CutBetweenRows_IsReported(string template)
    {
        var result = await Sql.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains("cut short", Assert.Single(result.Findings).Message);
    }

    [Fact]
    public async Task LargeObject_WithAPicture_IsReportedWithItsSize()
    {
        var hex = Convert.ToHexStringLower(Encoding.UTF8.GetBytes(Picture.Uri));

        var result = await Sql.RunAsync($"{Postgres}SELECT pg_catalog.lowrite(0, '\\x{hex}');\n");

        Assert.Equal(("not-searched", Picture.Uri.Split(',')[1].Length), result.Findings.Select(f => (f.Code, f.Bytes)).Single());
    }

    [Theory]
    [InlineData(MySql + "INSERT INTO t VALUES (0,'a'),(1,'@KEPT@LONG'),(2,'@URI');", 1000)]
    [InlineData(MySql + "INSERT INTO t VALUES (0,'a'),(1,'@URI'),(2,'@LONG'),(3,'@URI');", 9_000_000)]
    [InlineData(Postgres + "COPY t FROM stdin;\na\n@KEPT@LONG\n@URI\n\\.\n", 1000)]
    public async Task Row_OfAnySize_IsFramedTheSameCutOrWhole(string template, int limit)
    {
        template = template.Replace("@LONG", string.Concat(Enumerable.Repeat(@" \\\\\'\\", 300_000)));
        var (sql, dump) =
            (Sql.With(new Limits { MaxRecordBytes = limit }), Encoding.UTF8.GetBytes(Picture.Embedded(template)));

        var result = await sql.RunAsync(dump, await sql.CutAsync(dump, 1));

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal((await sql.RunAsync(dump)).Report, result.Report);
        Assert.Equal(limit == 1000 ? ["limit-exceeded"] : [], result.Findings.Select(finding => finding.Code));
    }

    [Theory]
    [InlineData(MySql, "CREATE TABLE t# (id int PRIMARY KEY, a text);\nINSERT INTO t# VALUES (1,'a');\n", "")]
    [InlineData(Postgres, "CREATE TABLE t# (id int, a text);\n", "COPY t# (id, a) FROM stdin;\n1\ta\n\\.\n")]
    public async Task State_AtACutAmongThousandsOfTables_IsSmall(string header, string first, string then)
    {
        var slices = await Sql.CutAsync(
            Encoding.UTF8.GetBytes(header + ForEachTable(first) + ForEachTable(then)), 10_000);

        Assert.True(slices.Count > 10);
        Assert.All(slices, slice => Assert.True(slice.End.State is null or { Length: < 1000 }));

        static string ForEachTable(string text) =>
            string.Concat(Enumerable.Range(0, 5000).Select(n => text.Replace("#", $"{n}")));
    }

    [Theory]
    [InlineData("site.dump", "PGDMP\u0001\u000E", "pg_restore")]
    [InlineData("site.sql", "PGDMP\u0001\u000E", "pg_restore")]
    [InlineData("site.tar", "toc.dat\0@TAR", "pg_restore")]
    [InlineData("site.db", "SQLite format 3\0", "sqlite3 FILE .dump")]
    [InlineData("site.bak", "TAPE\0\0\u0003", "SQL Server")]
    [InlineData("site.bacpac", "PK\u0003\u0004", "SQL Server")]
    [InlineData("site.sql.zip", "PK\u0003\u0004", "Unpack")]
    [InlineData("site.sql.bz2", "BZh91AY&SY", "Unpack")]
    [InlineData("site.tar.gz", "site.sql@TAR", "Unpack")]
    public async Task Backup_ThatIsNoPlainDump_IsCopiedWithAdvice(string name, string head, string advice)
    {
        var file = Encoding.Latin1.GetBytes(head.Replace("@TAR", new string('\0', 249) + "ustar") + "\0 and more");
        file = name.EndsWith(".gz", StringComparison.Ordinal) ? ExportRun.Gzip(file) : file;

        var result = await new ExportRun(name).RunAsync(file);

        Assert.Equal(file, result.Output);
        Assert.Contains(advice, Assert.Single(result.Findings).Message);
    }
}
