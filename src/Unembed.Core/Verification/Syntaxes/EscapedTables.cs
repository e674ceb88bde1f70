using System.Buffers;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// Tells the tables of COPY, <c>mysql --batch</c> and <c>INTO OUTFILE</c>, whose bare cells are escaped, from those
/// whose backslashes are only text. A cell need not show which it is in, so any other cell may have to.
/// </summary>
internal static class EscapedTables
{
    private static readonly SearchValues<byte> Escaped = SearchValues.Create("\\bfnrtvZ0123,;|\t\r\n"u8);

    /// <summary>Whether some bare cell has an escape, and none has a backslash that cannot be one.</summary>
    public static bool IsEscaped(TextWindow table, TableSyntax syntax)
    {
        table.PassMark();
        var hasEscape = false;
        for (var piece = table.Peek(syntax); piece.Value is { } cell; piece = table.Peek(syntax))
        {
            var text = table.Peek(piece.Length)[cell.Start..cell.End];
            if (text.Span.SequenceEqual(@"\N"u8) || text.Span.SequenceEqual(@"\."u8))
            {
                hasEscape = true;
            }
            else if (!TableSyntax.IsQuoted(cell) && text.Span.Contains((byte)'\\'))
            {
                if (!CanBeEscaped(text))
                {
                    return false;
                }

                hasEscape |= !MayBePath(text.Span);
            }

            table.Pass(piece.Length);
        }

        return hasEscape;
    }

    /// <summary>
    /// Whether an edit has used backslashes in a way that the cell did not. Only then can the two readings disagree
    /// about it.
    /// </summary>
    public static bool HasNewEscape(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
        after.Contains((byte)'\\') && !SpellingsIn(after).IsSubsetOf(SpellingsIn(before));

    private static HashSet<(int Backslashes, byte Next)> SpellingsIn(ReadOnlySpan<byte> text)
    {
        var spellings = new HashSet<(int, byte)>();
        for (var index = text.IndexOf((byte)'\\'); index >= 0; index = text.IndexOf((byte)'\\'))
        {
            var rest = text[index..].TrimStart((byte)'\\');
            spellings.Add((text.Length - index - rest.Length, rest.IsEmpty ? default : rest[0]));
            text = rest;
        }

        return spellings;
    }

    private static bool CanBeEscaped(ReadOnlyMemory<byte> cell)
    {
        var rest = cell.Span;
        for (var index = rest.IndexOf((byte)'\\'); index >= 0; index = rest.IndexOf((byte)'\\'))
        {
            if (index + 1 == rest.Length || !Escaped.Contains(rest[index + 1]))
            {
                return false;
            }

            rest = rest[(index + 2)..];
        }

        if (!Parses(cell))
        {
            return true;
        }

        using var unescaped = Decoded.Of(cell, new Part(0, cell.Length, Escapes.Copy));
        return Parses(unescaped.Text);
    }

    private static bool Parses(ReadOnlyMemory<byte> text) =>
        JsonStrings.IsJson(text.Span) || SerializedValues.In(text.Span, SerializedValues.Counting.Bytes).EndsText;

    /// <summary>Whether the first backslash is single and follows a drive, as in <c>C:\new</c>.</summary>
    private static bool MayBePath(ReadOnlySpan<byte> cell)
    {
        var index = cell.IndexOf((byte)'\\');
        return cell[..index] is [.. var before, var drive, (byte)':']
            && char.IsAsciiLetter((char)drive)
            && (before.IsEmpty || !char.IsAsciiLetter((char)before[^1]))
            && cell[index + 1] != '\\';
    }
}
