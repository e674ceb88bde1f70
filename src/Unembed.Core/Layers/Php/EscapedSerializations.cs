using Unembed.Text;

namespace Unembed.Layers.Php;

/// <summary>
/// Tells a serialization whose lengths only seem wrong, because it stands in a literal that no layer opens: that of
/// <c>var_export</c>, of a PostgreSQL array, of SQL or of a shortcode.
/// </summary>
internal static class EscapedSerializations
{
    private const int MaxDepth = 3;

    private static readonly Escaping[] Escapings =
    [
        new VarExportEscaping(),
        new BackslashEscaping("0bfnrtvZ", "\\"),
        JsonEscaping.Instance,
        new DoubledQuotes('"'),
        new DoubledQuotes('\''),
        CharacterReferences.Instance,
    ];

    /// <summary>Whether every serialized string has the right length once some escapes are resolved.</summary>
    public static bool IsSound(ReadOnlySpan<byte> text) => IsSound(text, depth: 1);

    private static bool IsSound(ReadOnlySpan<byte> text, int depth)
    {
        foreach (var escaping in Escapings)
        {
            if (escaping.IndexOfEscape(text) < 0)
            {
                continue;
            }

            using var buffer = new RentedBytes(escaping.MaxDecodedLength(text));
            var decoded = buffer.Memory.Span[..escaping.Decode(text, buffer.Memory.Span)];
            var isShorter = decoded.Length < text.Length;
            if (isShorter && (QuotedLengths.AreRight(decoded) || (depth < MaxDepth && IsSound(decoded, depth + 1))))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A string in single quotes, which <c>var_export</c> leaves to write each NUL in double quotes.</summary>
    private sealed class VarExportEscaping() : Escaping("\\'")
    {
        private static ReadOnlySpan<byte> Nul => """' . "\0" . '"""u8;

        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) => raw switch
        {
            [(byte)'\\', (byte)'\\' or (byte)'\'', ..] => One(2, raw[1], text),
            _ when raw.StartsWith(Nul) => One(Nul.Length, 0, text),
            _ => One(1, raw[0], text),
        };

        public override ReadOnlySpan<byte> Spell(byte character) => BackslashEscaping.Slashed.Spell(character);
    }
}
