using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Verification.Syntaxes;

/// <summary>The literals of a SQL dump, and the cells of its COPY data. It reads no statements.</summary>
/// <param name="isMySql">
/// Whether <c>#</c> starts a comment, and neither double quotes a name nor dollars a string.
/// </param>
/// <param name="backslash">Reads a backslash in an ordinary string, where it is an escape.</param>
internal sealed partial class SqlSyntax(bool isMySql, Unescape? backslash) : Syntax
{
    private const int LongestTag = 64;

    private static readonly SearchValues<byte> Marks = SearchValues.Create("'\"`-#/$x;)\n"u8);
    private static readonly SearchValues<byte> AfterLiterals = SearchValues.Create(",);:|=*/+-]>! \t\r\n"u8);
    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789ABCDEFabcdef"u8);
    private static readonly Unescape Escaped = Escapes.Quoted('\'', Escapes.Backslash);

    private readonly Unescape singleQuoted = Escapes.Quoted('\'', backslash);
    private readonly Unescape doubleQuoted = Escapes.Quoted('"', backslash);

    public override string Noun => "SQL string";

    /// <summary>The ways to read a dump, likeliest first, given its format's name and how it starts.</summary>
    public static Syntax[] Fitting(string format, ReadOnlySpan<byte> head)
    {
        var text = Encoding.Latin1.GetString(head);
        var banner = Banner().Match(text);
        var signed = banner.Groups["mysql"].Success ? "mysql" : banner.Success ? "standard" : null;
        var named = format == "sql" ? signed : format;
        Syntax[] mySql = [new SqlSyntax(true, MySqlBackslash), new SqlSyntax(true, null)];
        Syntax[] standard = [new SqlSyntax(false, null), new SqlSyntax(false, Escapes.Backslash)];
        if (named is not null)
        {
            var dialects = WithSwitch(named == "mysql" ? mySql : standard, text);
            return [.. dialects, .. dialects.Select(Damaged)];
        }

        Syntax[] fitting = (Misquoted(mySql[0], head) - Misquoted(standard[0], head)) switch
        {
            < 0 => [mySql[0]],
            > 0 => [standard[0]],
            _ when text.Contains('`', StringComparison.Ordinal) => [mySql[0], standard[0]],
            _ => [standard[0], mySql[0]],
        };
        return [.. fitting, Damaged(mySql[0]), Damaged(standard[0])];

        static Syntax Damaged(Syntax dialect) => new DamagedDump(dialect, dialect);
    }

