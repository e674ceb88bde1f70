using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Tells a dump's dialect from its beginning. What its strings hold is never taken for a sign.</summary>
internal static class SqlDetection
{
    /// <summary>How far below the warnings a program names itself.</summary>
    private const int HeaderBytes = 16 * 1024;

    /// <summary>
    /// Whether the dump is by a program that gives all of a table's keys and checks before its rows. Any other may
    /// add some further on.
    /// </summary>
    public static bool HasRulesFirst(ReadOnlySpan<byte> sample)
    {
        sample = sample[..Math.Min(sample.Length, FileHead.Bytes)];
        var top = sample[..Math.Min(sample.Length, DumpOpening.Of(sample).PreambleLength + HeaderBytes)];
        var isKnown = top.Has("-- MySQL dump "u8) || top.Has("-- MariaDB dump "u8)
            || top.Has("# WordPress MySQL database backup"u8);
        return isKnown && !sample.Has("\nALTER TABLE"u8) && !sample.Has("\nCREATE UNIQUE INDEX"u8);
    }

    public static SqlDialect Detect(ReadOnlySpan<byte> sample)
    {
        sample = sample[DumpOpening.Of(sample).PreambleLength..];
        var named = NamedInHeader(sample);
        return named == SqlDialect.Unknown ? BySyntax(sample) : named;
    }

    private static SqlDialect NamedInHeader(ReadOnlySpan<byte> sample)
    {
        var first = SqlLexer.Over(sample, SqlSyntax.Of(SqlDialect.Unknown));
        return first.Is("#"u8) ? SqlDialect.MySql : NamedIn(sample[..first.Start]);
    }

    /// <summary>The first name counts: the dumping program's comes before those of databases and tables.</summary>
    private static SqlDialect NamedIn(ReadOnlySpan<byte> comments)
    {
        foreach (var range in comments.Split((byte)'\n'))
        {
            var line = comments[range];
            if (line.Has("PostgreSQL"u8))
            {
                return SqlDialect.Postgres;
            }

            if (line.Has("SQLite"u8))
            {
                return SqlDialect.Sqlite;
            }

            if (line.Has("MySQL"u8) || line.Has("MariaDB"u8) || line.Has("phpMyAdmin"u8) || line.Has("/*!"u8))
            {
                return SqlDialect.MySql;
            }
        }

        return SqlDialect.Unknown;
    }

    /// <summary>SQLite takes backticks too, so they count only where nothing else does.</summary>
    private static SqlDialect BySyntax(ReadOnlySpan<byte> sample)
    {
        var tokens = SqlLexer.Over(sample, SqlSyntax.Of(SqlDialect.Unknown));
        var hasBackticks = false;
        var isNotMySql = tokens.Take("BEGIN TRANSACTION"u8);
        for (; tokens.Kind is not (SqlToken.End or SqlToken.Unclosed); tokens.Next())
        {
            if (SignAt(tokens, sample[tokens.End..]) is { } dialect)
            {
                return dialect;
            }

            hasBackticks |= tokens.Token.StartsWith((byte)'`');
        }

        return !hasBackticks ? SqlDialect.Unknown : isNotMySql ? SqlDialect.Sqlite : SqlDialect.MySql;
    }

    private static SqlDialect? SignAt(SqlLexer tokens, ReadOnlySpan<byte> after)
    {
        if (tokens.Kind == SqlToken.String)
        {
            // Without backslash escapes, a string would end here, and what follows could not.
            var escapesQuote = SqlLexer.EndsInEscape(tokens.Token[..^1])
                && !SqlLexer.MayFollowString(after.TrimStart(Infra.Whitespace));
            return escapesQuote ? SqlDialect.MySql : null;
        }

        if (tokens.IsAny("PRAGMA AUTOINCREMENT sqlite_sequence unistr"u8)
            || tokens.Take(", char ( 10 ) )"u8)
            || tokens.Take("WITHOUT ROWID"u8))
        {
            return SqlDialect.Sqlite;
        }

        if (tokens.IsAny("pg_catalog bytea jsonb client_encoding standard_conforming_strings search_path"u8)
            || (tokens.Is("E"u8) && after.StartsWith((byte)'\''))
            || tokens.Take("FROM stdin"u8)
            || tokens.Take("public ."u8)
            || tokens.Take(": :"u8))
        {
            return SqlDialect.Postgres;
        }

        return tokens.IsAny("AUTO_INCREMENT _binary sql_mode foreign_key_checks utf8mb4"u8)
            || tokens.Take("ENGINE ="u8)
            || tokens.Take("LOCK TABLES"u8)
            || tokens.Take("SET NAMES"u8)
            ? SqlDialect.MySql
            : null;
    }
}
