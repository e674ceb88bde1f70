using System.Text;
using Unembed.Exports;
using Unembed.Text;

namespace Unembed.Core.Tests.Exports;

/// <summary>Files whose names say nothing, or something untrue.</summary>
public sealed class UnnamedFormatTests
{
    private const string Dumps = "tests/Unembed.Core.Tests/Fixtures/dumps";

    private static readonly byte[] Page = Encoding.UTF8.GetBytes(Picture.Embedded("<p><img src=\"@URI\"></p>"));

    /// <summary>Each holds the page, after a count of its bytes.</summary>
    private static readonly Dictionary<string, byte[]> Binaries = new()
    {
        ["BSON"] = [.. Int32(Page.Length + 16), 2, .. "body\0"u8, .. Int32(Page.Length + 1), .. Page, 0, 0],
        ["BSON whose length reads as a tag"] = [.. "<p\0\0\u0002body\0"u8, .. Int32(Page.Length + 1), .. Page, 0, 0],
        ["Protocol Buffers"] = [0x08, 0x01, 0x12, .. Varint(Page.Length), .. Page],
        ["Protocol Buffers with no control character"] = [0x0A, .. Varint(6000), .. Padded(6000)],
        ["Protocol Buffers longer than the head"] = [0x0A, .. Varint(600_000), .. Padded(600_000)],
        ["MessagePack with no control character"] = [0x81, 0xA4, .. "body"u8, 0xDA, 0x41, 0x41, .. Padded(0x4141)],
        ["CBOR"] = [0xA1, 0x64, .. "body"u8, 0x79, 0x10, 0x41, .. Padded(0x1041)],
        ["Parquet"] = [.. "PAR1"u8, 0x15, 0x04, 0x15, .. Int32(Page.Length), .. Page, .. "PAR1"u8],
        ["Avro"] = [.. "Obj\u0001"u8, .. Varint(2 * Page.Length), .. Page],
        ["a pickle"] = [0x80, 0x04, (byte)'X', .. Int32(Page.Length), .. Page, (byte)'.'],
        ["PDF"] = [.. "%PDF-1.4\n1 0 obj <</Length 6000>> stream\n"u8, .. Padded(6000)],
        ["SQLite"] = [.. "SQLite format 3\0"u8, .. Varint(Page.Length), .. Page],
        ["pg_dump's custom format"] = [.. "PGDMP\u0001\u0010\0"u8, .. Int32(Page.Length), .. Page],
    };

    public static TheoryData<string> DumpNames { get; } =
        [.. Directory.GetFiles(Repository.PathOf(Dumps), "*.sql").Select(path => Path.GetFileName(path))];

    public static MatrixTheoryData<string, bool> BinaryKinds { get; } = new([.. Binaries.Keys], [false, true]);

    [Theory]
    [InlineData("sql", "-- MySQL dump 10.13  Distrib 9.6.0\n")]
    [InlineData("sql", "mysqldump: [Warning] Using a password is insecure.\nINSERT INTO `t` VALUES (1,'<p>a</p>');")]
    [InlineData("sql", "Unable to use a TTY\r\nEnter password: \r\n/*M!999999\\- enable the sandbox mode */")]
    [InlineData("sql", "pg_dump: warning: circular keys\npg_dump: detail: t\nSET statement_timeout = 0;")]
    [InlineData("sql", "# WordPress MySQL database backup\n# Table: <b>\n\nDROP TABLE IF EXISTS `wp_posts`;")]
    [InlineData("sql", "/*\n Navicat\n*/\nSET NAMES utf8mb4;")]
    [InlineData("sql", "INSERT INTO t VALUES ('\0\u0001','it\\'s <p>a</p>');")]
    [InlineData("sql", "insert into \"My S\".t (a) values ('C:\\', '<p>a</p>');")]
    [InlineData("sql", "create table t(a int, b int check (a<b)); -- It's <p>\ninsert into t values ('<br>');")]
    [InlineData("sql", "COPY public.t (a, b) FROM stdin;\n1\t<p>a</p>\n\\.\n")]
    [InlineData("json", "{\"a\": \"<p>\"}\n")]
    [InlineData("json", "[\n  {\"a\": \"cut sho")]
    [InlineData("jsonl", "{\"a\":1}\r\n{\"a\": broken\r\n")]
    [InlineData("xml", "<?xml version=\"1.0\"?>\n<!-- <html> -->\n<export><a>\0</a></export>")]
    [InlineData("xml", "<rss version=\"2.0\">")]
    [InlineData(null, "<pre>\n-- MySQL dump 10.13\nINSERT INTO t VALUES (1);\n</pre>")]
    [InlineData(null, "My dump begins: <pre>\n-- MySQL dump 10.13\n</pre>")]
    [InlineData(null, "# Restoring\n\n```sql\n-- MySQL dump 10.13\n```")]
    [InlineData(null, "INSERT INTO t VALUES ('a'); is what it's for: <img src='a.png'>")]
    [InlineData(null, "To add a row, run\nINSERT INTO t VALUES (1);")]
    [InlineData(null, "Create table settings for your guests")]
    [InlineData(null, "<p>Warning: it drops all.</p>\n-- MySQL dump 10.13\n<p>Done</p>")]
    [InlineData(null, "<p>Run:</p>\nDROP TABLE t;\nCREATE TABLE t (a int);")]
    [InlineData(null, "<div>\nWarning: slow\n-- MySQL dump 10.13\n")]
    [InlineData(null, "Run\nDROP TABLE t;\nCREATE TABLE t (a int);\nand see <img src=a.png>")]
    [InlineData(null, "![Schema](a.png)\nDROP TABLE t;\nDROP TABLE u;")]
    [InlineData("sql", "Unable to use a TTY\nDROP TABLE t;\nCREATE TABLE t (a int);")]
    [InlineData("sql", "GRANT ALL ON t TO a;\nDROP TABLE t;\nCREATE TABLE t (a int);")]
    [InlineData(null, "[caption id=\"a\"]<img src=a.png>[/caption]")]
    [InlineData(null, "[1]\n[2]")]
    [InlineData(null, "{\"title\": \"Front matter\"}\n<p>Text</p>")]
    [InlineData(null, "{{ \"a\" | t }}")]
    [InlineData(null, "/*! A style sheet */ p { color: red }")]
    [InlineData(null, "<?xml version=\"1.0\"?><!DOCTYPE html><html>")]
    [InlineData(null, "<?xml version=\"1.0\"?><svg/>")]
    [InlineData(null, "id,flag\n1,\0\u0001\n")]
    [InlineData(null, "1,\u0001,<p>a</p>\n")]
    [InlineData(null, "\nÉté <p>\u0008</p>")]
    [InlineData(null, "")]
    public void Text_InAnyEncodingAndGzipped_ShowsItsFormat(string? format, string text)
    {
        byte[][] spellings =
        [
            Encoding.UTF8.GetBytes(text), Encoding.UTF8.GetBytes('\uFEFF' + text),
            Encoding.Unicode.GetBytes('\uFEFF' + text), Encoding.BigEndianUnicode.GetBytes(text),
        ];

        var heads = spellings.Concat(spellings.Select(ExportRun.Gzip)).Select(bytes => new FileHead(bytes));

        Assert.All(heads, head => Assert.Equal((format, false), (head.Format, head.IsBinary)));
    }

