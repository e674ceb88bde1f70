using AngleSharp.Html.Parser.Tokens;
using Unembed.Markup.Css;
using UrlSyntax = System.Func<System.ReadOnlySpan<byte>, System.Collections.Generic.List<Unembed.Markup.UrlRange>>;

namespace Unembed.Markup.Html;

/// <summary>Which attributes hold URLs, and in which syntax.</summary>
internal static class UrlAttributes
{
    public static readonly UrlSyntax Image = value => [new UrlRange(0, value.Length) { IsForImages = true }];

    private static readonly UrlSyntax Link = value => [new UrlRange(0, value.Length)];
    private static readonly string[] ProseNames = ["alt", "caption", "description", "text", "title"];

    /// <summary>
    /// Tags that the parser drops from a fragment, though they count on the page that it is put into.
    /// </summary>
    public static bool IsStructural(string tag) =>
        tag is "body" or "table" or "thead" or "tbody" or "tfoot" or "tr" or "td" or "th" or "col" or "colgroup";

    public static bool MayHoldJson(HtmlAttributeToken attribute) =>
        attribute.Value.AsSpan().Trim() is ['{', .., '}'] or ['[', .., ']']
        && attribute.Name != "style"
        && !HoldsProse(attribute.Name);

    /// <returns>What finds the URLs in the value; <see langword="null"/> where it holds none.</returns>
    public static UrlSyntax? SyntaxOf(string element, HtmlAttributeToken attribute, HtmlTagToken tag) =>
        (element, attribute.Name) switch
        {
            (_, "style") => CssUrls.In,
            ("img" or "amp-img" or "v:imagedata", "src") or ("video", "poster") => Image,
            ("input", "src") when tag.GetAttribute("type").Equals("image", StringComparison.OrdinalIgnoreCase) => Image,
            ("image" or "feImage", "href" or "xlink:href") => Image,
            (_, "background") when IsStructural(element) => Image,
            ("img" or "amp-img" or "source", "srcset") or ("link", "imagesrcset") => SrcsetUrls.In,
            ("a" or "area" or "link", "href") or ("a", "xlink:href") => Link,
            ("audio" or "video" or "amp-audio" or "amp-video" or "source" or "track", "src") => Link,
            ("embed" or "iframe" or "frame" or "script", "src") or ("object", "data") => Link,
            ("action-text-attachment", "url") => Link,
            (_, var name) when name.StartsWith("data-", StringComparison.Ordinal) => OfDataAttribute(name, attribute.Value),
            _ => null,
        };

    private static bool HoldsProse(string name) => ProseNames.Contains(name[(name.LastIndexOf('-') + 1)..]);

    /// <summary>
    /// Lazy loaders agree on no names, so any that is not known to hold prose counts if its value fits.
    /// </summary>
    private static UrlSyntax? OfDataAttribute(string name, string value)
    {
        if (name.StartsWith("data-entity-", StringComparison.Ordinal) || HoldsProse(name))
        {
            return null;
        }

        if (name.EndsWith("srcset", StringComparison.Ordinal) || name == "data-bgset")
        {
            return SrcsetUrls.In;
        }

        var comma = value.IndexOf(',');
        var beforeComma = comma < 0 ? value : value.AsSpan(0, comma);
        var hasFunction = beforeComma.Contains("url(", StringComparison.OrdinalIgnoreCase)
            || value.Contains("gradient(", StringComparison.Ordinal);
        return hasFunction && !beforeComma.ContainsAny("<{") ? CssUrls.In
            : name.EndsWith("src", StringComparison.Ordinal) ? Image
            : Link;
    }
}
