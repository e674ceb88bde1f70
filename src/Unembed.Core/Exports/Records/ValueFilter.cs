using Unembed.Text;

namespace Unembed.Exports.Records;

/// <summary>Tells, without allocating, which values deserve a closer look. Most do not.</summary>
internal readonly record struct ValueFilter(bool HasPolicy)
{
    public bool Wants(ReadOnlySpan<byte> raw, Escaping escaping)
    {
        if (!escaping.IsEscaped(raw))
        {
            return Wants(raw);
        }

        // Spares undoing the escapes of a payload twice.
        if (raw.IndexOf("data:image"u8) >= 0)
        {
            return true;
        }

        using var text = new RentedBytes(raw.Length);
        return Wants(text.Memory.Span[..escaping.Unescape(raw, text.Memory.Span)]);
    }

    private bool Wants(ReadOnlySpan<byte> text) => (HasPolicy && HasMarkup(text)) || Unembedder.MayEmbed(text);

    /// <summary>Whether an HTML parser would find a tag or a comment. In other text a policy has nothing to remove.</summary>
    public static bool HasMarkup(ReadOnlySpan<byte> text)
    {
        while (text.IndexOf((byte)'<') is >= 0 and var index)
        {
            text = text[(index + 1)..];
            if (text is [var next, ..] && (char.IsAsciiLetter((char)next) || "/!?"u8.Contains(next)))
            {
                return true;
            }
        }

        return false;
    }
}
