using System.Buffers;
using System.Globalization;
using System.Text;
using Unembed.Text;

namespace Unembed.Exports.Json;

/// <summary>The choices that a JSON writer made, such as <c>\/</c> or <c>\u003C</c>, so that new text looks like the old.</summary>
internal sealed class JsonStyle
{
    /// <summary>How much is read of a value, and on each side of it: enough to show a style, in constant time.</summary>
    private const int Neighbourhood = 4096;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    private readonly byte[]?[] spellings = new byte[]?[128];
    private string hexFormat = "x4";
    private bool escapesNonAscii;

    private JsonStyle()
    {
    }

    /// <summary>What the value itself shows comes first, then what its record shows.</summary>
    public static JsonStyle Of(ReadOnlySpan<byte> record, Range value)
    {
        var (start, end) = (value.Start.Value, value.End.Value);
        var own = record[start..Math.Min(end, start + Neighbourhood)];
        var before = record[Math.Max(0, start - Neighbourhood)..start];
        var after = record.Slice(end, Math.Min(Neighbourhood, record.Length - end));
        var style = new JsonStyle { escapesNonAscii = Ascii.IsValid(before) && Ascii.IsValid(record[value]) && Ascii.IsValid(after) };
        style.Learn(own);
        style.Learn(before);
        style.Learn(after);
        return style;
    }

    public byte[] Escape(ReadOnlyMemory<byte> replacement)
    {
        var raw = new ArrayBufferWriter<byte>(replacement.Length + 32);
        for (var text = replacement.Span; !text.IsEmpty;)
        {
            text = text[WriteCharacter(text, raw)..];
        }

        return raw.WrittenSpan.ToArray();
    }

    private int WriteCharacter(ReadOnlySpan<byte> text, ArrayBufferWriter<byte> raw)
    {
        if (text[0] < 0x80)
        {
            raw.Write(spellings[text[0]] ??= DefaultSpelling((char)text[0]));
            return 1;
        }

        if (Wtf8.TryReadSurrogate(text, out var surrogate))
        {
            raw.Write(Spell(surrogate));
            return Wtf8.SurrogateBytes;
        }

        var isCharacter = Rune.DecodeFromUtf8(text, out var rune, out var length) == OperationStatus.Done;
        raw.Write(isCharacter && escapesNonAscii ? [.. rune.ToString().SelectMany(Spell)] : text[..length]);
        return length;
    }

    private void LearnSlash(ReadOnlySpan<byte> raw)
    {
        if (raw.IndexOf((byte)'/') is >= 0 and var index)
        {
            var backslashes = index - raw[..index].TrimEnd((byte)'\\').Length;
            spellings['/'] ??= backslashes % 2 == 1 ? [.. "\\/"u8] : [(byte)'/'];
        }
    }

    private void Learn(ReadOnlySpan<byte> raw)
    {
        LearnSlash(raw);
        while (raw.IndexOf((byte)'\\') is >= 0 and var index && index + 1 < raw.Length)
        {
            raw = raw[index..];
            if (raw[1] == '"')
            {
                spellings['"'] ??= [.. raw[..2]];
            }
            else if (JsonEscaping.UnitAt(raw) is >= 0 and var unit && IsHex(raw[2..6]))
            {
                Learn((char)unit, raw[..6]);
            }

            raw = raw[2..];
        }
    }

    private void Learn(char unit, ReadOnlySpan<byte> spelling)
    {
        if (!char.IsAscii(unit))
        {
            hexFormat = spelling[2..].ContainsAnyInRange((byte)'A', (byte)'F') ? "X4" : hexFormat;
        }
        else if (!char.IsAsciiLetterOrDigit(unit))
        {
            spellings[unit] ??= [.. spelling];
        }
    }

    private byte[] DefaultSpelling(char character) => "\"\\\n\r\t\b\f".IndexOf(character) switch
    {
        >= 0 and var index => [(byte)'\\', "\"\\nrtbf"u8[index]],
        _ => character < ' ' ? Spell(character) : [(byte)character],
    };

    private byte[] Spell(char unit) => Encoding.ASCII.GetBytes("\\u" + ((int)unit).ToString(hexFormat, CultureInfo.InvariantCulture));

    private static bool IsHex(ReadOnlySpan<byte> digits) => !digits.ContainsAnyExcept(HexDigits);
}
