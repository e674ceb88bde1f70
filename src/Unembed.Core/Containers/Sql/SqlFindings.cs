namespace Unembed.Containers.Sql;

internal static class SqlFindings
{
    public const string NotPatchedCode = "not-patched";

    public static Finding Malformed(long first, long last) => ExportFindings.Malformed(
        $"The statement at {(last > first ? $"lines {first} to {last}" : $"line {first}")} cannot be read: "
            + "it is cut short, has a stray quote or bracket, or is not SQL for MySQL, PostgreSQL or SQLite.",
        first);

    public static Finding MayBeQuoted(long bytes, long line) => ExportFindings.Malformed(
        $"The row at line {line} follows a statement that cannot be read, and may be text within one of its strings.",
        line) with
    {
        Bytes = bytes,
    };

    public static Finding GivenUp(long line) => ExportFindings.Malformed(
        $"So many statements have no end that the rest of the file, from line {line}, is not taken for a dump "
            + "of MySQL, PostgreSQL or SQLite.",
        line);

    public static Finding UnknownDialect(long line) => new(
        "unknown-dialect",
        "The dump does not show its dialect, and a backslash in this row means different things in each. "
            + "It was copied unchanged. Name the dialect with --format mysql, postgres or sqlite.",
        Path: null,
        line);

    public static Finding UnsafeCharset(string charset, long line) => new(
        "unreadable-export",
        $"The dump is in the character set {charset}, in which a backslash cannot be told from half a character. "
            + "It was copied unchanged. Dump again with --default-character-set=utf8mb4, or pg_dump --encoding=UTF8.",
        Path: null,
        line);

    public static Finding NotRows(long line) => new(
        "not-searched",
        "The data is in a trigger, a routine, a default, a comment or another statement that is no plain row. "
            + "It was left.",
        Path: null,
        line);

    public static Finding CutShort(long line) => ExportFindings.Malformed(
        $"The dump ends among the rows of a table, at line {line}, so it is probably cut short.", line);

    public static Finding OnlyHeader(long line) => ExportFindings.Malformed(
        "The dump has a header, but neither a table nor its closing line, so the program that wrote it has failed.",
        line);

    public static Finding SearchIndex(long line) => new(
        "not-searched",
        "The row belongs to a full-text table, whose index a change from outside would damage. It was left.",
        Path: null,
        line);

    public static Finding MayBePlainText(long line) => new(
        "plain-text",
        "The row may be Drupal's plain text, but the dump does not name its columns. It was left. "
            + "Dump the tables' definitions too.",
        Path: null,
        line);

    public static Finding CacheTable(string table, long bytes, long line) => new(
        "cache-table",
        $"The table looks like a cache or a list of sessions, and was left. Empty it, or name it with --field {table}.",
        Path: null,
        line)
    {
        Bytes = bytes,
    };

    public static Finding NotPatched(string cause, long rows, long bytes, long line) => new(
        NotPatchedCode,
        $"The patch lacks {(rows == 1 ? "a row" : $"{rows} rows")} of this table that the rewritten dump changes. "
            + cause,
        Path: null,
        line)
    {
        Bytes = bytes > 0 ? bytes : null,
    };

    public static Finding PatchNameTaken(string name) => new(
        NotPatchedCode,
        $"The dump has no patch, since that of another is called {name}. Rename one of them.",
        Path: null,
        Line: 1);
}
