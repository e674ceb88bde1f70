using System.Buffers;
using System.Buffers.Text;
using Unembed.Layers;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <param name="Kind">How the value is written.</param>
/// <param name="Range">Its place in the row, without its quotes.</param>
/// <param name="Escaping">How it is spelled there.</param>
internal readonly record struct SqlCell(CellKind Kind, Range Range, Escaping Escaping)
{
    /// <summary>Whether it is marked as bytes, as by <c>_binary</c>.</summary>
    public bool IsBinary { get; init; }

    /// <summary>In PostgreSQL, how it is spelled if its column is a <c>bytea</c>.</summary>
    public ByteaEscaping? AsBytea { get; init; }

    public bool IsString => Kind is CellKind.Text or CellKind.Hex;
}

/// <summary>Finds the cells of a row that has been framed.</summary>
internal static class CellParser
{
    /// <summary>
    /// Far more columns than any database allows. It bounds what a row of nothing but commas can cost.
    /// </summary>
    private const int MaxCells = 40_000;

    private const int MaxWrappers = 2;

    private static readonly DoubledQuotes SingleQuoted = new('\'');
    private static readonly DoubledQuotes DoubleQuoted = new('"');
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("+-.0123456789Ee"u8);
    private static readonly SqlCell Expression = new(CellKind.Expression, 0..0, Escaping.None);

    public static void ParseCopy(ReadOnlySpan<byte> line, List<SqlCell> cells)
    {
        line = line.TrimEnd("\r\n"u8);
        for (var start = 0; start <= line.Length && cells.Count < MaxCells;)
        {
            var end = line.SkipUntil(start, (byte)'\t', (byte)'\t');
            while (end < line.Length && SqlLexer.EndsInEscape(line[start..end]))
            {
                end = line.SkipUntil(end + 1, (byte)'\t', (byte)'\t');
            }

            var cell = new SqlCell(CellKind.Text, start..end, PostgresEscaping.Copy) { AsBytea = ByteaEscaping.InCopy };
            cells.Add(line[start..end].SequenceEqual(@"\N"u8) ? Expression : WithHex(cell, line));
            start = end + 1;
        }
    }

    public static void ParseInsert(ReadOnlySpan<byte> row, SqlSyntax syntax, List<SqlCell> cells)
    {
        var tokens = SqlLexer.Over(row, syntax);
        do
        {
            tokens.Next();
            var ahead = tokens;
            var literal = TakeLiteral(ref ahead, row, MaxWrappers);
            var isAll = literal is not null && ahead.IsAny(", )"u8);
            cells.Add(isAll ? literal!.Value : Expression);
            tokens = isAll ? ahead : tokens;
            tokens.SkipItem();
        }
        while (tokens.Is(","u8) && cells.Count < MaxCells);
    }

    private static SqlCell WithHex(SqlCell cell, ReadOnlySpan<byte> row)
    {
        var prefix = cell.AsBytea?.HexPrefixOf(row[cell.Range]) ?? 0;
        return prefix == 0 ? cell : Hex((cell.Range.Start.Value + prefix)..cell.Range.End, row) ?? cell;
    }

    private static SqlCell? Hex(Range digits, ReadOnlySpan<byte> row) =>
        Digits.AreBytes(row[digits])
            ? new SqlCell(CellKind.Hex, digits, HexEscaping.Instance) { IsBinary = true }
            : null;

    private static SqlCell? TakeLiteral(ref SqlLexer tokens, ReadOnlySpan<byte> row, int wrappers)
    {
        if (tokens.Token.StartsWith((byte)'_') || tokens.IsAny("N BINARY"u8))
        {
            var isBinary = tokens.IsAny("_binary BINARY"u8);
            tokens.Next();
            return TakePlain(ref tokens, row) is { } marked
                ? marked with { IsBinary = marked.IsBinary || isBinary }
                : null;
        }

        var call = tokens;
        call.Next();
        return tokens.Kind == SqlToken.Word && call.Is("("u8) && wrappers > 0
            ? TakeCall(ref tokens, row, wrappers - 1)
            : TakePlain(ref tokens, row);
    }

