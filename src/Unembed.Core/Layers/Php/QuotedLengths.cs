using System.Buffers.Text;

namespace Unembed.Layers.Php;

/// <summary>Guards serialized strings in a value that is read as markup, which may be a wrapper that we do not know.</summary>
internal static class QuotedLengths
{
    /// <summary>More strings than this around pictures are no quotation.</summary>
    private const int MostStrings = 1000;

    /// <summary>A quote and a semicolon: as they are, and with the quote as any reference or escape by number.</summary>
    private static readonly byte[][] Closers = ["\";"u8.ToArray(), ";;"u8.ToArray(), "22;"u8.ToArray()];

    /// <summary>Adds the edits that keep each right length right.</summary>
    /// <param name="text">The value.</param>
    /// <param name="edits">Its edits, in order.</param>
    /// <param name="opened">Its parts that a layer has opened, in order. Their lengths have been seen to.</param>
    /// <returns><see langword="null"/> where an edit may lie in a string whose length cannot be checked.</returns>
    public static IReadOnlyList<Edit>? KeepRight(
        ReadOnlySpan<byte> text, IReadOnlyList<Edit> edits, IReadOnlyList<Range> opened)
    {
        var end = edits.Count == 0 ? -1 : text[..edits[^1].Start].LastIndexOf("s:"u8);
        if (end < 0)
        {
            return edits;
        }

        // From the last string to the first, so that each counts the new lengths of those within it.
        var (all, next, strings) = (edits.ToList(), edits.Count - 1, 0);
        var part = opened.Count - 1;
        for (; end >= 0; end = text[..end].LastIndexOf("s:"u8))
        {
            var digits = end + 2;
            while (next > 0 && edits[next - 1].Start >= digits)
            {
                next--;
            }

            while (part >= 0 && opened[part].Start.Value > end)
            {
                part--;
            }

            var isOpened = part >= 0 && end < opened[part].End.Value;
            var isHeader = IsLength(text[digits..], out var length, out var width) && !isOpened;
            var start = digits + width + 2;

            // Escapes that we do not see make a string longer than its length, so the reach is generous.
            if (!isHeader || edits[next].End - start > 8L * length)
            {
                continue;
            }

            var isRight = text[start - 1] == '"' && length <= text.Length - start && text[(start + length)..].StartsWith("\";"u8);
            if (++strings > MostStrings || (!isRight && HasCloser(text[edits[next].End..])))
            {
                return null;
            }

            var growth = isRight ? all.Where(edit => edit.Start >= start && edit.End <= start + length).Sum(edit => edit.Growth) : 0;
            if (growth != 0)
            {
                all.Add(Edit.Count(digits..(digits + width), length + growth));
            }
        }

        return [.. all.OrderBy(edit => edit.Start)];
    }

    /// <summary>Whether the text has the header of a serialized string, however its quote is spelled.</summary>
    public static bool HasString(ReadOnlySpan<byte> text)
    {
        for (var index = text.IndexOf("s:"u8); index >= 0; index = text.IndexOf("s:"u8))
        {
            text = text[(index + 2)..];
            if (IsLength(text, out _, out _))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsLength(ReadOnlySpan<byte> text, out int length, out int width) =>
        Utf8Parser.TryParse(text, out length, out width)
        && length >= 0
        && text[width..] is [(byte)':', (byte)'"' or (byte)'\\' or (byte)'&', ..];

    private static bool HasCloser(ReadOnlySpan<byte> text)
    {
        foreach (var closer in Closers)
        {
            if (text.IndexOf(closer) >= 0)
            {
                return true;
            }
        }

        return false;
    }
}
