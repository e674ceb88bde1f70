using System.Text;
using System.Text.Unicode;
using Unembed.Exports.Records;
using Unembed.Text;

namespace Unembed.Exports.Json;

/// <summary>The escapes of a JSON string that is known to be valid.</summary>
internal sealed class JsonEscaping : Escaping
{
    private const int UnitLength = 6;

    private JsonEscaping()
    {
    }

    public static JsonEscaping Instance { get; } = new();

    protected override byte Marker => (byte)'\\';

    /// <summary>The code unit of the <c>\u</c> escape at the start, or -1 if there is none.</summary>
    public static int UnitAt(ReadOnlySpan<byte> raw) => raw is [(byte)'\\', (byte)'u', var a, var b, var c, var d, ..]
        ? (DigitOf(a) << 12) | (DigitOf(b) << 8) | (DigitOf(c) << 4) | DigitOf(d)
        : -1;

    public override Encoding EncodingOf(ReadOnlySpan<byte> raw) => Utf8.IsValid(raw) ? Encoding.UTF8 : Encoding.ASCII;

    public override void Translate(ReadOnlyMemory<byte> record, Range value, IReadOnlyList<Edit> edits, List<Edit> recordEdits) =>
        Translate(record.Span, value, edits, JsonStyle.Of(record.Span, value).Escape, recordEdits);

    protected override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        if (raw[1] != 'u')
        {
            text[0] = (byte)((char)raw[1] switch { 'n' => '\n', 'r' => '\r', 't' => '\t', 'b' => '\b', 'f' => '\f', var same => same });
            return (2, 1);
        }

        var unit = UnitAt(raw);
        if (unit < 0x80)
        {
            text[0] = (byte)unit;
            return (UnitLength, 1);
        }

        return char.IsHighSurrogate((char)unit) && UnitAt(raw[UnitLength..]) is >= 0xDC00 and <= 0xDFFF and var low
            ? (2 * UnitLength, Wtf8.Write(char.ConvertToUtf32((char)unit, (char)low), text))
            : (UnitLength, Wtf8.Write(unit, text));
    }

    private static int DigitOf(byte digit) => (digit & 0xF) + (9 * (digit >> 6));
}
