using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>The string within SQLite's <c>unistr('…')</c>.</summary>
internal sealed class UnistrEscaping() : Escaping(@"\'")
{
    public static UnistrEscaping Instance { get; } = new();

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        if (raw.At(1) == raw[0])
        {
            return One(2, raw[0], text);
        }

        var (start, wanted) = (char)raw.At(1) switch { 'u' => (2, 4), '+' => (2, 6), 'U' => (2, 8), _ => (1, 4) };
        var (digits, value) = Digits.Read(raw[start..], radix: 16, wanted);
        return digits == wanted ? Digits.WriteUnit(raw, start + digits, value, text) : One(1, raw[0], text);
    }

    public override ReadOnlySpan<byte> Spell(byte character) => (char)character switch
    {
        '\\' => @"\\"u8,
        '\'' => "''"u8,
        '\n' => @"\u000a"u8,
        '\r' => @"\u000d"u8,
        _ => [],
    };
}

/// <summary>
/// The string within SQLite's <c>replace('…', '\n', char(10))</c>. The markers are whatever the text lacks.
/// </summary>
/// <param name="replacements">At most two.</param>
internal sealed class ReplaceEscaping((byte[] Marker, byte Character)[] replacements)
    : Escaping($"'{(char)replacements[0].Marker[0]}{(char)replacements[^1].Marker[0]}")
{
    public (byte[] Marker, byte Character)[] Replacements => replacements;

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        foreach (var (marker, character) in replacements)
        {
            if (raw.StartsWith(marker))
            {
                return One(marker.Length, character, text);
            }
        }

        return One(raw.StartsWith("''"u8) ? 2 : 1, raw[0], text);
    }

    public override ReadOnlySpan<byte> Spell(byte character) =>
        character == '\'' ? "''"u8 : Array.Find(replacements, pair => pair.Character == character).Marker;
}
