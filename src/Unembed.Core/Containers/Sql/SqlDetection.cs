using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Tells a dump's dialect from its beginning. What its strings hold is never taken for a sign.</summary>
internal static class SqlDetection
{
    public static SqlDialect Detect(ReadOnlySpan<byte> sample)
    {
        var first = SqlLexer.Over(sample, SqlSyntax.Of(SqlDialect.Unknown));
        var named = first.Is("#"u8) ? SqlDialect.MySql : NamedIn(sample[..first.Start]);
        return named == SqlDialect.Unknown ? BySyntax(sample, first) : named;
    }

    /// <summary>The first name counts: the dumping program's comes before those of databases and tables.</summary>
    private static SqlDialect NamedIn(ReadOnlySpan<byte> comments)
    {
        foreach (var range in comments.Split((byte)'\n'))
        {
            var line = comments[range];
            if (Has(line, "PostgreSQL"u8))
            {
                return SqlDialect.Postgres;
            }

            if (Has(line, "SQLite"u8))
            {
                return SqlDialect.Sqlite;
            }

            if (Has(line, "MySQL"u8) || Has(line, "MariaDB"u8) || Has(line, "phpMyAdmin"u8) || Has(line, "/*!"u8))
            {
                return SqlDialect.MySql;
            }
        }

        return SqlDialect.Unknown;

        static bool Has(ReadOnlySpan<byte> line, ReadOnlySpan<byte> name) => line.IndexOf(name) >= 0;
    }

    /// <summary>SQLite takes backticks too, so they count only where nothing else does.</summary>
    private static SqlDialect BySyntax(ReadOnlySpan<byte> sample, SqlLexer tokens)
    {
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
