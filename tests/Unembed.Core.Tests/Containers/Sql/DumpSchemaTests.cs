using System.Text;
using Unembed.Core.Tests.Exports;
using Unembed.Exports;
using Unembed.Rows;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class DumpSchemaTests
{
    private const string Tiny = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";

    [Theory]
    [InlineData("mysql", "CHECK (json_valid(`v`))", "None")]
    [InlineData("mysql", "CHECK ((`v` <> _utf8mb4''))", "NotEmpty")]
    [InlineData("mysql", "CHECK (json_valid(substr(v, 9)))", "Checked")]
    [InlineData("mysql", "CHECK (v <> '' AND length(v) < 99)", "NotEmpty, Bounded")]
    [InlineData("mysql", "CHECK (NOT (length(v) < 99))", "Checked")]
    [InlineData("mysql", "CHECK (v = 'data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP')", "Checked")]
    [InlineData("mysql", "KEY ((CAST(v->>'$.a' AS char(130))))", "Bounded")]
    [InlineData("mysql", "KEY (v(20)), g int AS (length(v))", "None")]
    [InlineData("mysql", "UNIQUE (id, v(20))", "Keyed")]
    [InlineData("mysql", "g tinyint unsigned AS (length(v))", "Bounded")]
    [InlineData("mysql", "g text AS (regexp_substr(v, 'image/[a-z]+')) STORED NOT NULL", "Checked")]
    [InlineData("postgres", "CHECK (num_nonnulls(v, id) = 1 AND (btrim(v) <> '{}'::text))", "NotEmpty")]
    [InlineData("postgres", "CHECK ((length(v) < 9) = (id > 0))", "Checked")]
    [InlineData("postgres", "CHECK (ok(t.*))", "Checked")]
    [InlineData("postgres", "UNIQUE (id) INCLUDE (v)", "Bounded")]
    [InlineData("postgres", "g int GENERATED ALWAYS AS (1000 / position('data:' in v)) STORED", "Checked")]
    [InlineData("postgres", "g int GENERATED ALWAYS AS (split_part(v, ',', 2)::int) STORED", "Checked")]
    [InlineData("postgres", "g text GENERATED ALWAYS AS (split_part(v, ',', 2)) STORED", "None")]
    [InlineData(
        "postgres", "g tsvector NOT NULL GENERATED ALWAYS AS (to_tsvector('english'::regconfig, v)) STORED", "None")]
    [InlineData("postgres", "CHECK ((((v)::text <> ''::text) OR (v IS NULL)))", "NotEmpty")]
    [InlineData("postgres", "CHECK ((jsonb_typeof(v) = 'object'::text) AND id > 0)", "None")]
    [InlineData("postgres", "CHECK (substring(v from 'data:') IS NOT NULL)", "Checked")]
    [InlineData("postgres", "CHECK (id || v <> '')", "Checked")]
    [InlineData("postgres", "CHECK (length(v) > 0 + 900)", "Checked")]
    [InlineData("postgres", "CHECK (id::text <> 'v')", "None")]
    [InlineData("postgres", "g bytea GENERATED ALWAYS AS (decode(substr(v, 23), 'base64')) STORED", "Checked")]
    [InlineData("postgres", "g varchar(200) GENERATED ALWAYS AS (v) STORED", "Bounded")]
    [InlineData("sqlite", "UNIQUE (id, V) ON CONFLICT REPLACE", "Keyed")]
    public async Task Rule_DemandsOnlyWhatDependsOnTheText(string format, string rule, string demands)
    {
        var table = await SurveyAsync(format, $"CREATE TABLE t (id int, v text, {rule});");

        Assert.Equal(demands, $"{table.Find("v")!.Traits & ~ColumnTraits.CountsBytes}");
    }

    [Theory]
    [InlineData("a int UNIQUE, b int NOT NULL UNIQUE)", "b")]
    [InlineData("a int NOT NULL UNIQUE, b int); ALTER TABLE t ADD PRIMARY KEY (b)", "b")]
    [InlineData("a int NOT NULL, b int, UNIQUE (a, b))", "")]
    [InlineData("a int NOT NULL); CREATE UNIQUE INDEX i ON t (a) WHERE a > 0", "")]
    [InlineData("a int NOT NULL); CREATE UNIQUE INDEX i ON t (abs(a))", "")]
    [InlineData("a text NOT NULL); CREATE UNIQUE INDEX i ON t (a text_pattern_ops DESC)", "a")]
    [InlineData("a int GENERATED ALWAYS AS (1) STORED PRIMARY KEY, b int NOT NULL UNIQUE)", "b")]
    [InlineData("a int, b int NOT NULL); ALTER TABLE t ALTER a SET NOT NULL, ADD UNIQUE (b, a)", "b a")]
    public async Task Key_IsThePrimaryOne_OrAUniqueOneThatEveryRowHas(string rest, string key) =>
        Assert.Equal(key, string.Join(' ', (await SurveyAsync("postgres", $"CREATE TABLE t ({rest};")).Key));

    [Fact]
    public async Task Table_MadeTwice_HasEachDefinitionForItsOwnRows()
    {
        var row = $"INSERT INTO t VALUES ('<img src=\"{Tiny}\">');\n";
        var dump = $"SET NAMES utf8;\nCREATE TABLE t (v varchar(99));\n{row}CREATE TABLE t (v longtext);\n{row}";

        var result = await new ExportRun("a.sql").RunAsync(dump);

        Assert.StartsWith(dump[..^row.Length], result.Text);
        Assert.Contains("/files/", result.Text);
    }

    [Fact]
    public async Task Cell_ThatMustStay_StoresNoFileAndLetsTheRestOfItsRowChange()
    {
        var template = $"SET NAMES utf8;\nINSERT INTO t VALUES ('<img src=\"{Tiny}\">','@URI');\n";

        var result = await new ExportRun("a.sql").RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Equal(("column-too-short", 56), result.Findings.Select(left => (left.Code, left.Bytes ?? 0)).Single());
        Assert.Single(result.Files.Records);
    }

    [Fact]
    public async Task IndexedValue_InADumpThatIsNotSurveyed_StaysForAForeignKeyThatMayFollow()
    {
        var template = "-- MySQL dump 10\nCREATE TABLE a (v varchar(700), w text, KEY (v), KEY (w(9)));\n"
            + "INSERT INTO a VALUES ('<img src=@KEPT>','@URI');\n";

        var result = await new ExportRun("a.sql").RunAsync(template);

        Assert.Equal(Picture.Extracted(template, ""), result.Text);
        Assert.Contains("foreign key further on", Assert.Single(result.Findings).Message);
    }

    [Fact]
    public async Task Dump_TooLargeToKeepInMemory_IsSurveyedFromAPipe()
    {
        var template = "-- PostgreSQL database dump\nCREATE TABLE t (a text, b text);\nCOPY t (a, b) FROM stdin;\n"
            + $"@KEPT\t@URI\n{new string('a', 9_000_000)}\tb\n\\.\nALTER TABLE t ADD UNIQUE (a);\n";

        var piped = await MigratedDump.PipeAsync(Encoding.UTF8.GetBytes(Picture.Embedded(template)));

        Assert.Equal(Picture.Extracted(template, ""), Encoding.UTF8.GetString(piped));
    }

    private static async Task<SqlTable> SurveyAsync(string format, string script)
    {
        using var dump = new MemoryStream(Encoding.UTF8.GetBytes(script));
        var schema = await DumpSurvey.ReadAsync(dump, Formats.Named(format), default);
        return schema.Find(new TableName("", format == "postgres" ? "public" : "", "t"), line: 1)!;
    }
}
