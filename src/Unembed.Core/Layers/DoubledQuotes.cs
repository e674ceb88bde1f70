using Unembed.Text;

namespace Unembed.Layers;

/// <summary>A quoted value in which that quote is written twice, as in CSV and standard SQL.</summary>
internal class DoubledQuotes(char quote) : Escaping($"{quote}")
{
    private readonly byte[] pair = [(byte)quote, (byte)quote];

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
        One(raw.At(1) == raw[0] ? 2 : 1, raw[0], text);

    public override ReadOnlySpan<byte> Spell(byte character) => character == pair[0] ? pair : [];
}
