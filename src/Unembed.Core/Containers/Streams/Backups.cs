namespace Unembed.Containers.Streams;

/// <summary>Knows the files that people have in place of a plain dump, and how to get one from each.</summary>
internal static class Backups
{
    public const string Code = "not-a-plain-dump";

    private const int TarMagicOffset = 257;

    private const string FromSqlServer =
        "Restore it in SQL Server, and export each table as JSON or CSV, such as with SELECT … FOR JSON PATH. "
        + "Plain SQL dumps are read only for MySQL, MariaDB, PostgreSQL and SQLite.";

    private const string Unpack =
        "Unpack it, and give the plain .sql dump or the exports in it. Only gzip is read as it is.";

    /// <summary>The finding for a file that begins so; <see langword="null"/> for any other.</summary>
    /// <param name="name">The file's name. Documents are ZIP archives too, so for those it decides.</param>
    /// <param name="head">Its first bytes, after gunzipping.</param>
    public static Finding? Identify(string name, ReadOnlySpan<byte> head)
    {
        var backup = Describe(name.ToLowerInvariant(), head);
        return backup is (string kind, string advice)
            ? new Finding(Code, $"The file is {kind}, and was copied unsearched. {advice}", Path: null, Line: 1)
            : null;
    }

    private static (string Kind, string Advice)? Describe(string name, ReadOnlySpan<byte> head)
    {
        const string Restore = "Make a plain dump of it: pg_restore --file site.sql FILE";
        var isTar = head.Length > TarMagicOffset && head[TarMagicOffset..].StartsWith("ustar"u8);
        var isZip = head.StartsWith("PK\u0003\u0004"u8);
        var isCompressed = head is [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..]
            or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..]
            or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..];
        return head switch
        {
            [(byte)'P', (byte)'G', (byte)'D', (byte)'M', (byte)'P', < 9, ..] => ("in pg_dump's custom format", Restore),
            _ when isTar && head.StartsWith("toc.dat\0"u8) => ("in pg_dump's tar format", Restore),
            _ when head.StartsWith("SQLite format 3\0"u8) =>
                ("a SQLite database", "Make a plain dump of it: sqlite3 FILE .dump > site.sql"),
            _ when head.StartsWith("TAPE\0"u8) || head.StartsWith("MSSQLBAK"u8) =>
                ("a SQL Server backup", FromSqlServer),
            _ when isZip && name.EndsWith(".bacpac", StringComparison.Ordinal) =>
                ("a SQL Server BACPAC", FromSqlServer),
            _ when isZip && Path.GetExtension(name) is ".zip" or ".sql" => ("a ZIP archive", Unpack),
            _ when isTar || isCompressed => ("an archive", Unpack),
            _ => null,
        };
    }
}
