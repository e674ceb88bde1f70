using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

internal enum SqlToken
{
    /// <summary>The end of the text.</summary>
    End,

    /// <summary>A keyword, a bare name or a run of digits.</summary>
    Word,
    QuotedName,
    String,
    Symbol,
    Delimiter,

    /// <summary>A string, name or comment that the text ends in.</summary>
    Unclosed,
}

/// <summary>Divides SQL into tokens as the dialect's own client does, passing white space and comments.</summary>
/// <remarks>What MySQL's <c>/*! … */</c> holds is code. A copy of a lexer is a bookmark.</remarks>
internal ref struct SqlLexer(ReadOnlySpan<byte> text, SqlSyntax syntax)
{
    private static readonly SearchValues<byte> WordBytes = SearchValues.Create(
    [
        .. "$0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"u8,
        .. Enumerable.Range(0x80, 0x80).Select(value => (byte)value),
    ]);

    private readonly ReadOnlySpan<byte> text = text;

    public SqlToken Kind { get; private set; }

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>Whether any name that it has given was not in UTF-8.</summary>
    public bool HasTakenLegacyName { get; private set; }

    public readonly SqlSyntax Syntax => syntax;

    public readonly ReadOnlySpan<byte> Token => text[Start..End];

    public readonly bool IsInStatement => Kind is not (SqlToken.End or SqlToken.Delimiter or SqlToken.Unclosed);

    /// <summary>A lexer at the text's first token.</summary>
    public static SqlLexer Over(ReadOnlySpan<byte> text, SqlSyntax syntax)
    {
        var lexer = new SqlLexer(text, syntax);
        lexer.Next();
        return lexer;
    }

    /// <summary>Whether an odd number of backslashes ends the text, so that they escape what follows it.</summary>
    public static bool EndsInEscape(ReadOnlySpan<byte> text) =>
        text.EndsWith((byte)'\\') && int.IsOddInteger(text.Length - text.TrimEnd((byte)'\\').Length);

    /// <summary>Whether a string can end before this text. If not, its closing quote was something else.</summary>
    public static bool MayFollowString(ReadOnlySpan<byte> text) => text.IsEmpty || ",);:| \t\r\n"u8.Contains(text[0]);

    /// <summary>Whether the token is this keyword or symbol, in any case.</summary>
    public readonly bool Is(ReadOnlySpan<byte> word) =>
        Kind is SqlToken.Word or SqlToken.Symbol && Ascii.EqualsIgnoreCase(Token, word);

    /// <summary>Whether the token is one of these keywords, which are parted by spaces.</summary>
    public readonly bool IsAny(ReadOnlySpan<byte> words)
    {
        foreach (var range in words.Split((byte)' '))
        {
            if (Is(words[range]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Passes these keywords, which are parted by spaces, if all of them come next.</summary>
    public bool Take(ReadOnlySpan<byte> phrase)
    {
        var ahead = this;
        foreach (var range in phrase.Split((byte)' '))
        {
            if (!ahead.Is(phrase[range]))
            {
                return false;
            }

            ahead.Next();
        }

        this = ahead;
        return true;
    }

    /// <summary>Passes a name and gives it unquoted. SQLite, and every setting, takes a string for one.</summary>
    public string? TakeName()
    {
        var name = Kind switch
        {
            SqlToken.Word when syntax.Dialect == SqlDialect.Postgres => InLowerCase(Decode(Token)),
            SqlToken.Word => Decode(Token),
            SqlToken.QuotedName or SqlToken.String => Unquoted(Decode(Token)),
            _ => null,
        };
        if (name is not null)
        {
            HasTakenLegacyName |= !Utf8.IsValid(Token);
            Next();
        }

        return name;
    }

    /// <summary>Passes a token, or a bracket with all that it holds.</summary>
    public void SkipTerm()
    {
        var depth = 0;
        do
        {
            depth += Is("("u8) || Is("["u8) ? 1 : Is(")"u8) || Is("]"u8) ? -1 : 0;
            Next();
        }
        while (depth > 0 && IsInStatement);
    }

    public void Next()
    {
        Start = text.SkipWhitespace(End);
        int? comment;
        while ((comment = CommentLength(text[Start..])) > 0)
        {
            Start = text.SkipWhitespace(Start + comment.Value);
        }

        var (kind, length) = comment is null ? (SqlToken.Unclosed, null) : Measure(text[Start..]);
        (Kind, End) = length is null ? (SqlToken.Unclosed, text.Length) : (kind, Start + length.Value);
    }

    /// <summary>Windows-1252 has a character for every byte, so a patch can spell any name as the dump did.</summary>
    private static string Decode(ReadOnlySpan<byte> name) =>
        (Utf8.IsValid(name) ? Encoding.UTF8 : TextEncodings.Windows1252).GetString(name);

    private static string InLowerCase(string name) =>
        string.Concat(name.Select(letter => char.IsAsciiLetterUpper(letter) ? char.ToLowerInvariant(letter) : letter));

    private static string Unquoted(string token) => token[1..^1].Replace($"{token[^1]}{token[^1]}", $"{token[^1]}");

    private static int? After(ReadOnlySpan<byte> rest, int from, ReadOnlySpan<byte> close)
    {
        var index = rest[from..].IndexOf(close);
        return index < 0 ? null : from + index + close.Length;
    }

    private static int? QuotedLength(ReadOnlySpan<byte> rest, bool hasEscapes)
    {
        var (quote, position) = (rest[0], 1);
        while (After(rest, position, [quote]) is { } after)
        {
            var isEscaped = hasEscapes && EndsInEscape(rest[position..(after - 1)]);
            if (!isEscaped && !rest[after..].StartsWith(quote))
            {
                return after;
            }

            position = isEscaped ? after : after + 1;
        }

        return null;
    }

    private static int? NestedCommentLength(ReadOnlySpan<byte> rest)
    {
        var depth = 0;
        for (var position = 0; position < rest.Length; position++)
        {
            var step = rest[position..].StartsWith("/*"u8) ? 1 : rest[position..].StartsWith("*/"u8) ? -1 : 0;
            (depth, position) = (depth + step, position + Math.Abs(step));
            if (depth == 0)
            {
                return position + 1;
            }
        }

        return null;
    }

    /// <returns>0 where no comment begins, and <see langword="null"/> for one that is not closed.</returns>
    private readonly int? CommentLength(ReadOnlySpan<byte> rest)
    {
        var isMySql = syntax.Dialect == SqlDialect.MySql;
        var isLineStart = Start == 0 || text[Start - 1] == '\n';
        return rest switch
        {
            [(byte)'-', (byte)'-', > (byte)' ', ..] when isMySql && !isLineStart => 0,
            [(byte)'-', (byte)'-', ..] => LineLength(rest),
            [(byte)'#', ..] when isMySql => LineLength(rest),
            [(byte)'*', (byte)'/', ..] when isMySql && !rest[1..].StartsWith("/*"u8) => 2,
            [(byte)'/', (byte)'*', (byte)'!', .. var code] when isMySql && !code.StartsWith("999999"u8) =>
                rest.Length - code.TrimStart("0123456789"u8).Length,
            [(byte)'/', (byte)'*', ..] when syntax.Dialect == SqlDialect.Postgres => NestedCommentLength(rest),
            [(byte)'/', (byte)'*', ..] => After(rest, 2, "*/"u8),
            _ => 0,
        };

        static int LineLength(ReadOnlySpan<byte> rest) => rest.SkipUntil(0, (byte)'\r', (byte)'\n');
    }

    private readonly (SqlToken Kind, int? Length) Measure(ReadOnlySpan<byte> rest)
    {
        var dialect = syntax.Dialect;
        return rest switch
        {
            [] => (SqlToken.End, 0),
            _ when rest.StartsWith(syntax.Delimiter) => (SqlToken.Delimiter, syntax.Delimiter.Length),
            [(byte)'\'', ..] => (SqlToken.String, QuotedLength(rest, syntax.HasBackslashEscapes || FollowsE())),
            [(byte)'"', ..] when dialect == SqlDialect.MySql =>
                (SqlToken.String, QuotedLength(rest, syntax.HasBackslashEscapes)),
            [(byte)'"' or (byte)'`', ..] => (SqlToken.QuotedName, QuotedLength(rest, hasEscapes: false)),
            [(byte)'[', ..] when dialect == SqlDialect.Sqlite => (SqlToken.QuotedName, After(rest, 1, "]"u8)),
            [(byte)'$', ..] when dialect == SqlDialect.Postgres => MeasureDollarQuote(rest),
            _ when WordBytes.Contains(rest[0]) => (SqlToken.Word, WordLength(rest)),
            _ => (SqlToken.Symbol, 1),
        };
    }

    /// <summary>In PostgreSQL, <c>E'…'</c> has backslash escapes whatever the settings.</summary>
    private readonly bool FollowsE() =>
        syntax.Dialect == SqlDialect.Postgres
        && text[..Start] is [.. var before, (byte)'E' or (byte)'e']
        && (before.IsEmpty || !WordBytes.Contains(before[^1]));

    private static (SqlToken Kind, int? Length) MeasureDollarQuote(ReadOnlySpan<byte> rest)
    {
        var tag = rest[1..rest.SkipAll(1, WordBytes)].IndexOf((byte)'$') + 2;
        return tag < 2 || char.IsAsciiDigit((char)rest[1])
            ? (SqlToken.Symbol, 1)
            : (SqlToken.String, After(rest, tag, rest[..tag]));
    }

    /// <summary>A delimiter such as <c>$$</c> also ends a word.</summary>
    private readonly int WordLength(ReadOnlySpan<byte> rest)
    {
        var word = rest[..rest.SkipAll(0, WordBytes)];
        var delimiter = syntax.HasOwnDelimiter ? word.IndexOf(syntax.Delimiter) : -1;
        return delimiter > 0 ? delimiter : word.Length;
    }
}
