using System.Text;
using Unembed.Core.Tests.Exports;
using Unembed.Core.Tests.Verification;
using Unembed.Text;

namespace Unembed.Core.Tests.Containers.Sql;

/// <summary>Real dumps, below what shells, wrappers and dumping programs print first.</summary>
public sealed class PreambleTests
{
    private static readonly Dictionary<string, string> Preambles = new()
    {
        ["a locale"] = "perl: warning: Please check that your locale settings:\n\tLANGUAGE = (unset),\n"
            + "\tLC_ALL = \"de_DE.UTF-8\",\n\tLC_TIME = \"C\",\n\tLANG = \"C.UTF-8\"\n    are supported.\n",
        ["a shell"] = "stdin: is not a tty\n",
        ["Perl"] = "Use of uninitialized value $a in concatenation (.) or string at pg_wrapper line 3.\n",
        ["PHP"] = "<br />\n<b>Warning</b>:  Undefined key 'it's' in <b>/a.php</b> on line <b>3</b><br />\n",
        ["Node.js"] = "(node:1) Warning: it's \"old\n{\"level\":\"warn\"}\n",
        ["a login"] = "#######\nWelcome.\nDon't misuse\nthis host,\nplease.\nThank you.\n#######\n",
    };

    public static MatrixTheoryData<string, string> Cases { get; } =
        new([.. Preambles.Keys], ["mysql.sql", "postgres.sql", "sqlite.sql"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Dump_BelowAPreamble_IsRewrittenAsWithoutIt(string kind, string name)
    {
        var path = Repository.PathOf($"tests/Unembed.Core.Tests/Fixtures/dumps/site.{name}");
        var dump = await File.ReadAllBytesAsync(path);
        var preamble = Encoding.UTF8.GetBytes(Preambles[kind]);
        var plain = await new ExportRun("a.sql").RunAsync(dump);

        var result = await new ExportRun("backup").RunAsync([.. preamble, .. dump]);

        Assert.NotEqual(dump, plain.Output);
        Assert.Equal([.. preamble, .. plain.Output], result.Output);
        Assert.Equal(plain.Findings.Select(finding => finding.Code), result.Findings.Select(finding => finding.Code));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Patch_OfADumpBelowAPreamble_IsVerified(string kind, string name)
    {
        var header = name switch
        {
            "mysql.sql" => "-- MySQL dump 10.13\n",
            "postgres.sql" => "--\n-- PostgreSQL database dump\n--\n",
            _ => "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n",
        };
        var rows = "CREATE TABLE t (id int PRIMARY KEY, a text);\nINSERT INTO t VALUES (1,'<img src=\"@URI\">');\n";

        using var folder = await PatchedFolder.OfAsync("a.sql", Picture.Embedded(Preambles[kind] + header + rows));

        Assert.Contains("UPDATE", folder["patches/a.sql"], StringComparison.Ordinal);
        folder.AssertVerified();
    }

    [Theory]
    [InlineData("CREATE PROCEDURE p() BEGIN\nINSERT INTO t VALUES ('@KEPT');\nEND")]
    [InlineData("select '\nINSERT INTO t VALUES (\"@KEPT\");\n';")]
    public void Statement_ThatNoDumpBeginsWith_IsNoPreamble(string sql) =>
        Assert.Equal(0, DumpOpening.Of(Encoding.UTF8.GetBytes(sql)).PreambleLength);
}
