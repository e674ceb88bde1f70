namespace Unembed.Verification.Syntaxes;

/// <summary>Tells a format's values from what stands between them.</summary>
/// <remarks>It refuses nothing. What it cannot read is no value, and so has to stay as it is.</remarks>
internal abstract class Syntax
{
    /// <summary>How far past a piece's end a syntax may look.</summary>
    public const int Lookahead = 256;

    /// <summary>Text with no value in it is cut at about this length, so that it need not be held whole.</summary>
    protected const int LongestGap = 4096;

    /// <summary>What a message calls one of its values.</summary>
    public abstract string Noun { get; }

    /// <summary>Reads up to the end of the first value. One that is still open takes all of the text.</summary>
    /// <param name="text">Not empty.</param>
    public abstract Piece Read(ReadOnlySpan<byte> text);

    /// <summary>Whether the format's own parser accepts a piece's value.</summary>
    public virtual bool Parses(ReadOnlyMemory<byte> piece, Part value) => true;

    /// <summary>The values of a whole text.</summary>
    public IEnumerable<Part> Split(ReadOnlyMemory<byte> text)
    {
        for (var start = 0; start < text.Length;)
        {
            var piece = Read(text.Span[start..]);
            if (piece.Value is { } value)
            {
                yield return value with { Start = start + value.Start, End = start + value.End };
            }

            start += piece.Length;
        }
    }

    /// <summary>The position after the next <paramref name="closer"/>, or the text's end.</summary>
    protected static int After(ReadOnlySpan<byte> closer, ReadOnlySpan<byte> text, int start)
    {
        var index = text[start..].IndexOf(closer);
        return index < 0 ? text.Length : start + index + closer.Length;
    }

    /// <summary>The position of the quote that closes the one at <paramref name="open"/>, or the text's end.</summary>
    protected static int ClosingQuote(ReadOnlySpan<byte> text, int open, bool hasBackslashes)
    {
        var quote = text[open];
        for (var at = open + 1; at < text.Length; at += 2)
        {
            var index = hasBackslashes ? text[at..].IndexOfAny(quote, (byte)'\\') : text[at..].IndexOf(quote);
            if (index < 0)
            {
                break;
            }

            at += index;
            if (text[at] == quote && !text[(at + 1)..].StartsWith(quote))
            {
                return at;
            }
        }

        return text.Length;
    }
}

/// <summary>A stretch of text with at most one value in it.</summary>
/// <param name="Length">At least 1.</param>
/// <param name="Value">The value.</param>
/// <param name="Next">The syntax of what follows, where that is another.</param>
/// <param name="IsMisquoted">Whether a quote in it ends where no value can.</param>
internal readonly record struct Piece(int Length, Part? Value = null, Syntax? Next = null, bool IsMisquoted = false);

/// <summary>Where a value stands in a text, and how it is spelled there.</summary>
internal readonly record struct Part(int Start, int End, Unescape? Unescape = null, PartKind Kind = PartKind.Unknown);

internal enum PartKind
{
    Unknown,
    Html,
    Yaml,

    /// <summary>JSON that has been found to parse, perhaps with comments.</summary>
    LooseJson,

    /// <summary>XML's markup: a tag, a comment or a declaration.</summary>
    Tag,
    PlainScalar,
    SingleQuotedScalar,

    /// <summary>The digits that give a string's length, and have been found to be right.</summary>
    Length,
}
