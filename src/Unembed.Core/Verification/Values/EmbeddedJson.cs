using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Values;

/// <summary>JSON within markup: a WordPress block's attributes, or the value of an HTML attribute.</summary>
/// <param name="Start">Where it starts in the input.</param>
/// <param name="Quote">The attribute's quote; <see langword="null"/> in a block comment.</param>
internal readonly record struct EmbeddedJson(int Start, byte? Quote)
{
    /// <summary>The JSON that starts at <paramref name="from"/> or later, and that a position is in.</summary>
    public static EmbeddedJson? Around(ReadOnlyMemory<byte> text, int from, int position)
    {
        var before = text.Span[from..position];
        ReadOnlySpan<EmbeddedJson?> candidates =
            [InComment(before), InAttribute(before, '"'), InAttribute(before, '\'')];
        foreach (var candidate in candidates)
        {
            if (candidate is { } json && json.Holds(text, from + json.Start, position))
            {
                return json with { Start = from + json.Start };
            }
        }

        return null;
    }

    public Part PartIn(ReadOnlySpan<byte> text, int start)
    {
        var rest = text[start..];
        var length = Quote is { } quote ? rest.IndexOf(quote) : rest.IndexOf("-->"u8);
        var json = rest[..Math.Max(0, length)];
        return Quote is null
            ? new Part(start, start + json.TrimEnd((byte)'/').Length)
            : new Part(start, start + json.Length, Escapes.References);
    }

    private static EmbeddedJson? InComment(ReadOnlySpan<byte> before)
    {
        var comment = before.LastIndexOf("<!-- wp:"u8);
        var brace = comment < 0 ? -1 : before[comment..].IndexOf((byte)'{');
        return brace < 0 ? null : new EmbeddedJson(comment + brace, null);
    }

    private static EmbeddedJson? InAttribute(ReadOnlySpan<byte> before, char quote)
    {
        var open = before.LastIndexOf((byte)quote);
        var opensJson = open > 0 && before[(open - 1)..] is [(byte)'=', _, (byte)'{' or (byte)'[', ..];
        return opensJson ? new EmbeddedJson(open + 1, (byte)quote) : null;
    }

    private bool Holds(ReadOnlyMemory<byte> text, int start, int position)
    {
        var part = PartIn(text.Span, start);
        if (part.End <= position)
        {
            return false;
        }

        using var json = Decoded.Of(text, part);
        return JsonSyntax.IsJson(json.Text.Span);
    }
}
