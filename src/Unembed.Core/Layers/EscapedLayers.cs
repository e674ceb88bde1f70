using Unembed.Text;

namespace Unembed.Layers;

/// <summary>A value that went through <c>addslashes</c> once more than it should have.</summary>
internal sealed class SlashedLayer : ILayer
{
    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter)
    {
        // Some writers escape double quotes only.
        var quote = text.Contains((byte)'"') ? (byte)'"' : (byte)'\'';
        var isSlashed = IsAlwaysEscaped(quote, text) && BackslashEscaping.Slashed.AccountsFor(text, "\\'\"/");
        return isSlashed ? Contents.Whole(BackslashEscaping.Slashed) : null;
    }

    private static bool IsAlwaysEscaped(byte quote, ReadOnlySpan<byte> text)
    {
        var count = 0;
        for (var index = text.IndexOf(quote); index >= 0; index = text.IndexOf(quote), count++)
        {
            var backslashes = index - text[..index].TrimEnd((byte)'\\').Length;
            if (backslashes % 2 == 0)
            {
                return false;
            }

            text = text[(index + 1)..];
        }

        return count > 0;
    }
}

/// <summary>
/// A value that went through <c>htmlspecialchars</c> as a whole. A page that shows a sample has tags too.
/// </summary>
internal sealed class EntityEscapedLayer : ILayer
{
    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter)
    {
        var value = text.Trim(Infra.Whitespace);
        var isEscaped = !value.Contains((byte)'<') && (IsEscapedMarkup(value) || IsEscapedStructure(value));
        return isEscaped ? Contents.Whole(CharacterReferences.Instance) : null;
    }

    /// <summary>One escaped tag in the middle of a sentence is more likely a sample.</summary>
    private static bool IsEscapedMarkup(ReadOnlySpan<byte> value) =>
        value.StartsWith("&lt;"u8) || value.StartsWith("&#60;"u8) || value.StartsWith("&#x3C;"u8)
        || value.EndsWith("&gt;"u8) || value.Count("&lt;"u8) > 1
        || value.StartsWith("&amp;"u8) || value.EndsWith("&amp;gt;"u8);

    /// <summary>JSON or a serialization.</summary>
    private static bool IsEscapedStructure(ReadOnlySpan<byte> value) =>
        value is [(byte)'{' or (byte)'[' or (byte)'&', ..] or [_, (byte)':', >= (byte)'0' and <= (byte)'9', ..]
        && !value.Contains((byte)'"')
        && (value.IndexOf("quot;"u8) >= 0 || value.IndexOf("#34;"u8) >= 0);
}

/// <summary>Bytes as PostgreSQL and MySQL print them: <c>\x3c70…</c> and <c>0x3C70…</c>.</summary>
internal sealed class HexLayer : ILayer
{
    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter) =>
        text is [(byte)'\\' or (byte)'0', (byte)'x', _, _, ..]
        && text.Length % 2 == 0
        && !text[2..].ContainsAnyExcept(HexEscaping.Digits)
            ? Contents.Whole(HexEscaping.Instance, ValueKind.Bytes, start: 2)
            : null;
}
