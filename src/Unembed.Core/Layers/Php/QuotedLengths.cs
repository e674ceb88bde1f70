using System.Buffers.Text;
using Unembed.Text;

namespace Unembed.Layers.Php;

/// <summary>
/// Guards serialized strings in a value that is read as markup, which may be a wrapper that we do not know.
/// </summary>
internal static class QuotedLengths
{
    /// <summary>More strings than this around pictures are no quotation.</summary>
    private const int MostStrings = 1000;

    /// <summary>
    /// A quote and a semicolon: as they are, and with the quote as any reference or escape by number.
    /// </summary>
    private static readonly byte[][] Closers = ["\";"u8.ToArray(), ";;"u8.ToArray(), "22;"u8.ToArray()];

    /// <summary>Adds the edits that keep each right length right.</summary>
    /// <param name="text">The value.</param>
    /// <param name="edits">Its edits, in order.</param>
    /// <param name="opened">Its parts that a layer has opened, in order. Their lengths have been seen to.</param>
    /// <param name="isDocument">Whether it is a whole file, in which a length that is wrong is only text.</param>
    /// <returns><see langword="null"/> where an edit may lie in a string whose length cannot be checked.</returns>
    public static IReadOnlyList<Edit>? KeepRight(
        ReadOnlySpan<byte> text, IReadOnlyList<Edit> edits, IReadOnlyList<Range> opened, bool isDocument)
    {
        var headers = edits.Count == 0 ? [] : HeadersIn(text, edits[^1].Start);
        if (headers.Count == 0)
        {
            return edits;
        }

        // From the last string to the first, so that each counts the new lengths of those within it.
        var (all, next, part, strings) = (edits.ToList(), edits.Count - 1, opened.Count - 1, 0);
        foreach (var header in Enumerable.Reverse(headers))
        {
            while (next > 0 && edits[next - 1].Start >= header.Start)
            {
                next--;
            }

            while (part >= 0 && opened[part].Start.Value > header.Start)
            {
                part--;
            }

            // Escapes that we do not see make a string longer than its length, so the reach is generous.
            var isOpened = part >= 0 && header.Start < opened[part].End.Value;
            if (isOpened || edits[next].End - header.Start > 8L * header.Length)
            {
                continue;
            }

            var isRight = header.IsRightIn(text);
            if (isDocument && !isRight)
            {
                continue;
            }

            if (++strings > MostStrings || (!isRight && MayHold(header, edits[next], text)))
            {
                return null;
            }

            var growth =
                all.Where(edit => edit.Start >= header.Start && edit.End <= header.End).Sum(edit => edit.Growth);
            if (isRight && growth != 0)
            {
                all.Add(Edit.Count(header.Digits, header.Length + growth));
            }
        }

        return [.. all.OrderBy(edit => edit.Start)];
    }

    /// <summary>Whether the text has the header of a serialized string, however its quote is spelled.</summary>
    public static bool HasString(ReadOnlySpan<byte> text) => HeadersIn(text, text.Length).Count > 0;

    /// <summary>Whether the text has serialized strings, and each ends where its length says.</summary>
    public static bool AreRight(ReadOnlySpan<byte> text)
    {
        var headers = HeadersIn(text, text.Length);
        var end = 0L;
        foreach (var header in headers)
        {
            // What a string holds may be escaped once more.
            if (header.Start >= end && !header.IsRightIn(text))
            {
                return false;
            }

            end = header.Start >= end ? header.End : end;
        }

        return headers.Count > 0;
    }

    /// <summary>How far the text's serialized strings claim to go on beyond its end.</summary>
    public static long Overhang(ReadOnlySpan<byte> text) =>
        Math.Max(HeadersIn(text, text.Length).Select(header => header.End).DefaultIfEmpty().Max() - text.Length, 0);

    /// <summary>
    /// For a string whose length is not right. One that a page quotes is seen to end before the edit.
    /// </summary>
    private static bool MayHold(Header header, Edit edit, ReadOnlySpan<byte> text)
    {
        var endsBefore = header.Start <= edit.Start && text[header.Start..edit.Start].IndexOf("\";"u8) >= 0;
        var before = text[..(header.Digits.Start.Value - 2)];

        // A string can hold what looks like its end, so it must also stand as a word in a page's sentence.
        var isQuoted = endsBefore && before.EndsWith((byte)' ') && Sniffing.HasMarkup(before);
        return !isQuoted && (header.End > text.Length || HasCloser(text[edit.End..]));
    }

    /// <summary>
    /// Finds <c>s:12:"</c>, and the <c>":12:{</c> before the body of an object that serializes itself.
    /// </summary>
    private static List<Header> HeadersIn(ReadOnlySpan<byte> text, int end)
    {
        List<Header> headers = [];
        for (var colon = 0; (colon = text[..end].SkipUntil(Math.Min(colon + 1, end), (byte)':', (byte)':')) < end;)
        {
            var isNumber = Utf8Parser.TryParse(text[(colon + 1)..], out int length, out var width) && length >= 0;
            var rest = text[(colon + 1 + width)..];
            var isWordEnd = char.IsAsciiLetter((char)text.At(colon - 2))
                && char.IsAsciiLetter((char)text.At(colon - 3));
            var isString = text[colon - 1] == 's'
                && !isWordEnd
                && rest is [(byte)':', (byte)'"' or (byte)'\\' or (byte)'&', ..];
            var isBody = text[colon - 1] == '"' && rest.StartsWith(":{"u8) && FollowsCustomClass(text[..colon]);
            if (isNumber && (isString || isBody))
            {
                headers.Add(new Header((colon + 1)..(colon + 1 + width), length));
            }
        }

        return headers;
    }

    /// <summary>An ordinary object has the same header, with a count of its properties.</summary>
    private static bool FollowsCustomClass(ReadOnlySpan<byte> text)
    {
        var head = text[Math.Max(text.Length - Labels.MaxBytes, 0)..];
        return head.LastIndexOf("C:"u8) > head.LastIndexOf("O:"u8);
    }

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

    private readonly record struct Header(Range Digits, int Length)
    {
        /// <summary>Where the counted bytes begin.</summary>
        public int Start => Digits.End.Value + 2;

        public long End => (long)Start + Length;

        public bool IsRightIn(ReadOnlySpan<byte> text) => End < text.Length && (char)text[Start - 1] switch
        {
            '"' => text[(int)End..].StartsWith("\";"u8),
            '{' => text[(int)End] == '}',
            _ => false,
        };
    }
}
