using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>The numbers within SQL's escapes.</summary>
internal static class Digits
{
    /// <summary>Whether the text is pairs of hexadecimal digits.</summary>
    public static bool AreBytes(ReadOnlySpan<byte> text) =>
        int.IsEvenInteger(text.Length) && !text.ContainsAnyExcept(HexEscaping.Digits);

    public static (int Count, int Value) Read(ReadOnlySpan<byte> text, int radix, int most)
    {
        var (count, value) = (0, 0);
        for (; count < most && (uint)Infra.HexValue(text.At(count)) < radix; count++)
        {
            value = (value * radix) + Infra.HexValue(text[count]);
        }

        return (count, value);
    }

    /// <summary>Writes the character of an escape of this length, which may be the first of a surrogate pair.</summary>
    public static (int Read, int Written) WriteUnit(ReadOnlySpan<byte> raw, int length, int unit, Span<byte> text)
    {
        var low = raw[length..].StartsWith(@"\u"u8) ? Read(raw[(length + 2)..], radix: 16, most: 4).Value : 0;
        if (unit is >= 0xD800 and <= 0xDBFF && char.IsLowSurrogate((char)low))
        {
            return (length + 6, Wtf8.Write(char.ConvertToUtf32((char)unit, (char)low), text));
        }

        return (length, Wtf8.Write((uint)unit <= 0x10FFFF ? unit : '?', text));
    }
}
