using System.Text;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>
/// What the statements so far have set, on the server or in its client, that bears on the rows to come.
/// </summary>
/// <param name="Syntax">How they are written.</param>
/// <param name="Scope">The database and the schema of a table whose name gives none.</param>
/// <param name="Charset">Their character set, by the database's name for it; empty where the dump gives none.</param>
/// <param name="TimeZone">The zone of MySQL's timestamps; empty where the dump gives none.</param>
internal sealed record SqlSession(SqlSyntax Syntax, TableName Scope, string Charset, string TimeZone)
{
    private const int LongestDelimiter = 16;

    /// <summary>
    /// Whether the second byte of a character can be that of a backslash, so that no string's end is certain.
    /// </summary>
    public bool HidesBackslashes =>
        Charset is "big5" or "cp932" or "gb18030" or "gbk" or "sjis" or "shift_jis_2004" or "uhc" or "johab";

    public bool IsUtf8 => Charset is "" or "unicode" or "utf-8" || Charset.StartsWith("utf8", StringComparison.Ordinal);

    public static SqlSession Of(SqlDialect dialect) => new(
        SqlSyntax.Of(dialect),
        new TableName("", dialect == SqlDialect.Postgres ? TableName.Public : "", ""),
        Charset: "",
        TimeZone: "");

    public static SqlSession Read(BinaryReader reader) => new(
        new SqlSyntax((SqlDialect)reader.ReadByte(), reader.ReadBoolean(), reader.ReadBlock()),
        reader.ReadName(),
        reader.ReadString(),
        reader.ReadString());

    /// <summary>Whether the token begins a command to the client, which ends with its line.</summary>
    public static bool BeginsCommand(SqlLexer tokens) =>
        tokens.Is("DELIMITER"u8) || tokens.Is("\\"u8) || tokens.Is("."u8);

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Syntax.Dialect);
        writer.Write(Syntax.HasBackslashEscapes);
        writer.WriteBlock(Syntax.Delimiter);
        writer.WriteName(Scope);
        writer.Write(Charset);
        writer.Write(TimeZone);
    }

    public SqlSession AfterCommand(ReadOnlySpan<byte> line)
    {
        var argument = line[line.SkipUntil(0, Infra.WhitespaceValues)..].Trim(Infra.Whitespace);
        if (line.StartsWithIgnoreCase("DELIMITER"u8))
        {
            var delimiter = argument[..argument.SkipUntil(0, Infra.WhitespaceValues)];
            return delimiter.Length is > 0 and <= LongestDelimiter
                ? this with { Syntax = Syntax with { Delimiter = delimiter.ToArray() } }
                : this;
        }

        return line.StartsWith("\\connect "u8) || line.StartsWith("\\c "u8)
            ? this with { Scope = new TableName(DatabaseIn(argument.ToName()), TableName.Public, "") }
            : this;
    }

    public SqlSession AfterStatement(SqlLexer tokens)
    {
        if (tokens.Take("USE"u8))
        {
            return this with { Scope = new TableName(tokens.TakeName() ?? "", "", "") };
        }

        var session = this;
        for (var isSet = tokens.Take("SET"u8); isSet && tokens.IsInStatement;)
        {
            session = session.TakeSetting(ref tokens);
        }

        return session;
    }

    /// <summary>pg_dump writes a name that is not plain as <c>-reuse-previous=on "dbname='my-site'"</c>.</summary>
    private static string DatabaseIn(string argument) =>
        argument.Split("dbname=", 2)[^1].Trim('"', '\'', ';');

    private SqlSession TakeSetting(ref SqlLexer tokens)
    {
        if (tokens.Take("NAMES"u8) || tokens.Take("client_encoding ="u8) || tokens.Take("client_encoding TO"u8))
        {
            return this with { Charset = tokens.TakeName()?.ToLowerInvariant() ?? Charset };
        }

        if (tokens.Take("time_zone ="u8))
        {
            return this with { TimeZone = tokens.Kind == SqlToken.String ? tokens.TakeName()! : "" };
        }

        if (tokens.Take("search_path ="u8))
        {
            var first = tokens.TakeName();
            return this with { Scope = Scope with { Schema = first is null or "$user" ? TableName.Public : first } };
        }

        if (tokens.Take("sql_mode ="u8))
        {
            var mode = Encoding.Latin1.GetString(tokens.Token);
            return WithEscapes(!mode.Contains("NO_BACKSLASH_ESCAPES", StringComparison.OrdinalIgnoreCase));
        }

        if (tokens.Take("standard_conforming_strings ="u8))
        {
            return WithEscapes(tokens.TakeName() is "off");
        }

        tokens.Next();
        return this;
    }

    private SqlSession WithEscapes(bool hasEscapes) =>
        this with { Syntax = Syntax with { HasBackslashEscapes = hasEscapes } };
}