    private static SqlCell? TakePlain(ref SqlLexer tokens, ReadOnlySpan<byte> row)
    {
        var (isHex, hasEscapes) = (tokens.Take("X"u8), tokens.Take("E"u8) || tokens.Syntax.HasBackslashEscapes);
        var (start, end, kind) = (tokens.Start, tokens.End, tokens.Kind);
        if (kind != SqlToken.String && !row[start..].StartsWith("0x"u8))
        {
            return TakeNumber(ref tokens, row);
        }

        tokens.Next();
        var inner = (start + 1)..(end - 1);
        var cell = kind != SqlToken.String ? Hex((start + 2)..end, row)
            : isHex ? Hex(inner, row)
            : WithHex(Text(inner, row[start], hasEscapes, tokens.Syntax.Dialect), row);
        if (tokens.Take(": :"u8))
        {
            // A type can be several words, with a length or brackets.
            while (tokens.Kind is SqlToken.Word or SqlToken.QuotedName || tokens.IsAny(". ( ["u8))
            {
                tokens.SkipTerm();
            }
        }

        return cell;
    }

    private static SqlCell Text(Range inner, byte quote, bool escapes, SqlDialect dialect) => (dialect, escapes) switch
    {
        (SqlDialect.Postgres, true) =>
            new(CellKind.Text, inner, PostgresEscaping.String) { AsBytea = ByteaEscaping.InEscapedString },
        (SqlDialect.Postgres, false) => new(CellKind.Text, inner, SingleQuoted) { AsBytea = ByteaEscaping.InString },
        (SqlDialect.MySql, true) =>
            new(CellKind.Text, inner, quote == '"' ? MySqlEscaping.DoubleQuoted : MySqlEscaping.SingleQuoted),
        _ => new(CellKind.Text, inner, quote == '"' ? DoubleQuoted : SingleQuoted),
    };

    private static SqlCell? TakeNumber(ref SqlLexer tokens, ReadOnlySpan<byte> row)
    {
        var (start, isTruth) = (tokens.Start, tokens.IsAny("true false"u8));
        var end = isTruth ? tokens.End : row.SkipAll(start, NumberBytes);
        while (tokens.IsInStatement && tokens.End <= end)
        {
            tokens.Next();
        }

        var isNumber = isTruth
            || (Utf8Parser.TryParse(row[start..end], out double _, out var read) && read == end - start);
        return isNumber ? new SqlCell(CellKind.Number, start..end, Escaping.None) : null;
    }

    /// <summary>Takes the functions in which dumps wrap a string.</summary>
    private static SqlCell? TakeCall(ref SqlLexer tokens, ReadOnlySpan<byte> row, int wrappers)
    {
        var function = tokens;
        tokens.Next();
        tokens.Next();
        if (TakeLiteral(ref tokens, row, wrappers) is not { IsString: true } inner)
        {
            return null;
        }

        SqlCell? cell = null;
        if (function.IsAny("CONVERT CAST"u8) && tokens.IsAny("USING AS"u8))
        {
            tokens.SkipItem();
            cell = inner;
        }
        else if (function.Is("unistr"u8) && inner.Escaping == SingleQuoted)
        {
            cell = new SqlCell(CellKind.Text, inner.Range, UnistrEscaping.Instance);
        }
        else if (function.Is("unhex"u8) && inner.Kind == CellKind.Text)
        {
            cell = Hex(inner.Range, row);
        }
        else if (function.Is("replace"u8) && TakeReplacement(ref tokens) is { } replacement)
        {
            var earlier = inner.Escaping == SingleQuoted ? [] : (inner.Escaping as ReplaceEscaping)?.Replacements;
            cell = earlier is null
                ? null
                : new SqlCell(CellKind.Text, inner.Range, new ReplaceEscaping([.. earlier, replacement]));
        }

        return tokens.Take(")"u8) ? cell : null;
    }

    /// <summary>Takes <c>, '\n', char(10)</c>.</summary>
    private static (byte[] Marker, byte Character)? TakeReplacement(ref SqlLexer tokens)
    {
        if (!tokens.Take(","u8) || tokens.Token is not [(byte)'\'', .. var marker, (byte)'\'']
            || marker.IndexOfAny(@"\("u8) != 0 || marker.Contains((byte)'\''))
        {
            return null;
        }

        tokens.Next();
        return tokens.Take(", char ( 10 )"u8) ? (marker.ToArray(), (byte)'\n')
            : tokens.Take(", char ( 13 )"u8) ? (marker.ToArray(), (byte)'\r')
            : null;
    }
}
