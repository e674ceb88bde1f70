using System.Buffers;

namespace Unembed.Verification.Dumps;

internal enum Engine
{
    MySql,
    Postgres,
    Sqlite,
}

internal enum TokenKind
{
    End,
    Word,

    /// <summary>A string or a name in quotes, with any <c>E</c> or <c>X</c> before it.</summary>
    Quoted,
    Symbol,
    Delimiter,
}

internal readonly record struct Token(TokenKind Kind, int Start, int End);

/// <summary>Splits a dump's statements into tokens. Whatever is left open takes the rest of the text.</summary>
/// <param name="Engine">Whose SQL it is.</param>
/// <param name="HasBackslashes">Whether a backslash in an ordinary string is an escape.</param>
/// <param name="Delimiter">What ends a statement.</param>
internal sealed record DumpTokens(Engine Engine, bool HasBackslashes, byte[] Delimiter)
{
    private static readonly SearchValues<byte> Spaces = SearchValues.Create(" \t\r\n\f\v"u8);

    public static DumpTokens Of(Engine engine) => new(engine, engine == Engine.MySql, [(byte)';']);

    /// <summary>The position after the quote that closes the one at <paramref name="open"/>; otherwise -1.</summary>
    public static int AfterQuoted(ReadOnlySpan<byte> text, int open, bool hasBackslashes)
    {
        var quote = text[open];
        for (var at = open + 1; at < text.Length; at += 2)
        {
            var index = text[at..].IndexOfAny(quote, hasBackslashes ? (byte)'\\' : quote);
            if (index < 0)
            {
                break;
            }

            at += index;
            if (text[at] == quote && !text[(at + 1)..].StartsWith(quote))
            {
                return at + 1;
            }
        }

        return -1;
    }

    public static int EndOfLine(ReadOnlySpan<byte> text, int at) => OrEnd(text, at, text[at..].IndexOfAny("\r\n"u8));

    /// <summary>The first token at or after a position.</summary>
    public Token Next(ReadOnlySpan<byte> text, int at)
    {
        var start = AfterGap(text, at);
        if (start == text.Length)
        {
            return new Token(TokenKind.End, start, start);
        }

        if (text[start] == Delimiter[0] && text[start..].StartsWith(Delimiter))
        {
            return new Token(TokenKind.Delimiter, start, start + Delimiter.Length);
        }

        if (EndOfQuoted(text, start) is { } closed)
        {
            return new Token(TokenKind.Quoted, start, closed < 0 ? text.Length : closed);
        }

        var end = start;
        while (end < text.Length && IsInWord(text[end]) && text[end] != Delimiter[0])
        {
            end++;
        }

        return end > start ? new Token(TokenKind.Word, start, end) : new Token(TokenKind.Symbol, start, start + 1);
    }

    private static bool IsInWord(byte next) =>
        char.IsAsciiLetterOrDigit((char)next) || next is (byte)'_' or (byte)'$' or >= 0x80;

    private static int OrEnd(ReadOnlySpan<byte> text, int at, int index) => index < 0 ? text.Length : at + index;

    private static int After(ReadOnlySpan<byte> closer, ReadOnlySpan<byte> text, int at)
    {
        var index = text[at..].IndexOf(closer);
        return index < 0 ? text.Length : at + index + closer.Length;
    }

    private static int? AfterDollarQuoted(ReadOnlySpan<byte> text, int open)
    {
        var end = open + 1;
        while (end < text.Length && text[end] != '$' && IsInWord(text[end]))
        {
            end++;
        }

        return text[end..].StartsWith((byte)'$') ? After(text[open..(end + 1)], text, end + 1) : null;
    }

    private int? EndOfQuoted(ReadOnlySpan<byte> text, int start) => text[start..] switch
    {
        [(byte)'\'', ..] => AfterQuoted(text, start, HasBackslashes),
        [(byte)'"', ..] => AfterQuoted(text, start, HasBackslashes && Engine == Engine.MySql),
        [(byte)'`', ..] when Engine != Engine.Postgres => AfterQuoted(text, start, hasBackslashes: false),
        [(byte)'E' or (byte)'e', (byte)'\'', ..] => AfterQuoted(text, start + 1, hasBackslashes: true),
        [(byte)'X' or (byte)'x', (byte)'\'', ..] => AfterQuoted(text, start + 1, hasBackslashes: false),
        [(byte)'[', ..] when Engine == Engine.Sqlite => After("]"u8, text, start),
        [(byte)'$', ..] when Engine == Engine.Postgres => AfterDollarQuoted(text, start),
        _ => null,
    };

    private int AfterGap(ReadOnlySpan<byte> text, int at)
    {
        while (at < text.Length)
        {
            var next = Spaces.Contains(text[at]) ? at + 1 : AfterComment(text, at);
            if (next == at)
            {
                break;
            }

            at = next;
        }

        return at;
    }

    /// <summary>Of a comment that MySQL runs, only the marks around it are passed.</summary>
    private int AfterComment(ReadOnlySpan<byte> text, int at)
    {
        var isMySql = Engine == Engine.MySql;
        return text[at..] switch
        {
            [(byte)'-', (byte)'-', > (byte)' ' and not (byte)'-', ..] when isMySql => at,
            [(byte)'-', (byte)'-', ..] => EndOfLine(text, at),
            [(byte)'#', ..] when isMySql => EndOfLine(text, at),
            [(byte)'/', (byte)'*', (byte)'!', ..] when isMySql => AfterVersion(text, at + 3),
            [(byte)'/', (byte)'*', (byte)'M', (byte)'!', ..] when isMySql => AfterVersion(text, at + 4),
            [(byte)'/', (byte)'*', ..] => After("*/"u8, text, at + 2),
            [(byte)'*', (byte)'/', ..] when isMySql => at + 2,
            _ => at,
        };

        static int AfterVersion(ReadOnlySpan<byte> text, int at) =>
            OrEnd(text, at, text[at..].IndexOfAnyExceptInRange((byte)'0', (byte)'9'));
    }
}
