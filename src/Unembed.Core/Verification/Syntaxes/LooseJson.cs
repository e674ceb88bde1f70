using System.Text.Json;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// Finds JSON objects and arrays that nothing marks off: in a script, after a prefix, or one to a line.
/// </summary>
internal static class LooseJson
{
    private static readonly JsonReaderOptions Options =
        new() { MaxDepth = int.MaxValue, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <summary>The outermost that starts at <paramref name="from"/> or later, and that a position is in.</summary>
    public static Part? Around(ReadOnlySpan<byte> text, int from, int position)
    {
        while (from < position && text[from..position].IndexOfAny("{["u8) is >= 0 and var index)
        {
            var start = from + index;
            if (TryRead(text[start..], out var length) && start + length > position)
            {
                return new Part(start, start + length);
            }

            from = start + length;
        }

        return null;
    }

    /// <param name="text">It starts with a bracket.</param>
    /// <param name="length">The JSON's length, or else how much to pass before looking again. At least 1.</param>
    public static bool TryRead(ReadOnlySpan<byte> text, out int length)
    {
        length = 1;
        if (!MayOpen(text))
        {
            return false;
        }

        var reader = new Utf8JsonReader(text, Options);
        try
        {
            while (reader.Read() && !IsLast(ref reader))
            {
                // What seemed to be a string may be a wrapper's quotes, with JSON within them.
                length = (int)reader.TokenStartIndex + 1;
            }

            length = (int)reader.BytesConsumed;
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    /// <summary>Spares the parser, which fails slowly, most of CSS, scripts and shortcodes.</summary>
    private static bool MayOpen(ReadOnlySpan<byte> text)
    {
        var rest = text[1..].TrimStart(" \t\r\n"u8);
        if (text[0] == '{')
        {
            return rest.StartsWith("\""u8);
        }

        return rest.StartsWith("null"u8) || rest.StartsWith("true"u8) || rest.StartsWith("false"u8)
            || (!rest.IsEmpty && "\"{[-0123456789"u8.Contains(rest[0]));
    }

    private static bool IsLast(ref Utf8JsonReader reader) =>
        reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject or JsonTokenType.EndArray };
}
