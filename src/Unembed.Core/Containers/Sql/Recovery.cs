using Unembed.Containers.Streams;
using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>Finds where reading can go on after a statement that cannot be read.</summary>
/// <remarks>
/// Where its quotes are in order, they tell its end. Otherwise the next line that begins a statement is a guess, since
/// a string can quote one. From then on only a string in single quotes is sure to be a value: within another such
/// string its quotes would be escaped. Within a string of another kind they would not, so where one may have opened,
/// reading does not go on at all.
/// </remarks>
internal sealed class Recovery(ExportWindow window)
{
    private const int FirstLook = 64 * 1024;

    /// <summary>Whether what has been read since some damage may be the text of a string.</summary>
    public bool HasGuessed { get; private set; }

    /// <summary>Passes the statement, and gives its last line.</summary>
    /// <param name="state">Where the damage was met.</param>
    /// <param name="start">Where it begins. Of a long row, some has been passed already.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public async ValueTask<long> PassAsync(DumpState state, ExportPosition start, CancellationToken cancellation)
    {
        var (syntax, isAmongRows) = (state.Session.Syntax, state.Place != DumpPlace.BetweenStatements);
        var isLost = window.Position != start;
        for (var size = FirstLook; size <= Statements.MaxBytes && !HasGuessed && !isLost; size *= 4)
        {
            if (Measure((await PeekAsync(size, cancellation)).Span, syntax, isAmongRows) is { } length)
            {
                window.Pass(length);
                return window.Position.Line;
            }
        }

        HasGuessed = true;
        var lastLine = start.Line;
        var text = await PeekAsync(Statements.MaxBytes, cancellation);
        do
        {
            var end = text.Span.IndexOf(window.NewLine);
            var line = end < 0 ? text : text[..(end + 1)];
            lastLine = line.Span is [] or [(byte)'\r' or (byte)'\n', ..] ? lastLine : window.Position.Line;
            isLost |= end < 0 || MayOpenOtherString(line.Span, syntax.Dialect);
            window.Pass(line.Length);
            text = await PeekAsync(Statements.MaxBytes, cancellation);
        }
        while (!text.IsEmpty && (isLost || !Statements.BeginsLine(text.Span)));

        return lastLine;
    }

    /// <summary>The statement's length; <see langword="null"/> where a quote in it may be a stray one.</summary>
    private static int? Measure(ReadOnlySpan<byte> text, SqlSyntax syntax, bool isAmongRows)
    {
        var depth = 0;
        for (var tokens = SqlLexer.Over(text, syntax); tokens.Kind != SqlToken.End && !MayBeStray(tokens, text);)
        {
            var (end, isDelimiter) = (tokens.End, tokens.Kind == SqlToken.Delimiter);
            depth += tokens.Is("("u8) ? 1 : tokens.Is(")"u8) ? -1 : 0;
            tokens.Next();
            var lineStart = text[end..tokens.Start].LastIndexOfAny("\r\n"u8) + 1;
            var isBeforeStatement = lineStart > 0 && Statements.BeginsLine(text[(end + lineStart)..]);
            if (isBeforeStatement || (isDelimiter && tokens.Kind == SqlToken.End))
            {
                // A warning that was written into the dump has no delimiter.
                return depth == 0 && (isDelimiter || !isAmongRows) ? end : null;
            }
        }

        return null;
    }

    private static bool MayBeStray(SqlLexer tokens, ReadOnlySpan<byte> text)
    {
        var isText = tokens.Kind == SqlToken.String || tokens.Token.ContainsAny("\r\n"u8);
        return tokens.Kind == SqlToken.Unclosed
            || (isText && !SqlLexer.MayFollowString(text[tokens.End..]))
            || (tokens.Syntax.Dialect == SqlDialect.Unknown && tokens.Token.IndexOf(@"\'"u8) >= 0);
    }

    /// <summary>Whether a double quote, or PostgreSQL's dollar quote, stands where a value can begin.</summary>
    private static bool MayOpenOtherString(ReadOnlySpan<byte> line, SqlDialect dialect)
    {
        var marks = dialect switch { SqlDialect.Postgres => "$"u8, SqlDialect.Unknown => "$\""u8, _ => "\""u8 };
        for (int at = 0, next; (next = line[at..].IndexOfAny(marks)) >= 0; at += next + 1)
        {
            if (line[..(at + next)].TrimEnd(" \t"u8) is [] or [.., (byte)'(' or (byte)','])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The same text, however much more has been read.</summary>
    private async ValueTask<ReadOnlyMemory<byte>> PeekAsync(int size, CancellationToken cancellation) =>
        await window.HoldAsync(size, cancellation) ? window.Unread[..size] : window.Unread;
}
