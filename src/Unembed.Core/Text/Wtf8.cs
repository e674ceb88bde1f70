using System.Text;

namespace Unembed.Text;

/// <summary>UTF-8 that can also hold an unpaired surrogate, as UTF-16 files and JSON escapes can.</summary>
internal static class Wtf8
{
    public const int SurrogateBytes = 3;

    public static int Write(int codePoint, Span<byte> text)
    {
        if (Rune.TryCreate(codePoint, out var rune))
        {
            return rune.EncodeToUtf8(text);
        }

        (text[0], text[1], text[2]) = (0xED, (byte)(0x80 | ((codePoint >> 6) & 0x3F)), (byte)(0x80 | (codePoint & 0x3F)));
        return SurrogateBytes;
    }

    public static bool TryReadSurrogate(ReadOnlySpan<byte> text, out char surrogate)
    {
        var isSurrogate = text is [0xED, >= 0xA0 and <= 0xBF, >= 0x80 and <= 0xBF, ..];
        surrogate = isSurrogate ? (char)(0xD000 | ((text[1] & 0x3F) << 6) | (text[2] & 0x3F)) : default;
        return isSurrogate;
    }
}
