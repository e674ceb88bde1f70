using System.Text;
using Unembed.Core.Tests.Containers.Sql;
using Unembed.Core.Tests.Exports;

namespace Unembed.Core.Tests.Verification;

public sealed class ScriptTests
{
    public static TheoryData<string> Dumps => ["mysql.sql", "latin1.sql", "postgres.sql", "sqlite.sql"];

    public static TheoryData<string> Samples => [.. SampleDumps.Names];

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task Scripts_OfEachProgramsDump_PassPackedAndUnnamed(string name)
    {
        using var folder = await PatchedFolder.OfAsync("backup-db.gz", ExportRun.Gzip(SampleDumps.Read(name)));

        folder.AssertVerified();
        Assert.Contains("\nUPDATE ", folder["patches/backup-db"]);
    }

    [Theory]
    [MemberData(nameof(Dumps))]
    public async Task Scripts_WithCrlf_Pass_AndWithAByteOrderMark_SayWhyNot(string name)
    {
        using var folder = await PatchedFolder.OfAsync(name);
        folder["patches/" + name] = folder["patches/" + name].Replace("\n", "\r\n");
        folder.AssertVerified();

        folder["undo/" + name] = "ï»¿" + folder["undo/" + name];
        Assert.Contains("byte order mark", Assert.Single(folder.Verify().Problems).Message);
    }

    [Theory]
    [MemberData(nameof(Dumps))]
    public async Task Scripts_SwappedStaleOrMissing_AreEachAProblem(string name)
    {
        using var folder = await PatchedFolder.OfAsync(name);
        using var other = await PatchedFolder.OfAsync(name, baseUrl: "/other/");
        string[] both = ["patches/" + name, "undo/" + name];

        (folder[both[0]], folder[both[1]]) = (folder[both[1]], folder[both[0]]);
        Assert.Equal(both, folder.Verify().Problems.Select(problem => problem.Path));

        Array.ForEach(both, script => folder[script] = other[script]);
        Assert.Equal(both, folder.Verify().Problems.Select(problem => problem.Path));

        folder.Delete(both[1]);
        Assert.Contains(folder.Verify().Problems, problem => problem.Path == both[1] && problem.Place is null);
    }

    [Theory]
    [InlineData("mysql.sql", ", `changed` = `changed`", "")]
    [InlineData("mysql.sql", "`id` = 1 AND `lang` = 'en'", "`id` = 1")]
    [InlineData("mysql.sql", "USE `two`;", "USE `two`; DROP TABLE `rates`;")]
    [InlineData("postgres.sql", "ONLY ", "")]
    [InlineData("postgres.sql", "SET bytea_output", "-- a comment\rDROP TABLE posts;\nSET bytea_output")]
    [InlineData("sqlite.sql", "\"id\" = 3 AND (", "\"id\" = 3 OR (")]
    [InlineData("sqlite.sql", "-- End of the patch.\n", "-- End of the patch.\nDELETE FROM posts;\n")]
    [InlineData("sqlite.sql", "version 2", "version 3")]
    public async Task Patch_EditedConsistently_IsAProblem(string name, string old, string replacement)
    {
        using var folder = await PatchedFolder.OfAsync(name);
        folder["patches/" + name] = folder["patches/" + name].Replace(old, replacement);

        Assert.Equal("patches/" + name, Assert.Single(folder.Verify().Problems).Path);
    }

    [Fact]
    public async Task Patch_MayLackOnlyAsManyRowsAsTheFindingsSay()
    {
        var dump = Picture.Embedded("PRAGMA foreign_keys=OFF;\nCREATE TABLE t (id int PRIMARY KEY, a text);\n"
            + "INSERT INTO t VALUES (1 + 1, '@URI'), (3, '@URI');\n");
        using var folder = await PatchedFolder.OfAsync("a.sql", dump);
        folder.AssertVerified();

        foreach (var script in new[] { "patches/a.sql", "undo/a.sql" })
        {
            folder[script] = string.Join('\n', folder[script].Split('\n').Where(line => line is "" or ['-', ..]));
        }

        var problems = folder.Verify().Problems;
        Assert.Equal(2, problems.Count);
        Assert.All(problems, problem => Assert.EndsWith("in 't', at line 3 of the dump.", problem.Message));
    }

    [Theory]
    [InlineData("INSERT INTO t VALUES (1, '@URI');\n")]
    [InlineData("CREATE TABLE t (id int PRIMARY KEY, a text);\nINSERT INTO t VALUES (1, 'none');\n")]
    [InlineData("-- MySQL dump\nCREATE TABLE t (id int PRIMARY KEY, a text);\nINSERT INTO t VALUES (1, 'it's');\n"
        + "INSERT INTO t VALUES (2, '<img src=\"@URI\">');\n")]
    [InlineData("PRAGMA foreign_keys=OFF;\nINSERT INTO s VALUES (1, 'cut',\n"
        + "CREATE TABLE t (id int PRIMARY KEY, a text);\nINSERT INTO t VALUES (2, '@URI');\n")]
    [InlineData("Warning: don't.\r-- MySQL dump\rCREATE TABLE t (id int PRIMARY KEY, a text);\r"
        + "INSERT INTO t VALUES (2, '<img src=\\\"@URI\\\">');\r")]
    public async Task Scripts_OfADumpThatIsUnclearUnchangedOrDamaged_Pass(string template)
    {
        using var folder = await PatchedFolder.OfAsync("a.sql", Picture.Embedded(template));

        folder.AssertVerified();
    }

