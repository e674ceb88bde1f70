using System.Buffers;
using System.Text;

namespace Unembed.Text;

/// <summary>
/// A document's text with its payloads masked: what the parser gets. It maps its positions back to the document's
/// bytes.
/// </summary>
internal sealed class Skeleton
{
    // Where each run of ASCII starts, here and in the document. Within one, characters and bytes keep in step.
    private readonly List<int> indices = [];
    private readonly List<int> offsets = [];
    private int run;

    /// <param name="document">UTF-8, in which invalid bytes survive.</param>
    /// <param name="edits">With ASCII replacements.</param>
    /// <param name="limits">May refuse a text that would be too long to parse.</param>
    public Skeleton(ReadOnlySpan<byte> document, IReadOnlyList<Edit> edits, Limits limits)
    {
        var longest = document.Length + edits.Sum(edit => edit.Growth);
        ParseBudget.CheckRoomFor(longest, limits);
        var text = ArrayPool<char>.Shared.Rent(longest);
        var (offset, length) = (0, 0);
        foreach (var edit in edits)
        {
            length = Append(document[..edit.Start], offset, text, length);
            length += Encoding.ASCII.GetChars(edit.Replacement.Span, text.AsSpan(length));
            offset = edit.End;
        }

        Text = new string(text, 0, Append(document, offset, text, length));
        if (text.Length <= 1024 * 1024)
        {
            ArrayPool<char>.Shared.Return(text);
        }
    }

    public string Text { get; }

    /// <summary>For Markdown and YAML, in which no long word of base64 means more than its ends do.</summary>
    /// <exception cref="LimitExceededException">The rest would be too long to parse.</exception>
    public static Skeleton WithoutLongWords(ReadOnlySpan<byte> document, bool expandsTabs = false)
    {
        const int Margin = 32;
        List<Edit> masks = [new Edit(0, document.Length - document.WithoutByteOrderMark().Length, default)];
        for (var start = 0; (start = document.SkipUntil(start, Infra.Base64Digits)) < document.Length;)
        {
            var end = document.SkipAll(start, Infra.Base64Digits);
            if (end - start > 3 * Margin)
            {
                masks.Add(new Edit(start + Margin, end - start - (2 * Margin), default));
            }

            start = end;
        }

        var edits = expandsTabs ? [.. masks.Concat(TabsAsSpaces(document)).OrderBy(edit => edit.Start)] : masks;
        return new Skeleton(document, edits, Limits.Default);
    }

    private static List<Edit> TabsAsSpaces(ReadOnlySpan<byte> document)
    {
        const int TabStop = 4;
        var (edits, spaces) = (new List<Edit>(), "    "u8.ToArray());
        var (position, stop) = (0, 0);
        while ((position = document.SkipUntil(position, (byte)'\t', (byte)'\n')) < document.Length)
        {
            if (document[position] == '\t')
            {
                edits.Add(new Edit(position, 1, spaces.AsMemory((position - stop) % TabStop)));
            }

            stop = ++position;
        }

        return edits;
    }

    /// <summary>
    /// The document's offset for an index in <see cref="Text"/> that is next to an ASCII character, and in no
    /// replacement.
    /// </summary>
    public int OffsetOf(int index)
    {
        // Nearly every question is about the same run as the one before, or the next.
        run += run + 1 < indices.Count && indices[run + 1] <= index ? 1 : 0;
        if (indices[run] > index || (run + 1 < indices.Count && indices[run + 1] <= index))
        {
            run = indices.BinarySearch(index) is var found && found >= 0 ? found : ~found - 1;
        }

        return offsets[run] + index - indices[run];
    }

    private int Append(ReadOnlySpan<byte> document, int offset, Span<char> text, int length)
    {
        while (true)
        {
            StartRun(length, offset);
            Ascii.ToUtf16(document[offset..], text[length..], out var ascii);
            (offset, length) = (offset + ascii, length + ascii);
            if (offset == document.Length)
            {
                return length;
            }

            var other = document[offset..].IndexOfAnyInRange((byte)0, (byte)0x7F) is >= 0 and var end
                ? end
                : document.Length - offset;
            length += LosslessUtf8.Decode(document.Slice(offset, other), text[length..]);
            offset += other;
        }
    }

    private void StartRun(int index, int offset)
    {
        if (indices is [.., var last] && last == index)
        {
            offsets[^1] = offset;
            return;
        }

        indices.Add(index);
        offsets.Add(offset);
    }
}
