using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Values;

/// <summary>
/// A value that markup marks off: a WordPress block's JSON, or an attribute that is JSON, XML or serialized.
/// </summary>
/// <param name="Start">Where it starts in the input.</param>
/// <param name="Quote">The attribute's quote; <see langword="null"/> in a block comment.</param>
internal readonly record struct EmbeddedValue(int Start, byte? Quote)
{
    /// <summary>The value that starts at <paramref name="from"/> or later, and that a position is in.</summary>
    public static EmbeddedValue? Around(ReadOnlyMemory<byte> text, int from, int position)
    {
        var before = text.Span[from..position];
        ReadOnlySpan<EmbeddedValue?> candidates =
            [InComment(before), InAttribute(before, '"'), InAttribute(before, '\'')];
        foreach (var candidate in candidates)
        {
            if (candidate is { } value && value.Holds(text, from + value.Start, position))
            {
                return value with { Start = from + value.Start };
            }
        }

        return null;
    }

    public Part PartIn(ReadOnlySpan<byte> text, int start)
    {
        var rest = text[start..];
        var length = Quote is { } quote ? rest.IndexOf(quote) : rest.IndexOf("-->"u8);
        var value = rest[..Math.Max(0, length)];
        return Quote is null
            ? new Part(start, start + value.TrimEnd((byte)'/').Length)
            : new Part(start, start + value.Length, Escapes.References);
    }

    private static EmbeddedValue? InComment(ReadOnlySpan<byte> before)
    {
        var comment = before.LastIndexOf("<!-- wp:"u8);
        var brace = comment < 0 ? -1 : before[comment..].IndexOf((byte)'{');
        return brace < 0 ? null : new EmbeddedValue(comment + brace, null);
    }

    private static EmbeddedValue? InAttribute(ReadOnlySpan<byte> before, char quote)
    {
        var open = before.LastIndexOf((byte)quote);
        var opensValue = open > 0 && open + 1 < before.Length && before[..open].TrimEnd(" \t\r\n"u8).EndsWith("="u8);
        return opensValue ? new EmbeddedValue(open + 1, (byte)quote) : null;
    }

    private bool Holds(ReadOnlyMemory<byte> text, int start, int position)
    {
        var part = PartIn(text.Span, start);
        if (part.End <= position)
        {
            return false;
        }

        using var value = Decoded.Of(text, part);
        return JsonStrings.IsJson(value.Text.Span)
            || SerializedValues.In(value.Text.Span).EndsText
            || (XmlSyntax.IsMeantAsXml(value.Text.Span) && XmlSyntax.IsXml(value.Text));
    }
}
