using System.Text;
using System.Text.Unicode;
using Unembed.Layers;
using Unembed.Layers.Json;
using Unembed.Layers.Php;
using Unembed.Text;

namespace Unembed.Containers.Tables;

/// <summary>Says how each cell of a table is spelled.</summary>
internal sealed class CellEscapings(TableLayout table)
{
    private const byte Quote = (byte)'"';

    /// <summary>What <c>mysql --batch</c> and PostgreSQL's COPY write.</summary>
    private static readonly BackslashEscaping Tabular = new("0bfnrtvZ", "\\\t\n");
    private static readonly BackslashEscaping QuotedWithBackslashes = new("0nrtZ", "\\\"");
    private static readonly KeptBackslashes PhpQuoted = new();
    private static readonly DoubledQuotes Quoted = new('"');

    private static readonly Finding UnknownEscapes = new(
        "unknown-escapes",
        "The table does not show whether its backslashes are escapes, as those of COPY are, and the cell's new text "
            + "is spelled differently if they are. It was left. Export the table as CSV.",
        Path: null,
        Line: 1);

    private readonly Bare bare = new(table.Delimiter);

    /// <summary>Whether the backslashes of a bare cell cannot be escapes.</summary>
    public static bool RulesOutEscapes(ReadOnlySpan<byte> cell)
    {
        if (!cell.Contains((byte)'\\') || cell.SequenceEqual(@"\N"u8) || cell.SequenceEqual(@"\."u8))
        {
            return false;
        }

        return !Tabular.AccountsFor(cell, "\\") || (Parses(cell) && !ParsesUnescaped(cell));
    }

    /// <summary>Whether a bare cell has a backslash that is best read as an escape.</summary>
    public static bool ShowsEscapes(ReadOnlySpan<byte> cell) =>
        cell.Contains((byte)'\\') && !RulesOutEscapes(cell) && (!HasOnlyPaths(cell) || ParsesUnescaped(cell));

    /// <summary>A row that is all ASCII says nothing of the file's encoding, so it must stay all ASCII.</summary>
    public Encoding EncodingOf(ReadOnlySpan<byte> row) =>
        Utf8.IsValid(row) && (table.IsUnicode || !Ascii.IsValid(row)) ? Encoding.UTF8 : Encoding.ASCII;

    public Escaping Of(ReadOnlySpan<byte> raw, bool isQuoted, bool hasBackslashes)
    {
        if (isQuoted && !hasBackslashes)
        {
            return Quoted;
        }

        if (isQuoted)
        {
            return DoublesQuotes(raw) ? PhpQuoted : QuotedWithBackslashes;
        }

        var isEscaped = raw.Contains((byte)'\\')
            ? hasBackslashes || (table.MayEscapeCells && ShowsEscapes(raw))
            : table.ShowsEscapes;
        return isEscaped ? Tabular : bare;
    }

    /// <summary>
    /// Marks a bare cell whose table may be escaped though nothing shows it. Only an edit that means the same in
    /// both readings is made there.
    /// </summary>
    public Part Guard(Part cell, ReadOnlySpan<byte> raw, bool hasBackslashes)
    {
        if (cell.Escaping != bare || !(table.MayEscapeCells || hasBackslashes) || RulesOutEscapes(raw))
        {
            return cell;
        }

        var escaping = table.Delimiter == '\t' ? NeverQuoted.Instance : cell.Escaping;
        return cell with { Escaping = escaping, HasNoBackslashToAdd = true, Veto = RefuseBackslash };
    }

