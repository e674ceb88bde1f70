using Unembed.Text;

namespace Unembed.Layers.Xml;

/// <summary>
/// A value that is an XML document. Much HTML is well-formed too, so something more must speak for XML.
/// </summary>
internal sealed class XmlLayer : ILayer
{
    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter)
    {
        var xml = text.WithoutByteOrderMark().Trim(Infra.Whitespace);
        var first = new XmlTokens(xml);
        var isDeclared = xml.StartsWith("<?xml "u8);
        var isForeign = xml.StartsWith((byte)'<')
            && first.Read()
            && first.Type == XmlToken.StartTag
            && IsForeign(first.Value);
        if (xml is not [(byte)'<', .., (byte)'>']
            || !(isDeclared || isForeign || xml.IndexOf(XmlTokens.CDataStart) >= 0))
        {
            return null;
        }

        var search = new XmlSearch(filter);
        var contents = search.Run(text);
        var isXml = (isDeclared && search.Root is not ("div" or "p" or "span" or "figure"))
            || (isForeign && !search.HasImg)
            || (contents.Parts.Count > 0 && contents.Parts.All(part => part.Escaping is CDataEscaping));
        return isXml && search is { IsWellFormed: true, Root: not ("html" or "svg") } ? contents : null;
    }

    private static bool IsForeign(ReadOnlySpan<byte> name) =>
        name.SequenceEqual("data"u8) || (name.Length <= Labels.MaxBytes && !HtmlTree.IsElementName(name.ToName()));
}
