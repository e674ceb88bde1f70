using System.Buffers;
using Unembed.Text;

namespace Unembed.Layers.Xml;

/// <summary>HTML that stands in XML as elements. What a policy writes in its place must be well-formed too.</summary>
internal sealed class XhtmlEscaping : Escaping.Verbatim
{
    private static readonly string[] VoidElements =
        ["area", "br", "col", "hr", "img", "input", "source", "track", "wbr"];

    public static XhtmlEscaping Instance { get; } = new();

    public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits) =>
        [.. edits.Select(edit => edit with { Replacement = ToXml(edit.Replacement.Span) })];

    /// <summary>
    /// A policy quotes every attribute and escapes every stray angle bracket, so little is left to do.
    /// </summary>
    private static ReadOnlyMemory<byte> ToXml(ReadOnlySpan<byte> html)
    {
        var xml = new ArrayBufferWriter<byte>(html.Length + 16);
        var tokens = new XmlTokens(html);
        while (tokens.Read())
        {
            var token = html[tokens.Start..tokens.End];
            var isVoid = tokens.Type == XmlToken.StartTag && VoidElements.Contains(tokens.Value.ToName());
            WriteWithoutNames(isVoid ? token[..^1] : token, xml);
            xml.Write(isVoid ? "/>"u8 : []);
        }

        xml.Write(html[tokens.End..]);
        return xml.WrittenMemory;
    }

    private static void WriteWithoutNames(ReadOnlySpan<byte> text, ArrayBufferWriter<byte> xml)
    {
        var name = "&nbsp;"u8;
        for (var index = text.IndexOf(name); index >= 0; index = text.IndexOf(name))
        {
            xml.Write(text[..index]);
            xml.Write("&#160;"u8);
            text = text[(index + name.Length)..];
        }

        xml.Write(text);
    }
}
