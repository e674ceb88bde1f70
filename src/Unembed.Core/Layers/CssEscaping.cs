using Unembed.Text;

namespace Unembed.Layers;

/// <summary>The escapes of CSS (CSS Syntax 3, section 4.3.7). They are only read: a URL is replaced whole.</summary>
internal sealed class CssEscaping() : Escaping("\\")
{
    public static CssEscaping Instance { get; } = new();

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var (end, value) = (1, 0);
        for (; end <= 6 && Infra.HexValue(raw.At(end)) >= 0; end++)
        {
            value = (value * 16) + Infra.HexValue(raw[end]);
        }

        var space = raw[end..].StartsWith("\r\n"u8) ? 2 : Infra.IsWhitespace(raw.At(end)) ? 1 : 0;
        return raw switch
        {
            _ when end > 1 => (end + space, WriteCodePoint(value, text)),
            [_] => One(1, '\\', text),
            [_, (byte)'\n' or (byte)'\r' or (byte)'\f', ..] => (1 + space, 0),

            // An escaped character beyond ASCII is itself, so only the backslash goes.
            [_, >= 0x80, ..] => (1, 0),
            _ => (2, WriteCodePoint(raw[1], text)),
        };
    }

    public override ReadOnlySpan<byte> Spell(byte character) => [];

    /// <summary>No escape grows by more than one byte.</summary>
    public override int MaxDecodedLength(ReadOnlySpan<byte> raw) => raw.Length + raw.Count((byte)'\\');
}