    public static bool IsHex(ReadOnlySpan<byte> text) => !text.ContainsAnyExcept(HexDigits);

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        for (var at = 0; ;)
        {
            var index = text[at..].IndexOfAny(Marks);
            if (index < 0)
            {
                return new Piece(text.Length);
            }

            at += index;
            if (PieceAt(text, at) is { } piece)
            {
                return piece;
            }

            at = AfterMark(text, at);
        }
    }

    /// <param name="pair">A dialect, and the same with the other meaning of backslashes.</param>
    /// <param name="head">The dump's start. Once rows have begun, a switch may be only their text.</param>
    private static Syntax[] WithSwitch(Syntax[] pair, string head)
    {
        var mention = SwitchOfEscapes().Match(head);
        if (!mention.Success)
        {
            return [pair[0]];
        }

        return StartOfData().IsMatch(head.AsSpan(0, mention.Index)) ? pair : [pair[1], pair[0]];
    }

    private static int Misquoted(Syntax syntax, ReadOnlySpan<byte> text)
    {
        var count = 0;
        while (!text.IsEmpty)
        {
            var piece = syntax.Read(text);
            count += piece.IsMisquoted ? 1 : 0;
            syntax = piece.Next ?? syntax;
            text = text[piece.Length..];
        }

        return count;
    }

    /// <summary>MySQL drops a backslash that starts no escape, and has no escapes by number.</summary>
    private static void MySqlBackslash(Decoded text)
    {
        if (text.Rest is [_, var letter and not ((byte)'%' or (byte)'_'), ..])
        {
            text.Replace(2, [letter is (byte)'f' or (byte)'v' ? letter : (byte?)Escapes.Meaning(letter) ?? letter]);
        }
        else
        {
            text.Keep(1);
        }
    }

    private static bool IsInName(byte character) => char.IsAsciiLetterOrDigit((char)character) || character == '_';

    private static bool EndsWithWord(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word) =>
        text.Length >= word.Length
        && Ascii.EqualsIgnoreCase(text[^word.Length..], word)
        && (text.Length == word.Length || !IsInName(text[^(word.Length + 1)]));

    /// <summary>A quote that its line does not close is a stray one, and starts no name.</summary>
    private static int AfterName(ReadOnlySpan<byte> text, int open)
    {
        var length = text[(open + 1)..].IndexOfAny(text[open], (byte)'\n');
        if (length < 0)
        {
            return text.Length;
        }

        return text[open + 1 + length] == '\n' ? open + 1 : open + length + 2;
    }

    private static Piece HexNumber(ReadOnlySpan<byte> text, int start)
    {
        var length = text[start..].IndexOfAnyExcept(HexDigits);
        var end = length < 0 ? text.Length : start + length;
        return new Piece(end, new Part(start, end, Decoded.Hex));
    }

    private static Piece? DollarQuoted(ReadOnlySpan<byte> text, int open)
    {
        var start = open + 1;
        while (start < Math.Min(text.Length, open + LongestTag) && IsInName(text[start]))
        {
            start++;
        }

        if (!text[start..].StartsWith((byte)'$'))
        {
            return null;
        }

        var tag = text[open..++start];
        var end = After(tag, text, start);
        return new Piece(end, new Part(start, Math.Max(start, end - tag.Length)));
    }

    /// <summary>
    /// SQLite writes a line end as a marker of its choice, which <c>replace()</c> names after the string.
    /// </summary>
    private static Unescape Replaced(ReadOnlySpan<byte> arguments)
    {
        var call = Replacements().Match(Encoding.Latin1.GetString(arguments[..Math.Min(arguments.Length, Lookahead)]));
        var markers = call.Groups["marker"].Captures.Zip(
            call.Groups["code"].Captures,
            (marker, code) => (Text: Encoding.Latin1.GetBytes(marker.Value), Meaning: code.Value == "10" ? '\n' : '\r'))
            .Append((Text: "''"u8.ToArray(), Meaning: '\''))
            .ToArray();
        var starts = SearchValues.Create([.. markers.Select(marker => marker.Text[0])]);
        return text =>
        {
            for (var index = text.Rest.IndexOfAny(starts); index >= 0; index = text.Rest.IndexOfAny(starts))
            {
                text.Keep(index);
                var found = Array.FindIndex(markers, marker => text.Rest.StartsWith(marker.Text));
                if (found < 0)
                {
                    text.Keep(1);
                }
                else
                {
                    text.Replace(markers[found].Text.Length, markers[found].Meaning);
                }
            }
        };
    }

    [GeneratedRegex(@"\A(, ?'(?<marker>[^']+)', ?char\((?<code>10|13)\)\))+")]
    private static partial Regex Replacements();

    [GeneratedRegex(
        @"^(-- (?<mysql>MySQL dump|MariaDB dump|phpMyAdmin|Adminer \S+ MySQL)"
            + "|-- PostgreSQL database|PRAGMA foreign_keys)",
        RegexOptions.Multiline)]
    private static partial Regex Banner();

    [GeneratedRegex("NO_BACKSLASH_ESCAPES|standard_conforming_strings *= *'?off", RegexOptions.IgnoreCase)]
    private static partial Regex SwitchOfEscapes();

    [GeneratedRegex(@"\b(INSERT|REPLACE|COPY)\s", RegexOptions.IgnoreCase)]
    private static partial Regex StartOfData();

    private Piece? PieceAt(ReadOnlySpan<byte> text, int at) => (char)text[at] switch
    {
        '\'' => Literal(text, at),
        '"' when isMySql => Literal(text, at),
        'x' when EndsWithWord(text[..at], "0"u8) => HexNumber(text, at + 1),
        '$' when !isMySql && (at == 0 || !IsInName(text[at - 1])) => DollarQuoted(text, at),
        ';' when !isMySql && EndsWithWord(text[..at], "FROM stdin"u8) =>
            new Piece(AfterLine(text, at), Next: new CopyData(this)),
        ')' or '\n' when at > LongestGap => new Piece(at + 1),
        _ => null,
    };

    /// <summary>Passes a comment or a quoted name. What MySQL runs of a comment is read like the rest.</summary>
    private int AfterMark(ReadOnlySpan<byte> text, int at) => text[at..] switch
    {
        [(byte)'`' or (byte)'"', ..] => AfterName(text, at),
        [(byte)'-', (byte)'-', > (byte)' ', ..] when isMySql => at + 1,
        [(byte)'-', (byte)'-', ..] => AfterLine(text, at),
        [(byte)'#', ..] when isMySql => AfterLine(text, at),
        [(byte)'/', (byte)'*', (byte)'!', ..] or [(byte)'/', (byte)'*', (byte)'M', (byte)'!', ..] => at + 2,
        [(byte)'/', (byte)'*', ..] => After("*/"u8, text, at + 2),
        _ => at + 1,
    };

    private static int AfterLine(ReadOnlySpan<byte> text, int at)
    {
        var end = text[at..].IndexOfAny("\r\n"u8);
        return end < 0 ? text.Length : at + end + 1;
    }

    private Piece Literal(ReadOnlySpan<byte> text, int open)
    {
        var before = text[..open];
        var isEscapeString = EndsWithWord(before, "E"u8);
        var close = ClosingQuote(text, open, hasBackslashes: backslash is not null || isEscapeString);
        if (close == text.Length)
        {
            return new Piece(text.Length, new Part(open, text.Length));
        }

        var after = text[(close + 1)..];
        if (after is [var next, ..] && !AfterLiterals.Contains(next))
        {
            // A damaged statement has left the quotes out of step. The next line is likely to start outside a string.
            return new Piece(AfterLine(text, open), IsMisquoted: true);
        }

        var unescape = text[open] == '"' ? doubleQuoted
            : EndsWithWord(before, "X"u8) ? Decoded.Hex
            : isEscapeString || EndsWithWord(before, "unistr("u8) ? Escaped
            : backslash is null && EndsWithWord(before, "replace("u8) ? Replaced(after)
            : singleQuoted;
        return new Piece(close + 1, new Part(open + 1, close, unescape));
    }

    private sealed class CopyData(Syntax statements) : Syntax
    {
        public override string Noun => "cell";

        public override Piece Read(ReadOnlySpan<byte> text)
        {
            if (text.StartsWith(@"\."u8))
            {
                return new Piece(2, Next: statements);
            }

            var index = text.IndexOfAny("\t\n"u8);
            var end = index < 0 ? text.Length : index;
            var cell = new Part(0, text[..end].TrimEnd((byte)'\r').Length, Escapes.Copy);
            return new Piece(Math.Min(end + 1, text.Length), cell);
        }
    }
}
