using System.Text;

namespace Unembed.Verification.Dumps;

/// <summary>What a dump's statements have set so far. Whatever they have not set is empty.</summary>
internal sealed record DumpSession(DumpTokens Tokens, string Database, string Schema, string Charset, string TimeZone)
{
    public Engine Engine => Tokens.Engine;

    public static DumpSession Of(Engine engine) =>
        new(DumpTokens.Of(engine), Database: "", engine == Engine.Postgres ? "public" : "", Charset: "", TimeZone: "");

    /// <summary>Follows a line that the client runs by itself.</summary>
    public DumpSession AfterCommand(ReadOnlySpan<byte> line)
    {
        var words = Encoding.UTF8.GetString(line).Split([' ', '\t'], 2, StringSplitOptions.TrimEntries);
        if (words is not [var command, { Length: > 0 } argument])
        {
            return this;
        }

        if (command.Equals("DELIMITER", StringComparison.OrdinalIgnoreCase))
        {
            return this with { Tokens = Tokens with { Delimiter = Encoding.UTF8.GetBytes(argument.Split(' ')[0]) } };
        }

        return command is @"\connect" or @"\c"
            ? this with { Database = argument.Split("dbname=")[^1].Trim('"', '\'', ';'), Schema = "public" }
            : this;
    }

    public DumpSession After(DumpStatement statement)
    {
        if (statement.Take("USE"))
        {
            return this with { Database = statement.TakeName() ?? "", Schema = "" };
        }

        var session = this;
        var isSet = statement.Take("SET");
        while (isSet && !statement.IsOver)
        {
            session = session.AfterSetting(statement);
        }

        return session;
    }

    private DumpSession AfterSetting(DumpStatement statement)
    {
        if (statement.Take("NAMES") || statement.Take("client_encoding =") || statement.Take("client_encoding TO"))
        {
            return this with { Charset = statement.TakeName()?.ToLowerInvariant() ?? Charset };
        }

        if (statement.Take("time_zone ="))
        {
            return this with { TimeZone = statement.Token.Kind == TokenKind.Quoted ? statement.TakeName() ?? "" : "" };
        }

        if (statement.Take("search_path ="))
        {
            return this with { Schema = statement.TakeName() is { } first and not "$user" ? first : "public" };
        }

        if (statement.Take("sql_mode ="))
        {
            var mode = statement.TakeName() ?? "";
            return WithBackslashes(!mode.Contains("NO_BACKSLASH_ESCAPES", StringComparison.OrdinalIgnoreCase));
        }

        if (statement.Take("standard_conforming_strings ="))
        {
            return WithBackslashes(statement.TakeName() == "off");
        }

        statement.Next();
        return this;
    }

    private DumpSession WithBackslashes(bool areEscapes) =>
        this with { Tokens = Tokens with { HasBackslashes = areEscapes } };
}
