using System.Buffers;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Dumps;

internal enum FrameKind
{
    /// <summary>Space, comments, a comma, or a line that cannot be read.</summary>
    Gap,

    /// <summary>A line that the client runs by itself.</summary>
    Command,
    Statement,

    /// <summary>An <c>INSERT</c> up to its first row.</summary>
    Head,
    Row,
    EndOfCopy,
}

/// <summary>Finds the end of what comes next in a dump. Its properties tell of the latest piece that it read.</summary>
internal sealed class DumpFrames : Syntax
{
    private const string Verbs = "INSERT REPLACE COPY CREATE ALTER SET USE DROP LOCK UNLOCK SELECT UPDATE DELETE "
        + "PRAGMA BEGIN START COMMIT END COMMENT GRANT REVOKE DO CALL WITH ANALYZE TRUNCATE ON AS RETURNING";

    private static readonly SearchValues<byte> AfterStrings = SearchValues.Create(",);:|=*/+-]>!.( \t\r\n"u8);

    public override string Noun => "row";

    public required DumpTokens Tokens { get; set; }

    public bool IsInCopy { get; set; }

    public FrameKind Kind { get; private set; }

    /// <summary>Where each cell of a row is.</summary>
    public List<Range> Cells { get; } = [];

    /// <summary>Where the first later line is that starts like a statement which has rows or defines them.</summary>
    public static int? NextStatement(ReadOnlySpan<byte> text)
    {
        for (var at = DumpTokens.EndOfLine(text, 0) + 1; at < text.Length; at = DumpTokens.EndOfLine(text, at) + 1)
        {
            var line = text[at..];
            if (line.StartsWith("INSERT "u8) || line.StartsWith("COPY "u8) || line.StartsWith("CREATE "u8))
            {
                return at;
            }
        }

        return null;
    }

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        Cells.Clear();
        Kind = FrameKind.Gap;
        return new Piece(IsInCopy ? ReadCopyRow(text) : ReadSql(text));
    }

    private static int RestOfLine(ReadOnlySpan<byte> text, int at) => Math.Max(1, DumpTokens.EndOfLine(text, at));

    /// <summary>Whether a string ends where none can, which shows that a quote was left open.</summary>
    private static bool IsStray(ReadOnlySpan<byte> text, Token token) =>
        token.Kind == TokenKind.Quoted && token.End < text.Length && !AfterStrings.Contains(text[token.End]);

    private int ReadSql(ReadOnlySpan<byte> text)
    {
        var first = Tokens.Next(text, 0);
        if (first.Start > 0)
        {
            return first.Start;
        }

        var word = text[..first.End];
        if (word is [(byte)'('])
        {
            return ReadRow(text);
        }

        if (word is [(byte)','] || first.Kind == TokenKind.Delimiter)
        {
            return first.End;
        }

        if (DumpStatement.IsAny(word, Verbs))
        {
            return ReadStatement(text, first);
        }

        Kind = DumpStatement.IsAny(word, @"\ DELIMITER") ? FrameKind.Command : FrameKind.Gap;
        return RestOfLine(text, 0);
    }

    private int ReadStatement(ReadOnlySpan<byte> text, Token first)
    {
        var isInsert = DumpStatement.IsAny(text[..first.End], "INSERT REPLACE");
        for (var token = first; token.Kind != TokenKind.End;)
        {
            var written = text[token.Start..token.End];
            if (token.Kind == TokenKind.Delimiter)
            {
                Kind = FrameKind.Statement;
                return token.End;
            }

            if (IsStray(text, token) && NextStatement(written) is not null)
            {
                return RestOfLine(text, token.Start);
            }

            token = Tokens.Next(text, token.End);
            if (isInsert && text[token.Start..].StartsWith((byte)'(') && DumpStatement.IsAny(written, "VALUES VALUE"))
            {
                Kind = FrameKind.Head;
                return token.Start;
            }
        }

        return text.Length;
    }

    private int ReadRow(ReadOnlySpan<byte> text)
    {
        var depth = 1;
        var start = 1;
        for (var token = Tokens.Next(text, 1); token.Kind != TokenKind.End; token = Tokens.Next(text, token.End))
        {
            if (token.Kind == TokenKind.Delimiter || IsStray(text, token))
            {
                return NextStatement(text[..token.Start]) ?? RestOfLine(text, token.Start);
            }

            var symbol = token.Kind == TokenKind.Symbol ? (char)text[token.Start] : ' ';
            if (depth == 1 && symbol is ',' or ')')
            {
                Cells.Add(start..token.Start);
                start = token.End;
            }

            depth += symbol is '(' or '[' ? 1 : 0;
            depth -= symbol is ')' or ']' ? 1 : 0;
            if (depth == 0)
            {
                Kind = FrameKind.Row;
                return token.End;
            }
        }

        return text.Length;
    }

    private int ReadCopyRow(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith(@"\."u8))
        {
            Kind = FrameKind.EndOfCopy;
            return 2;
        }

        Kind = FrameKind.Row;
        var start = 0;
        for (var at = 0; ; at++)
        {
            var index = text[at..].IndexOfAny("\t\n"u8);
            at = index < 0 ? text.Length : at + index;
            var backslashes = at - start - text[start..at].TrimEnd((byte)'\\').Length;
            if (index >= 0 && backslashes % 2 == 1)
            {
                continue;
            }

            if (index < 0 || text[at] == '\n')
            {
                Cells.Add(start..(start + text[start..at].TrimEnd((byte)'\r').Length));
                return Math.Min(at + 1, text.Length);
            }

            Cells.Add(start..at);
            start = at + 1;
        }
    }
}
