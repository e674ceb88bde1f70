using System.Buffers;
using System.Text;

namespace Unembed.Layers;

/// <summary>Two hexadecimal digits for each byte. The raw text must be nothing else.</summary>
internal sealed class HexEscaping : Escaping.Verbatim
{
    public static HexEscaping Instance { get; } = new();

    public static SearchValues<byte> Digits { get; } = SearchValues.Create("0123456789abcdefABCDEF"u8);

    public override int IndexOfEscape(ReadOnlySpan<byte> raw) => raw.IsEmpty ? -1 : 0;

    public override int MaxDecodedLength(ReadOnlySpan<byte> raw) => raw.Length / 2;

    public override int Decode(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        Convert.FromHexString(raw, text, out _, out var written);
        return written;
    }

    public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
    {
        var isUpperCase = raw.Span[..Math.Min(raw.Length, 1024)].ContainsAnyInRange((byte)'A', (byte)'F');
        return [.. edits.Select(edit => edit with { Replacement = Encode(edit.Replacement.Span, isUpperCase) })];
    }

    private static byte[] Encode(ReadOnlySpan<byte> bytes, bool isUpperCase) =>
        Encoding.ASCII.GetBytes(isUpperCase ? Convert.ToHexString(bytes) : Convert.ToHexStringLower(bytes));
}
