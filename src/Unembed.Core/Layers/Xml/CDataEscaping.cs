using System.Text;

namespace Unembed.Layers.Xml;

/// <summary>
/// CDATA has one escape: a section that ends where the next begins, so that <c>]]&gt;</c> can be written.
/// </summary>
internal sealed class CDataEscaping() : Escaping("]")
{
    public static CDataEscaping Instance { get; } = new();

    private static ReadOnlySpan<byte> Seam => "]]><![CDATA["u8;

    public override int IndexOfEscape(ReadOnlySpan<byte> raw) => raw.IndexOf((byte)']');

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
        raw.StartsWith(Seam) ? (Seam.Length, 0) : One(1, ']', text);

    public override ReadOnlySpan<byte> Spell(byte character) => [];

    public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits) =>
        [.. edits.Select(edit => edit with { Replacement = Split(edit.Replacement) })];

    private static byte[] Split(ReadOnlyMemory<byte> text) =>
        Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(text.Span).Replace("]]>", "]]]]><![CDATA[>"));
}
