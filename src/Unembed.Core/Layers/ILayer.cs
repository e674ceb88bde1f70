namespace Unembed.Layers;

/// <summary>A format that wraps other values. An instance is safe to share between threads.</summary>
internal interface ILayer
{
    /// <summary>Finds the inner values that a filter wants.</summary>
    /// <returns><see langword="null"/> unless the layer accounts for the whole text.</returns>
    /// <exception cref="LimitExceededException">The text is of this layer, and too complex.</exception>
    Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter);
}

/// <summary>Tells, without allocating, whether a value deserves a closer look. Most do not.</summary>
internal delegate bool PartFilter(ReadOnlySpan<byte> raw, Escaping escaping);

/// <summary>What a layer or a container found in a text.</summary>
/// <param name="Parts">The wanted values, in order.</param>
/// <param name="Labels">The short values, among which are ids and text formats.</param>
internal sealed record Contents(IReadOnlyList<Part> Parts, Labels? Labels = null)
{
    /// <summary>Whether paths are a tree's, and not single column names.</summary>
    public bool IsTree { get; init; }

    /// <summary>Whether a grammar accounts for all around the parts, so that no other wrapper can be there.</summary>
    public bool IsClosed { get; init; }

    /// <summary>For a text that is one value from an offset to its end.</summary>
    public static Contents Whole(Escaping escaping, ValueKind kind = ValueKind.Unknown, int start = 0) =>
        new([new Part([], start.., escaping) { Kind = kind }]);

    /// <summary>Whether any of the text outside the parts passes a test.</summary>
    public bool HasAround(ReadOnlySpan<byte> text, Func<ReadOnlySpan<byte>, bool> test)
    {
        var position = 0;
        foreach (var part in Parts)
        {
            if (test(text[position..part.Range.Start]))
            {
                return true;
            }

            position = part.Range.End.GetOffset(text.Length);
        }

        return test(text[position..]);
    }
}

/// <summary>A value within a text: a JSON string, a cell, a serialized string.</summary>
/// <param name="Path">The keys and indexes that lead to it, or its column's name.</param>
/// <param name="Range">Its place in the text, without its quotes.</param>
/// <param name="Escaping">How it is spelled there.</param>
internal sealed record Part(string[] Path, Range Range, Escaping Escaping)
{
    public ValueKind Kind { get; init; }

    /// <summary>The digits before it that give its length in bytes, if there are any.</summary>
    public Range? Count { get; init; }

    /// <summary>Whether it is not known if a backslash in it would be an escape.</summary>
    public bool HasNoBackslashToAdd { get; init; }

    /// <summary>Sees the value as it is spelled, with its edits, and gives any reason why it must stay.</summary>
    public Func<ReadOnlyMemory<byte>, IReadOnlyList<Edit>, Finding?>? Veto { get; init; }
}

/// <summary>What is known of a value before it is read.</summary>
internal enum ValueKind
{
    Unknown,

    /// <summary>From a column or a literal for bytes, so that it is text only if it is UTF-8.</summary>
    Bytes,

    /// <summary>Drupal's formatted text.</summary>
    FormattedText,

    /// <summary>An HTML file or request, which is in an encoding of its own.</summary>
    HtmlDocument,

    CssDocument,
    MarkdownDocument,
}