    private static Finding? RefuseBackslash(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
    {
        var added = edits.Sum(edit =>
            edit.Replacement.Span.Count((byte)'\\') - raw.Span[edit.Start..edit.End].Count((byte)'\\'));
        return added > 0 ? UnknownEscapes : null;
    }

    private static bool DoublesQuotes(ReadOnlySpan<byte> cell)
    {
        var position = cell.SkipUntil(0, Quote, (byte)'\\');
        while (cell.At(position) == '\\')
        {
            position = cell.SkipUntil(Math.Min(position + 2, cell.Length), Quote, (byte)'\\');
        }

        return position < cell.Length;
    }

    /// <summary>Whether every backslash is in a word such as <c>C:\new</c>.</summary>
    private static bool HasOnlyPaths(ReadOnlySpan<byte> cell)
    {
        for (var index = cell.IndexOf((byte)'\\'); index >= 0; index = cell.IndexOf((byte)'\\'))
        {
            var followsDrive = cell[..index] is [.. var before, var drive, (byte)':']
                && char.IsAsciiLetter((char)drive)
                && !char.IsAsciiLetter((char)before.At(before.Length - 1));
            var word = cell[index..].IndexOfAny(" \"'<>"u8);
            if (!followsDrive || cell.At(index + 1) == '\\')
            {
                return false;
            }

            cell = word < 0 ? [] : cell[(index + word)..];
        }

        return true;
    }

    private static bool ParsesUnescaped(ReadOnlySpan<byte> cell)
    {
        using var text = new RentedBytes(cell.Length);
        return Parses(text.Memory.Span[..Tabular.Decode(cell, text.Memory.Span)]);
    }

    private static bool Parses(ReadOnlySpan<byte> text)
    {
        try
        {
            return (JsonLayer.Instance.TryOpen(text, None) ?? PhpLayer.Instance.TryOpen(text, None)) is not null;
        }
        catch (LimitExceededException)
        {
            return false;
        }

        static bool None(ReadOnlySpan<byte> raw, Escaping escaping) => false;
    }

    /// <summary>PHP's <c>fputcsv</c> doubles a quote unless a backslash precedes it, and then means both.</summary>
    private sealed class KeptBackslashes() : Escaping("\"\\")
    {
        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
        {
            var length = Math.Min(raw.Length, 2);
            raw[..length].CopyTo(text);
            return (length, raw[0] == Quote ? 1 : length);
        }

        public override ReadOnlySpan<byte> Spell(byte character) => Quoted.Spell(character);
    }

    /// <summary>
    /// A cell between tabs that must gain neither quotes nor escapes. What would need them comes only from a policy
    /// that has resolved a character reference, so it is written as one again.
    /// </summary>
    private sealed class NeverQuoted : Escaping.Verbatim
    {
        public static NeverQuoted Instance { get; } = new();

        public override ReadOnlySpan<byte> Spell(byte character) => (char)character switch
        {
            '\t' => "&#9;"u8,
            '\n' => "&#10;"u8,
            '\r' => "&#13;"u8,
            _ => [],
        };

        public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
        {
            var text = Splice.ToArray(raw, edits);
            var start = text.Length - text.AsSpan().TrimStart((byte)' ').Length;
            if (!text.AsSpan(start).StartsWith(Quote) || raw.Span.TrimStart((byte)' ').StartsWith(Quote))
            {
                return edits;
            }

            byte[] cell = [.. text[..start], .. "&quot;"u8, .. text[(start + 1)..]];
            return [new Edit(0, raw.Length, cell)];
        }
    }

    /// <summary>A cell without quotes, which gains them if its new text needs them.</summary>
    private sealed class Bare(char delimiter) : Escaping.Verbatim
    {
        public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
        {
            var text = Splice.ToArray(raw, edits);
            if (!NeedsQuotes(raw.Span, text))
            {
                return edits;
            }

            byte[] cell = [Quote, .. text.SelectMany(next => Enumerable.Repeat(next, next == Quote ? 2 : 1)), Quote];
            return [new Edit(0, raw.Length, cell)];
        }

        /// <summary>
        /// Quotes may stand in a bare cell where tabs separate cells, or where its writer has left some there.
        /// </summary>
        /// <remarks>An emptied cell needs them too, or databases would read it as NULL.</remarks>
        private bool NeedsQuotes(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
            (after.IsEmpty && delimiter != '\t')
            || after.Contains((byte)delimiter)
            || after.Count((byte)'\n') > before.Count((byte)'\n')
            || after.Count((byte)'\r') > before.Count((byte)'\r')
            || (after.TrimStart((byte)' ').StartsWith(Quote) && !before.TrimStart((byte)' ').StartsWith(Quote))
            || (after.Contains(Quote) && !before.Contains(Quote) && delimiter != '\t');
    }
}
