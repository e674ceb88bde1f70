using Unembed.Text;

namespace Unembed.Layers.Xml;

/// <summary>
/// A value that is an XML document. Much HTML is well-formed too, so something more must speak for XML.
/// </summary>
internal sealed class XmlLayer : ILayer
{
    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter) => TryOpen(text, filter, mayHaveImg: false);

    /// <summary>Opens a value that a policy filters. HTML that stands in it as elements becomes parts too.</summary>
    public static Contents? TryOpenForPolicy(ReadOnlySpan<byte> text, PartFilter filter) =>
        TryOpen(text, filter, mayHaveImg: true) is { } contents ? HtmlIslands.AddTo(contents, text) : null;

    private static Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter, bool mayHaveImg)
    {
        var xml = text.WithoutByteOrderMark().Trim(Infra.Whitespace);
        var isDeclared = xml.StartsWith("<?xml "u8);
        var isForeign = xml.StartsWith((byte)'<') && HasForeignRoot(xml);
        if (xml is not [(byte)'<', .., (byte)'>']
            || !(isDeclared || isForeign || xml.IndexOf(XmlTokens.CDataStart) >= 0))
        {
            return null;
        }

        var search = new XmlSearch(filter);
        var contents = search.Run(text);
        var isXml = (isDeclared && search.Root is not ("div" or "p" or "span" or "figure"))
            || (isForeign && (mayHaveImg || !search.HasImg))
            || (contents.Parts.Count > 0 && contents.Parts.All(part => part.Escaping is CDataEscaping));
        var isOpened = isXml && search is { IsWellFormed: true, Root: not ("html" or "svg") };
        return isOpened ? contents with { IsClosed = true } : null;
    }

    /// <summary>Other vocabularies share names with HTML, as DocBook does <c>section</c>, but no namespace.</summary>
    private static bool HasForeignRoot(ReadOnlySpan<byte> xml)
    {
        var tokens = new XmlTokens(xml);
        while (tokens.Read() && tokens.Type is not (XmlToken.StartTag or XmlToken.EmptyTag))
        {
            if (tokens.Type != XmlToken.Other && !xml[tokens.Start..tokens.End].Trim(Infra.Whitespace).IsEmpty)
            {
                return false;
            }
        }

        if (tokens.Type is not (XmlToken.StartTag or XmlToken.EmptyTag))
        {
            return false;
        }

        var isFirst = tokens is { Start: 0, Type: XmlToken.StartTag };
        return IsForeignNamespace(tokens.Attribute("xmlns"u8)) || (isFirst && IsForeign(tokens.Value));
    }

    /// <summary>Word gives HTML 4's address as its namespace.</summary>
    private static bool IsForeignNamespace(ReadOnlySpan<byte> name) =>
        !name.IsEmpty && name.IndexOf("/xhtml"u8) < 0 && name.IndexOf("/REC-html"u8) < 0;

    private static bool IsForeign(ReadOnlySpan<byte> name) =>
        name.SequenceEqual("data"u8) || (name.Length <= Labels.MaxBytes && !HtmlTree.IsElementName(name.ToName()));
}
