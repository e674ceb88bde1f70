using System.Text;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>
/// A value, and the runs of it that are about to change. Those are its payloads, so checks pass them by.
/// </summary>
internal sealed class EditedValue
{
    /// <summary>A shorter edit is a length or an attribute's value, which goes as a whole.</summary>
    private const int ShortEdit = 40;

    private static readonly Unit[] OnlyBytes = [Unit.Byte];

    private readonly ReadOnlyMemory<byte> text;
    private readonly List<(int Start, int End)> changes;
    private IReadOnlyList<Unit>? units;

    public EditedValue(ReadOnlyMemory<byte> text, IReadOnlyList<Edit> edits)
    {
        this.text = text;
        changes = new(edits.Count);
        foreach (var edit in edits)
        {
            changes.Add(edit.Length > ShortEdit ? Narrowed(edit, text.Span) : (edit.Start, edit.End));
        }
    }

    public ReadOnlySpan<byte> Text => text.Span;

    public IReadOnlyList<(int Start, int End)> Changes => changes;

    /// <summary>The text before the first change.</summary>
    public ReadOnlySpan<byte> Head => Text[..changes[0].Start];

    /// <summary>The text after the last change.</summary>
    public ReadOnlySpan<byte> Tail => Text[changes[^1].End..];

    /// <summary>The units in which a length of this text may differ from its bytes, and bytes themselves.</summary>
    public IReadOnlyList<Unit> Units => units ??= FindUnits();

    /// <summary>Whether a number counts the text from its start to an offset, in any unit.</summary>
    public bool HasLength(long number, int end)
    {
        if (number > 3L * end || number * UnitReader.LongestUnit < end)
        {
            return false;
        }

        foreach (var unit in Units)
        {
            var reader = new UnitReader(Text[..end], unit, 0);
            if (reader.Skip(number) && reader.Rest.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A policy replaces the whole text, most of it by the same.</summary>
    private static (int Start, int End) Narrowed(Edit edit, ReadOnlySpan<byte> text)
    {
        var before = text[edit.Start..edit.End];
        var after = edit.Replacement.Span;
        var prefix = before.CommonPrefixLength(after);
        var most = Math.Min(before.Length, after.Length) - prefix;
        var suffix = 0;
        while (suffix < most && before[^(suffix + 1)] == after[^(suffix + 1)])
        {
            suffix++;
        }

        return (edit.Start + prefix, edit.End - suffix);
    }

    private IReadOnlyList<Unit> FindUnits()
    {
        var isAscii = true;
        var hasBackslash = false;
        var hasDoubledQuote = false;
        var position = 0;
        foreach (var (start, end) in changes.Append((text.Length, text.Length)))
        {
            var gap = Text[position..start];
            isAscii &= Ascii.IsValid(gap);
            hasBackslash |= gap.Contains((byte)'\\');
            hasDoubledQuote |= gap.IndexOf("\"\""u8) >= 0 || gap.IndexOf("''"u8) >= 0;
            position = end;
        }

        // Pages are full of addresses and widths, so a percent sign counts only where a header would be.
        var hasPercent = Head[..Sniffing.IndexOfMarkup(Head)].Contains((byte)'%');
        if (isAscii && !hasBackslash && !hasDoubledQuote && !hasPercent)
        {
            return OnlyBytes;
        }

        List<Unit> found = isAscii ? [Unit.Byte] : [Unit.Byte, Unit.Character, Unit.Utf16, Unit.Utf8];
        if (hasBackslash)
        {
            found.Add(Unit.Unescaped);
        }

        if (hasDoubledQuote)
        {
            found.Add(Unit.Undoubled);
        }

        if (hasPercent)
        {
            found.Add(Unit.PercentDecoded);
        }

        return found;
    }
}
