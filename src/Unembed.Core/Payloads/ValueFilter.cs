using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>
/// Picks the values that may hold a candidate, under any number of layers. No other value is ever opened.
/// </summary>
internal static class ValueFilter
{
    /// <summary>The layers' escapes leave letters and digits alone, so a value is judged as it is spelled.</summary>
    public static bool MayEmbed(ReadOnlySpan<byte> raw, Escaping escaping)
    {
        if (escaping is HexEscaping || raw is [(byte)'\\' or (byte)'0', (byte)'x' or (byte)'\\', ..])
        {
            if (raw.IndexOf("626173653634"u8) >= 0 || raw.IndexOf("646174613"u8) >= 0)
            {
                // That is "base64" or "data:" in hexadecimal.
                return true;
            }
        }

        for (var clue = 0; escaping is not HexEscaping && (clue = Clues.Next(raw, clue)) < raw.Length; clue++)
        {
            if (MayBeWrapped(raw, clue) || Candidates.At(raw, clue) is not null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>For a policy, which also wants whatever may be markup.</summary>
    public static bool MayEmbedOrMarkUp(ReadOnlySpan<byte> raw, Escaping escaping) =>
        escaping is HexEscaping
        || raw.Contains((byte)'<')
        || raw.IndexOf("u003"u8) >= 0
        || raw.IndexOf("lt;"u8) >= 0
        || raw.IndexOf("&#"u8) >= 0
        || MayEmbed(raw, escaping);

    /// <summary>
    /// What is left of a candidate when its quotes, slashes or even letters are escaped many times over.
    /// </summary>
    private static bool MayBeWrapped(ReadOnlySpan<byte> raw, int clue) => (char)raw[clue] switch
    {
        '4' => raw[..(clue + 1)].EndsWithIgnoreCase("base64"u8)
            && raw.At(clue + 1) is (byte)',' or (byte)'\\' or (byte)'&',
        ':' => raw[clue..].StartsWithIgnoreCase(":image"u8) || raw[..clue].EndsWith("\\/"u8),
        '\\' => raw[clue..] is [_, (byte)'u', (byte)'0', (byte)'0', var high, var low, ..]
            && (char)((Infra.HexValue(high) << 4) | Infra.HexValue(low)) is ':' or '\\' or (>= 'a' and <= 'z'),
        _ => false,
    };
}
