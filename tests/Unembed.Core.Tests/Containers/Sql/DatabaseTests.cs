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
        Assert.Equal([After(Image)], await live.ReadAsync("posts", "twin"));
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
