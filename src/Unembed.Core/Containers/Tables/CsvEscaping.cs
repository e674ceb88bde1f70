using System.Text;
using System.Text.Unicode;
using Unembed.Exports.Records;

namespace Unembed.Containers.Tables;

/// <summary>How a cell is spelled: in quotes, with the quotes within it doubled, or bare.</summary>
internal sealed class CsvEscaping(TableLayout table, bool isQuoted) : Escaping
{
    private const byte Quote = (byte)'"';

    protected override byte Marker => Quote;

    public override bool IsEscaped(ReadOnlySpan<byte> raw) => isQuoted && base.IsEscaped(raw);

    /// <summary>A cell that is all ASCII says nothing of the file's encoding, so it must stay all ASCII.</summary>
    public override Encoding EncodingOf(ReadOnlySpan<byte> raw) =>
        Utf8.IsValid(raw) && (table.IsUnicode || !Ascii.IsValid(raw)) ? Encoding.UTF8 : Encoding.ASCII;

    public override void Translate(ReadOnlyMemory<byte> record, Range value, IReadOnlyList<Edit> edits, List<Edit> recordEdits)
    {
        if (isQuoted)
        {
            Translate(record.Span, value, edits, replacement => DoubleQuotes(replacement.Span), recordEdits);
            return;
        }

        var (start, length) = value.GetOffsetAndLength(record.Length);
        var text = Splice.ToArray(record[value], edits);
        byte[] cell = NeedsQuotes(record.Span[value], text) ? [Quote, .. DoubleQuotes(text), Quote] : text;
        recordEdits.Add(new Edit(start, length, cell));
    }

    protected override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        text[0] = Quote;
        return (2, 1);
    }

    /// <summary>Quotes may stand in a bare cell where tabs separate cells, or where the file's writer has left some there.</summary>
    /// <remarks>An emptied cell needs them too, or databases would read it as NULL.</remarks>
    private bool NeedsQuotes(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
        (after.IsEmpty && table.Delimiter != '\t')
        || after.Contains((byte)table.Delimiter)
        || after.Count((byte)'\n') > before.Count((byte)'\n')
        || after.Count((byte)'\r') > before.Count((byte)'\r')
        || (after.TrimStart((byte)' ').StartsWith(Quote) && !before.TrimStart((byte)' ').StartsWith(Quote))
        || (after.Contains(Quote) && !before.Contains(Quote) && table.Delimiter != '\t');

    private static byte[] DoubleQuotes(ReadOnlySpan<byte> text)
    {
        var (raw, length) = (new byte[text.Length + text.Count(Quote)], 0);
        foreach (var next in text)
        {
            raw[length++] = next;
            if (next == Quote)
            {
                raw[length++] = Quote;
            }
        }

        return raw;
    }
}
