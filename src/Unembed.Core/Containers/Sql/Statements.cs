using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Finds where the statements that hold no rows end, and where any begins.</summary>
internal static class Statements
{
    /// <summary>A statement without rows is held whole, up to this size.</summary>
    public const int MaxBytes = 16 * 1024 * 1024;

    /// <summary>How much of a line <see cref="BeginsLine"/> looks at.</summary>
    private const int LineStartBytes = 16;

    private static ReadOnlySpan<byte> DumpVerbs =>
        "INSERT REPLACE COPY CREATE ALTER DROP SET LOCK UNLOCK USE COMMIT DELIMITER SELECT DELETE UPDATE PRAGMA"u8;

    private static ReadOnlySpan<byte> OtherVerbs =>
        "BEGIN START END ROLLBACK SAVEPOINT RELEASE ANALYZE GRANT REVOKE COMMENT TRUNCATE DO CALL WITH REFRESH FLUSH "u8
        + "CHANGE STOP RESET RENAME OPTIMIZE REPAIR VACUUM REINDEX CLUSTER SECURITY PREPARE EXECUTE DEALLOCATE LOAD "u8
        + "INSTALL ATTACH DETACH SHOW MERGE IMPORT REASSIGN DISCARD CHECKPOINT SOURCE"u8;

    public static bool Begins(SqlLexer tokens) => tokens.IsAny(DumpVerbs) || tokens.IsAny(OtherVerbs);

    /// <summary>Whether a line looks like a statement. Prose seldom begins with one of these in capitals.</summary>
    public static bool BeginsLine(ReadOnlySpan<byte> line)
    {
        line = line[..Math.Min(line.Length, LineStartBytes)];
        var word = line[..Math.Max(0, line.IndexOfAny(" ;"u8))];
        foreach (var verb in DumpVerbs.Split((byte)' '))
        {
            if (word.SequenceEqual(DumpVerbs[verb]))
            {
                return true;
            }
        }

        return line.StartsWithIgnoreCase("insert into "u8) || line.StartsWith("/*!"u8)
            || line.StartsWith("-- MySQL dump"u8) || line.StartsWith("--\n"u8) || line.StartsWith("--\r"u8);
    }

    /// <summary>Moves to the statement's delimiter.</summary>
    /// <returns>False where the text ends first, or a quote proves to be a stray one.</returns>
    public static bool TrySkip(ref SqlLexer tokens, ReadOnlySpan<byte> text)
    {
        var mayHaveBody = !tokens.Syntax.HasOwnDelimiter && CreatesRoutine(tokens);
        var (depth, isInBody, isRule) = (0, false, CreatesRule(tokens));
        var isInsert = tokens.IsAny("INSERT REPLACE"u8);
        for (; tokens.Kind is not (SqlToken.End or SqlToken.Unclosed); tokens.Next())
        {
            depth += tokens.Is("("u8) ? 1 : tokens.Is(")"u8) ? -1 : 0;
            isInBody |= mayHaveBody && depth == 0 && tokens.Is("BEGIN"u8);
            if (tokens.Kind == SqlToken.Delimiter && (isInBody ? TakeEndOfBody(ref tokens) : !isRule || depth <= 0))
            {
                return true;
            }

            if (SwallowsRows(tokens, text, isInsert))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>As in SQLite's own shell, a body ends at <c>; END ;</c>, which no <c>CASE</c> can spell.</summary>
    private static bool TakeEndOfBody(ref SqlLexer tokens)
    {
        var ahead = tokens;
        ahead.Next();
        var isEnd = ahead.Take("END"u8) && ahead.Kind == SqlToken.Delimiter;
        tokens = isEnd ? ahead : tokens;
        return isEnd;
    }

    private static bool CreatesRule(SqlLexer tokens) =>
        tokens.Take("CREATE RULE"u8) || tokens.Take("CREATE OR REPLACE RULE"u8);

    private static bool CreatesRoutine(SqlLexer tokens)
    {
        if (!tokens.Take("CREATE"u8))
        {
            return false;
        }

        while (tokens.IsInStatement && !tokens.IsAny("TRIGGER FUNCTION PROCEDURE EVENT TABLE VIEW INDEX ("u8))
        {
            tokens.Next();
        }

        return tokens.IsAny("TRIGGER FUNCTION PROCEDURE EVENT"u8);
    }

    /// <summary>
    /// A stray quote opens a string that runs into a row, and ends where that row's text begins. The row can be the
    /// statement's own.
    /// </summary>
    private static bool SwallowsRows(SqlLexer tokens, ReadOnlySpan<byte> text, bool isInsert) =>
        tokens.Token is [(byte)'\'' or (byte)'"' or (byte)'`', ..]
        && !SqlLexer.MayFollowString(text[tokens.End..])
        && !text[tokens.End..].StartsWith(tokens.Syntax.Delimiter)
        && (tokens.Token.IndexOf("\nINSERT INTO "u8) >= 0
            || tokens.Token.IndexOf("\nCOPY "u8) >= 0
            || (isInsert && LeavesBracketOpen(tokens.Token)));

    private static bool LeavesBracketOpen(ReadOnlySpan<byte> text)
    {
        var depth = 0;
        foreach (var next in text)
        {
            depth = next == '(' ? depth + 1 : next == ')' ? Math.Max(depth - 1, 0) : depth;
        }

        return depth > 0;
    }
}
