using System.Runtime.CompilerServices;
using Unembed.Layers;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Takes one row of an <c>INSERT</c>, from its bracket to the one that closes it.</summary>
/// <remarks>
/// Within a string it searches for the quote alone, and looks back for backslashes only there: serialized values have
/// one every few bytes. A lost quote soon puts prose where code should be, and ends the scan as a fault.
/// </remarks>
internal sealed class RowScanner : RecordScanner
{
    private const byte Backslash = (byte)'\\';

    private SqlSyntax syntax = SqlSyntax.Of(SqlDialect.Unknown);
    private int depth;
    private byte previous;

    /// <summary>The quote of the string that is open, or 0.</summary>
    private byte quote;
    private bool hasEscapes;

    /// <summary>Whether the last piece ended in a backslash that escapes the next byte.</summary>
    private bool isEscaping;

    /// <summary>Whether the scan came to the closing bracket.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>Whether a value may be in hex, where a search of the row's bytes would find nothing.</summary>
    public bool MayHaveHex { get; private set; }

    /// <summary>
    /// Whether it met <c>\'</c>, which ends a string in some dialects only, and the dialect is unknown.
    /// </summary>
    public bool IsAmbiguous { get; private set; }

    public RowScanner Start(SqlSyntax syntax)
    {
        Restart();
        (this.syntax, depth, previous, quote, isEscaping) = (syntax, 0, 0, 0, false);
        (IsWhole, MayHaveHex, IsAmbiguous) = (false, false, false);
        return this;
    }

    [MethodImpl(Hot.Loop)]
    protected override int Scan(ReadOnlySpan<byte> text)
    {
        var position = 0;
        while (position < text.Length && !IsDone)
        {
            position = quote == 0 ? ScanCode(text, position) : ScanString(text, position);
        }

        return position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ScanString(ReadOnlySpan<byte> text, int start)
    {
        var found = text[start..].IndexOf(quote);
        var run = found < 0 ? text[start..] : text.Slice(start, found);
        var carriesOver = isEscaping && !run.ContainsAnyExcept(Backslash);
        var isEscaped = hasEscapes && SqlLexer.EndsInEscape(run) != carriesOver;
        isEscaping = found < 0 && isEscaped;
        if (found < 0)
        {
            return text.Length;
        }

        IsDone = IsAmbiguous = isEscaped && syntax.Dialect == SqlDialect.Unknown;
        (previous, quote) = (quote, isEscaped ? quote : (byte)0);
        return start + found + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ScanCode(ReadOnlySpan<byte> text, int position)
    {
        while (position < text.Length && quote == 0 && !IsDone)
        {
            var next = text[position++];
            var followsString = previous is (byte)'\'' or (byte)'"';
            switch ((char)next)
            {
                case >= '0' and <= '9' when !followsString:
                case ',' or ' ' or '\t' or '\r' or '\n' or ':' or '|' or ']':
                    break;
                case '\'' or '"':
                    hasEscapes = previous == next ? hasEscapes : OpensWithEscapes(next);
                    quote = next;
                    break;
                case ')':
                    IsDone = IsWhole = --depth == 0;
                    break;
                case '(' when !followsString:
                    depth++;
                    break;
                case 'x' or 'X' when !followsString:
                    (MayHaveHex, position) = (true, text.SkipAll(position, HexEscaping.Digits));
                    break;
                default:
                    IsDone = followsString || !IsCode((char)next);
                    break;
            }

            previous = text[position - 1];
        }

        return position;
    }

    private bool OpensWithEscapes(byte mark) => syntax.Dialect switch
    {
        SqlDialect.Postgres => mark == '\'' && (syntax.HasBackslashEscapes || previous is (byte)'E' or (byte)'e'),
        SqlDialect.Unknown => true,
        _ => syntax.HasBackslashEscapes,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsCode(char next) =>
        char.IsAsciiLetterOrDigit(next) || next is '_' or '.' or '-' or '+' or '[' or '@' or '*' or '/' or '`';
}
