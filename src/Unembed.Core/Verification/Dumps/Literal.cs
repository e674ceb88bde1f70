using System.Globalization;
using System.Text;

namespace Unembed.Verification.Dumps;

internal enum LiteralKind
{
    Text,
    Hex,
    Number,
}

/// <summary>A value in a dump or a script.</summary>
/// <param name="Kind">How it is written.</param>
/// <param name="Bytes">What a string stands for, or a number's digits.</param>
internal sealed record Literal(LiteralKind Kind, byte[] Bytes)
{
    /// <summary>More functions around a string than any dump has.</summary>
    private const int Deepest = 8;

    /// <returns><see langword="null"/> for NULL.</returns>
    public static Literal? InCopy(ReadOnlySpan<byte> cell) =>
        cell.SequenceEqual(@"\N"u8) ? null : new Literal(LiteralKind.Text, SqlStrings.Copy(cell));

    /// <returns><see langword="null"/> for NULL, and for whatever only the database can work out.</returns>
    public static Literal? InRow(ReadOnlyMemory<byte> cell, DumpSession session)
    {
        var tokens = new DumpStatement(cell, session);
        var bare = cell.Span[tokens.Token.Start..].TrimEnd(" \t\r\n"u8);
        var isNumber = bare is [<= (byte)'9', ..]
            && double.TryParse(bare, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        if (isNumber || DumpStatement.IsAny(bare, "true false"))
        {
            return new Literal(LiteralKind.Number, bare.ToArray());
        }

        var literal = TakeString(tokens, depth: 0);
        return tokens.IsOver || tokens.Take(": :") ? literal : null;
    }

    public static Literal? OfHex(ReadOnlySpan<byte> digits) =>
        SqlStrings.Hex(digits) is { } bytes ? new Literal(LiteralKind.Hex, bytes) : null;

    public bool IsSameAs(Literal other) => Kind == other.Kind && Bytes.AsSpan().SequenceEqual(other.Bytes);

    private static Literal? TakeString(DumpStatement tokens, int depth)
    {
        if (tokens.Text.StartsWith((byte)'_') || tokens.IsAny("N BINARY"))
        {
            tokens.Next();
        }

        if (tokens.Token.Kind == TokenKind.Word && !tokens.Text.StartsWith("0x"u8))
        {
            return depth < Deepest ? TakeCall(tokens, depth + 1) : null;
        }

        var literal = Of(tokens.Text, tokens.Session.Tokens);
        tokens.Next();
        return literal;
    }

    private static Literal? Of(ReadOnlySpan<byte> token, DumpTokens rules) => token switch
    {
        [(byte)'0', (byte)'x', .. var digits] => OfHex(digits),
        [(byte)'X' or (byte)'x', (byte)'\'', .. var digits, _] => OfHex(digits),
        [(byte)'E' or (byte)'e', (byte)'\'', .. var text, _] => new(LiteralKind.Text, SqlStrings.Postgres(text)),
        [(byte)'\'' or (byte)'"', .. var text, var quote] => new(LiteralKind.Text, rules switch
        {
            { HasBackslashes: false } => SqlStrings.Doubled(text, quote),
            { Engine: Engine.MySql } => SqlStrings.MySql(text, quote),
            _ => SqlStrings.Postgres(text),
        }),
        _ => null,
    };

    private static Literal? TakeCall(DumpStatement tokens, int depth)
    {
        var function = Encoding.Latin1.GetString(tokens.Text).ToUpperInvariant();
        tokens.Next();
        if (!tokens.Take("(") || TakeString(tokens, depth) is not { } inner)
        {
            return null;
        }

        var result = function switch
        {
            "CONVERT" or "CAST" => inner,
            "UNISTR" => inner with { Bytes = SqlStrings.Unistr(inner.Bytes) },
            "UNHEX" => OfHex(inner.Bytes),
            "REPLACE" => TakeReplacement(tokens, inner, depth),
            _ => null,
        };
        tokens.SkipTo(")");
        return tokens.Take(")") ? result : null;
    }

    private static Literal? TakeReplacement(DumpStatement tokens, Literal text, int depth)
    {
        if (!tokens.Take(",") || TakeString(tokens, depth) is not { } marker || !tokens.Take(", char ("))
        {
            return null;
        }

        var isCode = byte.TryParse(tokens.TakeName(), CultureInfo.InvariantCulture, out var code);
        return isCode && tokens.Take(")")
            ? text with { Bytes = SqlStrings.Replace(text.Bytes, marker.Bytes, code) }
            : null;
    }
}
