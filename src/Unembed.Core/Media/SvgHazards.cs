using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace Unembed.Media;

/// <summary>What lets an SVG run script or load something once it is opened as a document, rather than shown by an <c>img</c>.</summary>
internal static partial class SvgHazards
{
    private const string ExternalReference = "has an external reference";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>A place in the same file, or an embedded raster image or font.</summary>
    private const string Local = @"(\#|data:(image/(png|jpe?g|gif|webp|avif|bmp)|(font/|application/(x-)?font-)[\w-]+)[;,])";

    /// <exception cref="XmlException">The document is not well-formed.</exception>
    public static string? FindIn(XmlReader xml)
    {
        while (xml.Read())
        {
            var hazard = xml.NodeType switch
            {
                XmlNodeType.XmlDeclaration when xml.GetAttribute("encoding") is { } name && !PlainEncoding().IsMatch(name) =>
                    "is in an encoding that could hide markup",
                XmlNodeType.ProcessingInstruction when xml.Name != "xpacket" =>
                    "has a processing instruction, which can load a style sheet",
                XmlNodeType.Element => InName(xml) ?? InAttributes(xml) ?? InStyleSheet(xml),
                _ => null,
            };
            if (hazard is not null)
            {
                return hazard;
            }
        }

        return null;
    }

    private static string? InName(XmlReader element) => element.LocalName.ToLowerInvariant() switch
    {
        "script" or "handler" or "listener" => "has a script",
        "foreignobject" or "iframe" or "embed" or "object" => "has a foreign object",
        _ when element.NamespaceURI is "http://www.w3.org/1999/xhtml" or "http://www.w3.org/1998/Math/MathML"
            or "http://www.w3.org/1999/XSL/Transform" => "has a foreign object",
        _ => null,
    };

    private static string? InAttributes(XmlReader xml)
    {
        string? hazard = null;
        while (hazard is null && xml.MoveToNextAttribute())
        {
            hazard = xml.LocalName.ToLowerInvariant() switch
            {
                _ when xml.Prefix == "xmlns" => null,
                ['o', 'n', ..] when xml.Prefix.Length == 0 => "has an event handler",
                "href" or "src" => LocalUrl().IsMatch(xml.Value) ? null : ExternalReference,
                "base" or "ping" => ExternalReference,
                "attributename" when LinkOrHandler().IsMatch(xml.Value) => "animates a link or an event handler",

                // Presentation attributes and animation values are CSS. Editors keep their own notes in other namespaces.
                _ => xml.Prefix.Length == 0 ? InCss(xml.Value) : null,
            };
        }

        xml.MoveToElement();
        return hazard;
    }

    private static string? InStyleSheet(XmlReader xml)
    {
        if (xml.IsEmptyElement || !xml.LocalName.Equals("style", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        // A browser joins the pieces, so a comment or CDATA section can stand in the middle of a keyword.
        var css = new StringBuilder();
        while (xml.Read() && xml.NodeType != XmlNodeType.EndElement)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.ProcessingInstruction)
            {
                return "has markup inside a style sheet";
            }

            css.Append(xml.NodeType == XmlNodeType.Comment ? "" : xml.Value);
        }

        return InCss(css.ToString());
    }

    private static string? InCss(string css) =>
        CssReference().IsMatch(css) ? ExternalReference
        : css.Contains('\\') && css.AsSpan().ContainsAny('(', '@') ? "has CSS escapes that could hide an external reference"
        : null;

    [GeneratedRegex(@"\A(utf-?8|utf-16|(us-)?ascii|iso-8859-\d+|latin1|windows-125\d)\z", Options)]
    private static partial Regex PlainEncoding();

    [GeneratedRegex(@"\A[ \t\r\n]*" + Local, Options)]
    private static partial Regex LocalUrl();

    [GeneratedRegex(@"(\A|:)\s*(on|href|src|base|ping)", Options)]
    private static partial Regex LinkOrHandler();

    [GeneratedRegex(@"@import|(image|image-set|src|expression)\(|url\((?![ \t\r\n]*[""']?" + Local + ")", Options)]
    private static partial Regex CssReference();
}
