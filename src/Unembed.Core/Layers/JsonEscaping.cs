using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Unembed.Text;

namespace Unembed.Layers;

/// <summary>The escapes of a JSON string (RFC 8259, section 7). An unpaired surrogate survives, as in WTF-8.</summary>
internal sealed class JsonEscaping() : Escaping("\\")
{
    private const int UnitLength = 6;

    public static JsonEscaping Instance { get; } = new();

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
        (char)raw.At(1) switch
        {
            '/' or '"' or '\\' => One(2, raw[1], text),
            'n' => One(2, '\n', text),
            'r' => One(2, '\r', text),
            't' => One(2, '\t', text),
            'b' => One(2, '\b', text),
            'f' => One(2, '\f', text),
            _ => ReadUnits(raw, text),
        };

    public override (int Read, int Written) SkipToEscape(ReadOnlySpan<byte> raw)
    {
        var run = EscapedSlashes.Skip(raw);
        var rest = base.SkipToEscape(raw[run.Read..]);
        return (run.Read + rest.Read, run.Written + rest.Written);
    }

    public override ReadOnlySpan<byte> Spell(byte character) => (char)character switch
    {
        '"' => "\\\""u8,
        '\\' => @"\\"u8,
        '\n' => @"\n"u8,
        '\r' => @"\r"u8,
        '\t' => @"\t"u8,
        < ' ' => EscapeOf((char)character),
        _ => [],
    };

    /// <summary>A string that is all ASCII stays so, since its writer may have escaped everything else.</summary>
    public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
    {
        if (edits.All(edit => Ascii.IsValid(edit.Replacement.Span)))
        {
            return edits;
        }

        var isAscii = Ascii.IsValid(raw.Span);
        return [.. edits.Select(edit => edit with { Replacement = EscapeBeyondAscii(edit.Replacement.Span, isAscii) })];
    }

    public override Encoding EncodingOf(ReadOnlySpan<byte> raw) => Utf8.IsValid(raw) ? Encoding.UTF8 : Encoding.ASCII;

    protected override (int Read, int Written) ReadRun(ReadOnlySpan<byte> raw, Span<byte> text) =>
        raw.At(1) == '/' && EscapedSlashes.Decode(raw, text) is { Read: > 0 } run ? run : ReadEscape(raw, text);

    private static (int Read, int Written) ReadUnits(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var unit = UnitAt(raw);
        if (unit < 0x80)
        {
            return unit < 0 ? One(1, '\\', text) : One(UnitLength, unit, text);
        }

        var low = char.IsHighSurrogate((char)unit) ? UnitAt(raw[UnitLength..]) : -1;
        return low is >= 0xDC00 and <= 0xDFFF
            ? (2 * UnitLength, Wtf8.Write(char.ConvertToUtf32((char)unit, (char)low), text))
            : (UnitLength, Wtf8.Write(unit, text));
    }

    /// <summary>The code unit of the <c>\u</c> escape at the start; negative if there is none.</summary>
    private static int UnitAt(ReadOnlySpan<byte> raw) => raw is [(byte)'\\', (byte)'u', var a, var b, var c, var d, ..]
        ? (Infra.HexValue(a) << 12) | (Infra.HexValue(b) << 8) | (Infra.HexValue(c) << 4) | Infra.HexValue(d)
        : -1;

    private static ReadOnlyMemory<byte> EscapeBeyondAscii(ReadOnlySpan<byte> text, bool escapesAll)
    {
        var raw = new ArrayBufferWriter<byte>(text.Length + 1);
        for (int length; !text.IsEmpty; text = text[length..])
        {
            var isCharacter = Rune.DecodeFromUtf8(text, out var rune, out length) == OperationStatus.Done;
            if (Wtf8.TryReadSurrogate(text, out var surrogate))
            {
                raw.Write(EscapeOf(surrogate));
                length = Wtf8.SurrogateBytes;
            }
            else
            {
                var isEscaped = isCharacter && escapesAll && !rune.IsAscii;
                raw.Write(isEscaped ? [.. rune.ToString().SelectMany(EscapeOf)] : text[..length]);
            }
        }

        return raw.WrittenMemory;
    }

    private static byte[] EscapeOf(char unit) =>
        Encoding.ASCII.GetBytes(string.Create(CultureInfo.InvariantCulture, $"\\u{(int)unit:x4}"));
}