    [Fact]
    public async Task Script_OfNoDumpInTheInput_IsAProblem_ButAFileOfOnesOwnIsNot()
    {
        using var folder = await PatchedFolder.OfAsync("sqlite.sql");
        folder["patches/notes.txt"] = "Applied on Monday.";
        folder["patches/old.sql"] = folder["patches/sqlite.sql"];

        Assert.Equal("patches/old.sql", Assert.Single(folder.Verify().Problems).Path);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task EarlierUndo_CutShortOrMissing_IsAProblem(bool isReleased)
    {
        const string Undo = "earlier/1/undo/mysql.sql";
        using var folder = await PatchedFolder.OfAsync("sqlite.sql");
        using var earlier = isReleased ? PatchedFolder.Released("mysql.sql") : await PatchedFolder.OfAsync("mysql.sql");
        folder["earlier/1/patches/mysql.sql"] = earlier["patches/mysql.sql"];
        folder[Undo] = earlier["undo/mysql.sql"];
        folder.AssertVerified();

        folder[Undo] = folder[Undo][..folder[Undo].LastIndexOf("UPDATE ", StringComparison.Ordinal)];
        Assert.Contains("cut short", Assert.Single(folder.Verify().Problems).Message);

        folder.Delete(Undo);
        Assert.Equal(Undo, Assert.Single(folder.Verify().Problems).Path);
    }

    [Theory]
    [InlineData("mysql.sql", true)]
    [InlineData("mysql.sql", false)]
    [InlineData("latin1.sql", true)]
    [InlineData("latin1.sql", false)]
    [InlineData("postgres.sql", true)]
    [InlineData("postgres.sql", false)]
    [InlineData("sqlite.sql", true)]
    [InlineData("sqlite.sql", false)]
    public async Task Script_CorruptedAtRandom_FailsAtThatLine(string name, bool isReleased)
    {
        using var folder = isReleased ? PatchedFolder.Released(name) : await PatchedFolder.OfAsync(name);

        AssertCorruptionsFail(folder, name, Math.Max(100, RandomExports.Rounds / 4));
    }

    [Fact]
    public async Task Script_WithValuesInPieces_CorruptedAtRandom_FailsAtThatLine()
    {
        var uri = TestImages.DataUri(TestImages.Png(seed: 1, size: 210_000));
        var dump = "-- MySQL dump\nCREATE TABLE t (id int PRIMARY KEY, a longtext, b json);\n"
            + $"INSERT INTO t VALUES (1, '{uri}', '{{\"a\": \"{Picture.Uri}\"}}');\n";
        using var folder = await PatchedFolder.OfAsync("a.sql", dump);

        Assert.Contains("CONCAT(@unembed_1, @unembed_2)", folder["undo/a.sql"]);
        AssertCorruptionsFail(folder, "a.sql", rounds: 80);
    }

    private static void AssertCorruptionsFail(PatchedFolder folder, string name, int rounds)
    {
        folder.AssertVerified();
        for (var seed = 0; seed < rounds; seed++)
        {
            var random = new Random(seed);
            var script = (seed % 2 == 0 ? "patches/" : "undo/") + name;
            var sound = folder[script];
            var lines = sound.Split('\n').ToList();
            var statements = Enumerable.Range(0, lines.Count).Where(index => lines[index] is [not '-', ..]).ToArray();
            var index = statements[random.Next(statements.Length)];
            var isWithinLine = Corrupt(lines, index, random);
            folder[script] = string.Join('\n', lines);

            var problems = folder.Verify().Problems;

            var isFound = problems is [{ Place.Line: var line } only] && only.Path == script
                && (!isWithinLine || line >= index + 1);
            Assert.True(isFound, $"Seed {seed}, line {index + 1} of {script}: {string.Join('\n', problems)}");
            folder[script] = sound;
        }
    }

    /// <returns>Whether all the lines are still there.</returns>
    private static bool Corrupt(List<string> lines, int index, Random random)
    {
        var line = lines[index];
        var at = random.Next(line.Length);
        switch (random.Next(8))
        {
            case 0:
                lines.RemoveAt(index);
                return false;
            case 1:
                lines.Insert(index, random.Next(2) == 0 ? line : "DELETE FROM posts;");
                return false;
            case 2:
                lines.RemoveRange(index, lines.Count - index);
                lines.Add(line[..(random.Next(2) * at)]);
                return false;
            default:
                lines[index] = new StringBuilder(line) { [at] = OtherThan(line[at], random) }.ToString();
                return true;
        }
    }

    /// <summary>No digit, since the last of a float's can change and leave its value.</summary>
    private static char OtherThan(char character, Random random) =>
        random.GetItems([.. "qQ'\"`;\\() ".Where(other => other != character)], 1)[0];
}
