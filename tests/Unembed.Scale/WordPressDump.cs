using System.Text;
using Unembed.Testing;

namespace Unembed.Scale;

/// <summary>A MySQL dump: posts of 3 kB, a 120 kB image in every 25th, ten serialized meta rows to each.</summary>
internal static class WordPressDump
{
    /// <summary>What a search and replace has to do in it.</summary>
    public const string Address = "https://example.org";

    private const int BytesPerPost = 11_350;
    private const int StatementChars = 1_000_000;

    private static readonly string[] MetaColumns =
        ["meta_id bigint", "post_id bigint", "meta_key text", "meta_value longtext"];

    private static readonly string[] PostColumns =
    [
        "ID bigint", "post_author bigint", "post_date datetime", "post_content longtext", "post_title text",
        "post_excerpt text", "post_status text", "post_name text", "guid text", "post_type text",
    ];

    public static SiteTotals Write(Stream output, SiteSize size)
    {
        var posts = (int)Math.Min(size.Documents / 11, size.Bytes / BytesPerPost);
        using var dump = new StreamWriter(output, leaveOpen: true) { NewLine = "\n" };
        dump.WriteLine("-- MySQL dump 10.13  Distrib 8.4.3, for Linux (x86_64)\n\n/*!50503 SET NAMES utf8mb4 */;");
        WriteTable(dump, "wp_postmeta", MetaColumns, Enumerable.Range(1, 10 * posts).Select(Meta));
        WriteTable(dump, "wp_posts", PostColumns, Enumerable.Range(1, posts).Select(Post));
        dump.Flush();
        return new SiteTotals(11L * posts, posts / 25, posts / 25, posts / 25, output.Length);
    }

    private static void WriteTable(StreamWriter dump, string table, string[] columns, IEnumerable<string> rows)
    {
        var named = columns.Select(column => column.Split(' ')).ToList();
        dump.WriteLine($"\nDROP TABLE IF EXISTS `{table}`;\nCREATE TABLE `{table}` (");
        named.ForEach(column => dump.WriteLine($"  `{column[0]}` {column[1]} NOT NULL,"));
        dump.WriteLine($"  PRIMARY KEY (`{named[0][0]}`)\n) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;\n");

        var written = 0;
        foreach (var row in rows)
        {
            dump.Write(written == 0 ? $"INSERT INTO `{table}` VALUES " : ",");
            dump.Write(row);
            written = written + row.Length < StatementChars ? written + row.Length : 0;
            dump.Write(written == 0 ? ";\n" : "");
        }

        dump.Write(written == 0 ? "" : ";\n");
    }

    private static string Post(int id)
    {
        var content = TestDocuments.Article(2_850, id);
        if (id % 25 == 0)
        {
            var image = id % 2 == 0 ? TestImages.Png(id, 120_000) : TestImages.Jpeg(id, 120_000);
            content += $"<p><img src=\"{TestImages.DataUri(image)}\" alt=\"A pasted picture\"></p>";
        }

        return $"({id},1,'2024-05-01 10:30:00',{Literal(content)},'Post {id}','','publish',"
            + $"'post-{id}','{Address}/?p={id}','post')";
    }

    private static string Meta(int id)
    {
        var value = $"a:4:{{{Serialized("width")}i:{id % 1999};"
            + $"{Serialized("file")}{Serialized($"2024/05/picture-{id}.jpg")}"
            + $"{Serialized("link")}{Serialized($"{Address}/news/{id}")}"
            + $"{Serialized("note")}{Serialized("It's the café")}}}";
        return $"({id},{(id + 9) / 10},'_meta_{id % 10}',{Literal(value)})";
    }

    private static string Serialized(string text) => $"s:{Encoding.UTF8.GetByteCount(text)}:\"{text}\";";

    private static string Literal(string text) =>
        $"'{new StringBuilder(text).Replace("'", "\\'").Replace("\"", "\\\"").Replace("\n", "\\n")}'";
}
