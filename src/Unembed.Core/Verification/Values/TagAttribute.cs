namespace Unembed.Verification.Values;

/// <summary>An HTML attribute, as it is written.</summary>
/// <param name="Name">In lower case.</param>
/// <param name="Opening">
/// What stands between the name and the value: the equals sign, any quote and white space.
/// </param>
/// <param name="Value">With its character references as they are.</param>
/// <param name="ValueStart">The position of the value.</param>
/// <param name="End">The position after the attribute.</param>
internal sealed record TagAttribute(string Name, string Opening, string Value, int ValueStart, int End)
{
    private enum State
    {
        BeforeName,
        Name,
        BeforeValue,
        QuotedValue,
        BareValue,
    }

    /// <summary>Empty where the value has none.</summary>
    public string Quote => Opening is [.., '"' or '\''] ? Opening[^1..] : "";

    /// <returns><see langword="null"/> where its value is long, or never closed.</returns>
    public static TagAttribute? At(TextCursor cursor)
    {
        var name = cursor.ReadWhile(character => !EndsBareValue(character) && character is not ('=' or '/'))
            .ToLowerInvariant();
        var nameEnd = cursor.Position;
        var opening = cursor.ReadWhile(TextCursor.IsSpace);
        if (!cursor.Skip("="))
        {
            return new TagAttribute(name, "", "", nameEnd, nameEnd);
        }

        opening += "=" + cursor.ReadWhile(TextCursor.IsSpace);
        var quote = cursor.ReadWhile(character => character is '"' or '\'', 1);
        var start = cursor.Position;
        var value = cursor.ReadWhile(
            character => quote.Length == 0 ? !EndsBareValue(character) : character != quote[0]);
        var isClosed = quote.Length == 0 ? EndsBareValue(cursor.Peek()) : cursor.Skip(quote);
        return isClosed ? new TagAttribute(name, opening + quote, value, start, cursor.Position) : null;
    }

    /// <summary>
    /// Whether the tag that goes on at a cursor, between two attributes, is still open at a later position.
    /// </summary>
    public static bool AreInOneTag(TextCursor cursor, int position)
    {
        var (state, quote) = (State.BeforeName, 0);
        while (cursor.Position < position)
        {
            var character = cursor.Read();
            if (character == TextCursor.End || (character == '>' && state != State.QuotedValue))
            {
                return false;
            }

            quote = state == State.BeforeValue ? character : quote;
            state = (state, character) switch
            {
                (State.QuotedValue, _) => character == quote ? State.BeforeName : state,
                (State.BareValue, _) => TextCursor.IsSpace(character) ? State.BeforeName : state,
                _ when TextCursor.IsSpace(character) => state,
                (State.BeforeValue, _) => character is '"' or '\'' ? State.QuotedValue : State.BareValue,
                (State.Name, '=') => State.BeforeValue,
                _ => character == '/' ? State.BeforeName : State.Name,
            };
        }

        return state != State.QuotedValue;
    }

    private static bool EndsBareValue(int character) => character == '>' || TextCursor.IsSpace(character);
}
