using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Text;

/// <summary>Where a SQL dump begins, below whatever a shell, a wrapper or the program itself printed first.</summary>
/// <remarks>The sniffing and the reader both ask this, so that they pass over the same lines.</remarks>
/// <param name="PreambleLength">The length of the lines at the top that are no SQL.</param>
/// <param name="Start">The offset of the first banner or unmistakable statement, or -1.</param>
/// <param name="IsBanner">Whether that is the banner of a dumping program.</param>
internal readonly partial record struct DumpOpening(int PreambleLength, int Start, bool IsBanner)
{
    /// <summary>How much of a line or a statement is looked at.</summary>
    private const int LookBytes = 1024;

    private const string Word = """(?:[\w$\x80-\xFF]+|`[^`\n]+`|"[^"\n]+"|'[^'\n]+'|\[[^\]\n]+\])""";
    private const string Name = $@"{Word}(?:\.{Word})*";
    private const string IfExists = @"(?:IF\s+(?:NOT\s+)?EXISTS\s+|/\*!.*?\*/\s*)?";

    /// <param name="text">The beginning of a text, after any byte order mark.</param>
    public static DumpOpening Of(ReadOnlySpan<byte> text)
    {
        text = text[..Math.Min(text.Length, FileHead.Bytes)];
        var preamble = 0;
        var endOfHashLines = 0;
        var hasMetSql = false;
        for (var position = text.SkipWhitespace(0); position < text.Length; position = text.SkipWhitespace(position))
        {
            var rest = text[position..];
            var start = Encoding.Latin1.GetString(rest[..Math.Min(rest.Length, LookBytes)]);
            if (Banner().Match(start) is { Success: true } banner)
            {
                // Only MySQL has comments that begin with a hash sign. Elsewhere they are a login's greeting.
                var hasGreeting = banner.Groups["other"].Success && !hasMetSql;
                return new(hasGreeting ? Math.Max(preamble, endOfHashLines) : preamble, position, IsBanner: true);
            }

            if (MeasureComment(rest) is > 0 and var comment)
            {
                position += comment;
                endOfHashLines = rest[0] == '#' ? position : endOfHashLines;
                continue;
            }

            if (Statement().IsMatch(start))
            {
                return new(preamble, position, IsBanner: false);
            }

            // What follows a line that may be SQL could lie within its statement, so the reader must see all of it.
            var length = LengthOfLine(rest);
            var line = start.AsSpan(0, Math.Min(start.Length, length));
            hasMetSql |= OtherStatement().IsMatch(line) || (PieceOfSql().IsMatch(line) && !HasWarning(line));
            position += length;
            preamble = hasMetSql ? preamble : position;
        }

        return new(hasMetSql ? preamble : 0, Start: -1, IsBanner: false);
    }

    /// <summary>Whether some line looks like what a program writes to standard error.</summary>
    public static bool HasWarning(ReadOnlySpan<char> lines) => Warning().IsMatch(lines);

    /// <summary>The length of the comment with which a text begins, or 0.</summary>
    public static int MeasureComment(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith("/*"u8))
        {
            return text.IndexOf("*/"u8) is >= 0 and var end ? end + 2 : text.Length;
        }

        return text.StartsWith("--"u8) || text.StartsWith((byte)'#') ? LengthOfLine(text) : 0;
    }

    public static int LengthOfLine(ReadOnlySpan<byte> text) => text.SkipUntil(0, (byte)'\n', (byte)'\r');

    [GeneratedRegex(
        """
        \A(?: /\*M?!\d{5}
            | --\ (?: (?:MySQL|MariaDB)\ dump(?:\ \d|[\r\n]) | phpMyAdmin\ SQL\ Dump )
            | \#\ WordPress\ MySQL\ database\ backup[\r\n]
            | (?<other> --\ Adminer\ \d
                      | --\ PostgreSQL\ database\ (?:cluster\ )?dump
                      | PRAGMA\ foreign_keys=OFF;\s+BEGIN\ TRANSACTION; ) )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Banner();

    /// <summary>Each goes far enough to differ from a sentence that begins with the same word.</summary>
    [GeneratedRegex(
        $$"""
        \A(?: (?:INSERT|REPLACE)\s+(?:(?:IGNORE|DELAYED|LOW_PRIORITY|OR\s+\w+)\s+){0,2}INTO\s+{{Name}}\s*
                (?:\(|VALUES\s*\(|OVERRIDING\s|SET\s+{{Name}}\s*=)
            | CREATE\s+(?:(?:OR\s+REPLACE|TEMP|TEMPORARY|UNLOGGED|VIRTUAL)\s+){0,2}TABLE\s+{{IfExists}}{{Name}}\s*
                (?:\(|USING\s|PARTITION\s+OF\s)
            | CREATE\s+(?:OR\s+REPLACE\s+)?(?:DATABASE|SCHEMA|EXTENSION|SEQUENCE|TYPE|DOMAIN|FUNCTION|VIEW)\s+
                {{IfExists}}{{Name}}\s*(?:[;(]|/\*|(?:AS|WITH|START|DEFAULT|CHARACTER|AUTHORIZATION)\s)
            | (?:DROP\s+(?:TABLE|VIEW|DATABASE|SCHEMA)|TRUNCATE(?:\s+TABLE)?|DELETE\s+FROM|USE)\s+
                {{IfExists}}{{Name}}(?:,\s*{{Name}})*(?:\s+CASCADE)?\s*(?:;|\nGO\b)
            | UPDATE\s+{{Name}}\s+SET\s+{{Name}}\s*=
            | ALTER\s+TABLE\s+(?:ONLY\s+)?{{Name}}\s+(?:ADD|DROP|DISABLE)\s
            | LOCK\s+TABLES\s+{{Name}}\s+WRITE
            | COPY\s+{{Name}}\s*(?:\([^)]*(?:\)\s*|\z))?(?:FROM\s+stdin|\z)
            | SET\s+(?:NAMES\s+'?\w+'?[\w\ ']*|(?:SESSION\s+|GLOBAL\s+)?[@\w.]+\s*=[^;\n]+);
            | SET\s+@@
            | SELECT\s+pg_catalog\.
            | PRAGMA\s+\w+\s*=[^;\n]+;
            | (?:BEGIN(?:\s+TRANSACTION)?|START\s+TRANSACTION);
            | DELIMITER\s+[;$/]
            | \\(?:restrict|connect)\s )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Statement();

    /// <summary>A verb of SQL, in capitals or with SQL's punctuation after it.</summary>
    [GeneratedRegex(
        """
        \A(?i:INSERT|REPLACE|COPY|CREATE|ALTER|DROP|SET|LOCK|UNLOCK|USE|COMMIT|DELIMITER|SELECT|DELETE|UPDATE|PRAGMA
            |BEGIN|START|GRANT|REVOKE|COMMENT|TRUNCATE|DO|CALL|WITH|PREPARE|EXECUTE|LOAD|MERGE)\b
        (?!\ of\ ) (?: (?<=[A-Z]) | .*[(;$=`] | \s*(?:['"]|\z) | \s+(?i:procedure|function|trigger|event|into)\b )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex OtherStatement();

    /// <summary>A row, a string or the end of a statement, as a dump that has lost its top begins with.</summary>
    [GeneratedRegex("""\A[('"`]|;\s*\z|','|;base64,""")]
    private static partial Regex PieceOfSql();

    [GeneratedRegex(
        @"^(?:[a-z/][\w/.-]*: |Enter password:)|(?i:\b(?:warning|deprecated|notice)\b\]?[: ])",
        RegexOptions.Multiline | RegexOptions.CultureInvariant)]
    private static partial Regex Warning();
}