    [Theory]
    [MemberData(nameof(DumpNames))]
    public async Task Dump_UnderAnyName_IsRewrittenAsUnderItsOwn(string name)
    {
        var dump = await File.ReadAllBytesAsync(Repository.PathOf($"{Dumps}/{name}"));
        var named = await new ExportRun("site.sql").RunAsync(dump);
        var unnamed = new ExportRun("dump.txt");

        var slices = await unnamed.CutAsync(dump, targetBytes: 2000);
        var rest = await unnamed.CutAsync(dump, targetBytes: 2000, after: slices[0]);
        var cut = await unnamed.RunAsync(dump, [slices[0], .. rest]);
        var packed = await new ExportRun("backup-db.gz").RunAsync(ExportRun.Gzip(dump));

        Assert.NotEqual(dump, named.Output);
        Assert.NotEmpty(rest);
        Assert.Equal(named.Output, cut.Output);
        Assert.Equal(named.Output, ExportRun.Gunzip(packed.Output));
    }

    [Theory]
    [MemberData(nameof(BinaryKinds))]
    public async Task Binary_InWhateverFormat_IsCopiedWithAFindingThatAdvisesNone(string kind, bool isGzip)
    {
        var file = isGzip ? ExportRun.Gzip(Binaries[kind]) : Binaries[kind];

        foreach (var format in Formats.All.Select(format => format.Name).Append(null))
        {
            var run = new ExportRun("data.bin") { Format = format };
            var result = await run.RunAsync(file, await run.CutAsync(file, targetBytes: 100));

            Assert.Equal(file, result.Output);
            Assert.DoesNotContain("--format", Assert.Single(result.Findings).Message);
            Assert.Equal(format is not null, result.Outcomes.Single().Status == DocumentStatus.Failed);
        }
    }

    [Fact]
    public async Task Gzip_OfNoKnownFormat_IsCopiedAndItsBase64Measured()
    {
        var packed = ExportRun.Gzip(Page);

        var plain = await new ExportRun("notes").RunAsync(Page);
        var whole = await new ExportRun("notes.gz").RunAsync(packed);
        var damaged = await new ExportRun("notes.gz").RunAsync([.. packed, .. Padded(200_000)]);

        Assert.Equal(packed, whole.Output);
        Assert.Equal(plain.Findings.Single(), whole.Findings.Single());
        Assert.Equal([.. packed, .. Padded(200_000)], damaged.Output);
        Assert.Equal("damaged-export", damaged.Findings.Single().Code);
    }

    [Fact]
    public async Task AppleDouble_NamedAsAPage_DoesNotFail()
    {
        var result = await new ExportRun("._page.html").RunAsync([0, 5, 0x16, 7, 0, 2, 0, 0, .. "Mac OS X"u8]);

        Assert.Equal((false, 0), (result.Searched, result.Outcomes.Count));
    }

    private static byte[] Int32(int value) => BitConverter.GetBytes(value);

    private static byte[] Varint(int value) =>
        value < 0x80 ? [(byte)value] : [(byte)(value | 0x80), .. Varint(value >> 7)];

    private static byte[] Padded(int length) => [.. Page, .. Enumerable.Repeat((byte)' ', length - Page.Length)];
}
