using System.Text;
using Unembed.Text;

namespace Unembed.Verification.Dumps;

/// <summary>A cursor over the tokens of one statement, or of one cell.</summary>
internal sealed class DumpStatement(ReadOnlyMemory<byte> text, DumpSession session)
{
    public DumpSession Session => session;

    /// <summary>The token that comes next. Setting it goes back to one.</summary>
    public Token Token { get; set; } = session.Tokens.Next(text.Span, 0);

    public ReadOnlySpan<byte> Text => text.Span[Token.Start..Token.End];

    public bool IsOver => Token.Kind is TokenKind.End or TokenKind.Delimiter;

    /// <summary>Whether an item of a list goes on.</summary>
    public bool IsInItem => !IsOver && !IsAny(", )");

    /// <summary>Whether a token is one of some words, which spaces divide.</summary>
    public static bool IsAny(ReadOnlySpan<byte> token, ReadOnlySpan<char> words)
    {
        foreach (var word in words.Split(' '))
        {
            if (Ascii.EqualsIgnoreCase(token, words[word]))
            {
                return true;
            }
        }

        return false;
    }

    public bool IsAny(string words) => IsAny(Text, words);

    public void Next() => Token = session.Tokens.Next(text.Span, Token.End);

    /// <summary>Takes all of some words, or nothing.</summary>
    public bool Take(ReadOnlySpan<char> words)
    {
        var first = Token;
        foreach (var word in words.Split(' '))
        {
            if (!Ascii.EqualsIgnoreCase(Text, words[word]))
            {
                Token = first;
                return false;
            }

            Next();
        }

        return true;
    }

    public void SkipAny(string words)
    {
        while (IsAny(words))
        {
            Next();
        }
    }

    /// <summary>Passes a token, or a bracket with all that it holds.</summary>
    public void SkipTerm()
    {
        var depth = 0;
        do
        {
            depth += Text is [(byte)'('] ? 1 : 0;
            depth -= Text is [(byte)')'] ? 1 : 0;
            Next();
        }
        while (depth > 0 && !IsOver);
    }

    /// <summary>Passes terms up to one of some words, or to the item's end.</summary>
    public void SkipTo(string words)
    {
        while (IsInItem && !IsAny(words))
        {
            SkipTerm();
        }
    }

    public string? TakeName() => TakeNameBytes() is { } name ? Charsets.NameOf(name, session.Charset) : null;

    public TableId? TakeTable()
    {
        byte[]? schema = null;
        var table = TakeNameBytes();
        while (table is not null && Take("."))
        {
            schema = table;
            table = TakeNameBytes();
        }

        if (table is null)
        {
            return null;
        }

        var schemaName = schema is null ? session.Schema : Charsets.NameOf(schema, session.Charset);
        return new TableId(session.Database, schemaName, Charsets.NameOf(table, session.Charset))
        {
            Written = ((ReadOnlySpan<byte>)table).ToName(),
        };
    }

    /// <summary>Takes a list in brackets, and gives the name that each item starts with.</summary>
    public string[] TakeNames()
    {
        var names = new List<string>();
        for (var goesOn = Take("("); goesOn; goesOn = Take(","))
        {
            names.Add(TakeName() ?? "");
            SkipTo(",");
        }

        return names.Count > 0 && Take(")") ? [.. names] : [];
    }

    private byte[]? TakeNameBytes()
    {
        var name = (Token.Kind, Text.Length) switch
        {
            (TokenKind.Word, _) when session.Engine == Engine.Postgres => InLowerCase(Text),
            (TokenKind.Word, _) => Text.ToArray(),
            (TokenKind.Quoted, > 1) => SqlStrings.Doubled(Text[1..^1], Text[^1]),
            _ => null,
        };
        if (name is not null)
        {
            Next();
        }

        return name;
    }

    private static byte[] InLowerCase(ReadOnlySpan<byte> word) =>
        Array.ConvertAll(word.ToArray(), next => char.IsAsciiLetterUpper((char)next) ? (byte)(next | 0x20) : next);
}
