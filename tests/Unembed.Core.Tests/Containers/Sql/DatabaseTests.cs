using System.Text;
using Unembed.Core.Tests.Exports;
using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

/// <summary>A real database writes each dump here, and judges what is made of it.</summary>
public abstract class DatabaseTests(DatabaseServer server)
{
    protected const string Image = "<img src=\"@URI\"@ATTRS>";

    private static readonly string[] Pieces =
    [
        "'", "''", "\"", "\\", "\\\\", "\\'", "\\n", "\\012", "(\\n0)", "\\N", "\\%", "\\x41", "\\u0041", "{~10}", "\n",
        "\r", "\r\n", "\t", "\b", "\u001A", "\n\\.\n", "');\n", "),(", "\nINSERT INTO posts VALUES (",
        "\nCOPY posts FROM stdin;\n", "\n-- ", "/*", "*/", "$$", "`", ";", "\nDELIMITER ;;\n", "NULL", "0x", "ü", "€",
        "🌱", " ", "beans",
    ];

    protected DatabaseServer Server => server;

    protected abstract string TextType { get; }

    protected abstract string BytesType { get; }

    /// <summary>Each set of options for the dumping program.</summary>
    protected abstract string[][] DumpOptions { get; }

    /// <summary>Makes a trigger that puts the id of each updated row of <c>t</c> into <c>updates</c>.</summary>
    protected abstract string CountUpdates { get; }

    protected virtual char NameQuote => '"';

    [Fact]
    public async Task Dump_OfRandomStrings_LoadsPatchesAndUndoesExactly()
    {
        for (var seed = 0; seed < Math.Max(1, RandomExports.Rounds / 500) * DumpOptions.Length; seed++)
        {
            var random = new Random(seed);
            var bodies = Enumerable.Range(0, 40)
                .Select(_ => $"<p>{Noise(random)}{(random.Next(4) > 0 ? Image : "")}{Noise(random)}")
                .ToList();
            var live = await server.LoadAsync(
                $"CREATE TABLE posts (name varchar(190), id int, body {TextType}, settings {BytesType}, "
                + $"noise {BytesType}, PRIMARY KEY (name, id));\n"
                + string.Concat(bodies.Select((body, id) => InsertRandom(random, id, Before(body)))));
            var noise = await live.ReadAsync("posts", "noise", isBinary: true);
            var dump = await live.DumpAsync(DumpOptions[seed % DumpOptions.Length]);

            var migrated = await MigratedDump.OfAsync(dump);

            Assert.Empty(migrated.Codes);
            Assert.Equal(migrated.Fingerprint, (await MigratedDump.OfAsync(dump, random.Next(500, 9000))).Fingerprint);
            await AssertHoldsAsync(await server.LoadAsync(migrated.Content), After);
            Assert.Empty(await live.RunAsync([.. migrated.Patch, .. migrated.Patch]));
            await AssertHoldsAsync(live, After);
            Assert.Empty(await live.RunAsync([.. migrated.Undo, .. migrated.Undo]));
            await AssertHoldsAsync(live, Before);

            async Task AssertHoldsAsync(Database database, Func<string, string> fill)
            {
                Assert.Equal(bodies.Select(fill), await database.ReadAsync("posts", "body"));
                Assert.Equal(
                    bodies.Select(fill).Select(Serialized),
                    await database.ReadAsync("posts", "settings", isBinary: true));
                Assert.Equal(noise, await database.ReadAsync("posts", "noise", isBinary: true));
            }
        }
    }

    [Fact]
    public async Task Patch_SparesAndListsEachCellEditedSinceTheDump()
    {
        var text = $"<p>Beans</p>{Image}";
        var live = await LoadPostsAsync(text, text, text, text);
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());
        string[] edited = [Before(text).Replace("Beans", "beans"), Before(text) + " "];
        await live.RunAsync(
            $"UPDATE posts SET body = {server.Text(edited[0])} WHERE id = 1; "
            + $"UPDATE posts SET body = {server.Text(edited[1])} WHERE id = 2;"
            + "DELETE FROM posts WHERE id = 4;");

        var spared = await live.RunAsync(migrated.Patch);

        Assert.Equal(edited.Append(After(text)), await live.ReadAsync("posts", "body"));
        Assert.Equal("124", string.Concat(spared.Select(line => line.TrimEnd('\'')[^1])));
        Assert.All(spared, line => Assert.Matches("body.+posts.+id", line));
        Assert.Equal(server is SqliteShell, migrated.Patch.AsSpan().IndexOf("base64"u8) >= 0);

