using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using Unembed.Media;
using Unembed.Text;

namespace Unembed.Core.Tests.Extraction;

/// <summary>The slow, obvious method that masking is held against: parse everything, and read the tree.</summary>
internal static partial class PlainParse
{
    public static IEnumerable<INode> Nodes(byte[] html) => NodesIn(HtmlTree.Parse(Encoding.UTF8.GetString(html), Limits.Default).Root);

    /// <summary>The values of the attributes that hold one URL of an image.</summary>
    public static List<string> Urls(byte[] html) =>
    [
        .. from element in Nodes(html).OfType<IElement>()
           from attribute in element.Attributes
           where (element.LocalName, attribute.Name) is ("img", "src") or ("a", "href") or ("video", "poster")
           select attribute.Value,
    ];

    /// <summary>The whole image that a browser would get from a base64 URL, if any.</summary>
    public static byte[]? ImageAt(string url)
    {
        var match = Base64Url().Match(TabOrNewline().Replace(url, ""));
        var digits = Uri.UnescapeDataString(match.Groups[1].Value).Replace(" ", "");
        digits = digits.EndsWith('=') ? digits : digits.PadRight((digits.Length + 3) / 4 * 4, '=');
        var bytes = new byte[digits.Length];
        return Convert.TryFromBase64String(digits, bytes, out var length)
            && ImageReader.Read(bytes.AsSpan(0, length))?.Integrity == Integrity.Whole
            ? bytes[..length]
            : null;
    }

    /// <summary>The tree with everything that extraction may change left out.</summary>
    public static List<string> Outline(byte[] html) => [.. Nodes(html).Select(node => node switch
    {
        IElement element => $"{element.LocalName} {string.Join(' ', element.Attributes.Select(AsWritten).OfType<string>())}",
        IText { Parent: not IElement { LocalName: "style" } } text => text.Data,
        _ => node.NodeName,
    })];

    private static string? AsWritten(IAttr attribute) => attribute.Name switch
    {
        "data-entity-uuid" or "data-entity-type" => null,
        "src" or "href" or "poster" or "srcset" or "style" or "background" or ['d', 'a', 't', 'a', '-', ..] => attribute.Name,
        _ => $"{attribute.Name}={attribute.Value}",
    };

    private static IEnumerable<INode> NodesIn(INode parent) =>
        (parent is IHtmlTemplateElement template ? template.Content : parent).ChildNodes.SelectMany(child => NodesIn(child).Prepend(child));

    [GeneratedRegex(@"\A[\x01- ]*data:[^,#]*; *base64 *,([^#]*)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Base64Url();

    [GeneratedRegex("[\t\n\r]")]
    private static partial Regex TabOrNewline();
}