        await live.RunAsync("UPDATE posts SET body = 'newer' WHERE id = 3;");
        await live.RunAsync(migrated.Undo);
        Assert.Equal(edited.Append("newer"), await live.ReadAsync("posts", "body"));
    }

    [Fact]
    public async Task Patch_KeepsNamesAndKeysAsText()
    {
        var (table, key, column) = (Quote("my `posts\"; DROP TABLE x; --"), Quote("key '"), Quote("Körper */ $$"));
        var live = await server.LoadAsync(
            $"CREATE TABLE x (id int); CREATE TABLE {table} ({key} varchar(99) PRIMARY KEY, {column} {TextType});"
            + $"INSERT INTO {table} VALUES ({server.Text("\\' OR 1=1; DROP TABLE x; --\n\\! echo")}, "
            + $"{server.Text(Before(Image))});");

        Assert.Empty(await live.RunAsync((await MigratedDump.OfAsync(await live.DumpAsync())).Patch));

        Assert.Equal([After(Image)], await live.ReadAsync(table, column, key));
        Assert.Empty(await live.ReadAsync("x", "id"));
    }

    [Fact]
    public async Task Patch_LeavesOutATableWithNoKeyAndAGeneratedColumn()
    {
        var live = await server.LoadAsync(
            $"CREATE TABLE loose (id int, body {TextType}); INSERT INTO loose VALUES (1, {server.Text(Before(Image))});"
            + $"CREATE TABLE posts (id int PRIMARY KEY, twin {TextType} GENERATED ALWAYS AS (trim(body)) STORED, "
            + $"body {TextType});"
            + $"INSERT INTO posts (id, body) VALUES (1, {server.Text(Before(Image))});");
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());

        await live.RunAsync(migrated.Patch);

        Assert.Contains("no primary key", Assert.Single(Assert.Single(migrated.Report.Findings).Examples).Message);
        Assert.Equal([Before(Image)], await live.ReadAsync("loose", "body"));
        Assert.Equal(Picture.Uri.Split(',')[1].TrimEnd('=').Length, migrated.Report.Totals.RemainingBytes);
        Assert.Equal(Before(Image).Length - After(Image).Length, migrated.Report.Totals.PatchGain);
        Assert.Equal([After(Image)], await live.ReadAsync("posts", "twin"));
    }

    [Fact]
    public async Task Patch_UpdatesEachRowOnce_AndSparesOnlyTheCellsThatWereEdited()
    {
        var text = server.Text(Before(Image));
        var live = await server.LoadAsync(
            $"CREATE TABLE t (id int PRIMARY KEY, a {TextType}, b {TextType}, c {TextType});"
            + $"INSERT INTO t VALUES (1, {text}, {text}, {text}), (2, {text}, {text}, {text});");
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());
        await live.RunAsync($"UPDATE t SET b = 'edited' WHERE id = 2; CREATE TABLE updates (id int); {CountUpdates}");

        Assert.Matches("b.+t.+id.+2", Assert.Single(await live.RunAsync(migrated.Patch)));

        Assert.Equal(["1", "2"], await live.RunAsync("SELECT id FROM updates ORDER BY id;"));
        Assert.Equal([After(Image), "edited"], await live.ReadAsync("t", "b"));
        Assert.Equal([After(Image), After(Image)], await live.ReadAsync("t", "c"));
        await live.RunAsync(migrated.Undo);
        Assert.Equal([Before(Image), Before(Image)], await live.ReadAsync("t", "a"));
    }

    [Fact]
    public async Task Patch_ThatMeetsAnError_FailsAndKeepsTheRowsBeforeIt()
    {
        var live = await server.LoadAsync(string.Concat("ab".Select(table =>
            $"CREATE TABLE {table} (id int PRIMARY KEY, body {TextType});"
            + $"INSERT INTO {table} VALUES (1, {server.Text(Before(Image))});")));
        var migrated = await MigratedDump.OfAsync(await live.DumpAsync());
        await live.RunAsync("DROP TABLE b;");

        Assert.NotEmpty(await live.FailAsync(migrated.Patch));

        Assert.Equal([After(Image)], await live.ReadAsync("a", "body"));
    }

    [Fact]
    public async Task UniqueIndex_WhereverTheDumpGivesIt_KeepsTwoSpellingsOfAPictureApart()
    {
        var image = Before(Image);
        var live = await server.LoadAsync(
            $"CREATE TABLE t (id int NOT NULL, a varchar(500), b {TextType});"
            + "CREATE UNIQUE INDEX one ON t (a); CREATE UNIQUE INDEX two ON t (id);"
            + $"INSERT INTO t VALUES (1, '{image}', '{image}'), (2, '{image.Replace("/png", "/x-png")}', '{image}');");

        await AssertRoundTripAsync(live, images: 2, "column-constrained");
    }

    protected static string Before(string template) => Picture.Embedded(template);

    protected static string After(string template) => Picture.Extracted(template, "\"");

    protected static string Serialized(string text) =>
        $"O:4:\"Card\":1:{{s:7:\"\0*\0html\";s:{Encoding.UTF8.GetByteCount(text)}:\"{text}\";}}";

    /// <summary>
    /// Loads a dump of the sample site, and holds its rewritten form against the patched and the undone site.
    /// </summary>
    protected async Task AssertSampleAgreesAsync(byte[] dump)
    {
        var migrated = await MigratedDump.OfAsync(dump);
        var live = await server.LoadAsync(dump);
        var (before, rewritten) =
            (await ReadSampleAsync(live), await ReadSampleAsync(await server.LoadAsync(migrated.Content)));

        Assert.Empty(await live.RunAsync(migrated.Patch));
        Assert.Equal(rewritten, await ReadSampleAsync(live));
        Assert.Equal(16, rewritten.Sum(cell => cell.AsSpan().Count("/files")));
        Assert.Empty(await live.RunAsync(migrated.Undo));
        Assert.Equal(before, await ReadSampleAsync(live));
    }

    /// <summary>Dumps a database in each way, and makes the round trip with each dump.</summary>
    protected async Task AssertRoundTripAsync(Database live, int images, string codes)
    {
        foreach (var options in DumpOptions)
        {
            var dump = await live.DumpAsync(options);
            var migrated = await MigratedDump.OfAsync(dump);
            Assert.Equal(migrated.Fingerprint, (await MigratedDump.OfAsync(dump, batchBytes: 1)).Fingerprint);
            Assert.Equal(migrated.Content, await MigratedDump.PipeAsync(dump));
            await AssertRoundTripAsync(live, migrated, await server.LoadAsync(migrated.Content), images, codes);
        }
    }

    /// <summary>
    /// The rewritten dump has loaded with all its URLs, the patch gives the same rows, and the undo gives the old ones.
    /// </summary>
    private protected static async Task AssertRoundTripAsync(
        Database live, MigratedDump migrated, Database rewritten, int images, string codes)
    {
        var before = await live.SnapshotAsync();
        var after = await rewritten.SnapshotAsync();
        Assert.Equal((images, codes), (migrated.Report.Totals.Images, string.Join(' ', migrated.Codes.Order())));
        Assert.Equal(images == 0, before.SequenceEqual(after));

        Assert.Empty(await live.RunAsync(migrated.Patch));
        var patched = await live.SnapshotAsync();
        Assert.Equal(codes.Contains("not-patched"), !patched.SequenceEqual(after));
        Assert.Empty(patched.Except(after).Except(before));

        Assert.Empty(await live.RunAsync(migrated.Undo));
        Assert.Equal(before, await live.SnapshotAsync());
    }

    protected Task<Database> LoadPostsAsync(params string[] templates) => server.LoadAsync(
        $"CREATE TABLE posts (id int PRIMARY KEY, body {TextType});"
        + string.Concat(templates.Select(
            (text, index) => $"INSERT INTO posts VALUES ({index + 1}, {server.Text(Before(text))});")));

    private static async Task<string[]> ReadSampleAsync(Database site) =>
    [
        .. await site.ReadAsync("node__body", "body_value", "entity_id, langcode"),
        .. await site.ReadAsync("node__body", "body_summary", "entity_id, langcode"),
        .. await site.ReadAsync("node_revision__body", "body_value", "revision_id"),
        .. await site.ReadAsync("config", "data", "name", isBinary: true),
        .. await site.ReadAsync("layout", "doc"),
        .. await site.ReadAsync("teaser", "html"),
        .. await site.ReadAsync("variable", "value", "name"),
    ];

    private static string Noise(Random random, int most = 12) =>
        string.Concat(random.GetItems(Pieces, random.Next(most)));

    private string Quote(string name) =>
        NameQuote + name.Replace($"{NameQuote}", $"{NameQuote}{NameQuote}") + NameQuote;

    private string InsertRandom(Random random, int id, string body)
    {
        var noise = new byte[random.Next(60)];
        random.NextBytes(noise);
        return $"INSERT INTO posts VALUES ({server.Text(Noise(random, 5))}, {id}, {server.Text(body)}, "
            + $"{server.Bytes(Encoding.UTF8.GetBytes(Serialized(body)))}, {server.Bytes(noise)});\n";
    }
}
