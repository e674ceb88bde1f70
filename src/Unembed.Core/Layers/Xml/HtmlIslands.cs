using System.Collections.Frozen;
using Unembed.Text;

namespace Unembed.Layers.Xml;

/// <summary>
/// Finds the HTML that stands in an XML value as elements, so that a policy filters it and not the rest.
/// </summary>
/// <remarks>
/// Whatever would run script if the value were shown as HTML counts as HTML, under any name. So a wrapper of XML is no
/// way past a policy.
/// </remarks>
internal static class HtmlIslands
{
    /// <summary>
    /// HTML's names that other vocabularies rarely use. <c>title</c>, <c>body</c> and <c>link</c> are none.
    /// </summary>
    private static readonly FrozenSet<string> Prose = Set(
        "p div span br hr img b i u em strong font ul ol dl h1 h2 h3 h4 h5 h6 blockquote pre figure table");

    private static readonly FrozenSet<string> Active = Set("script iframe frameset svg math applet plaintext");

    /// <summary>Elements that load or send something, once they have an address.</summary>
    private static readonly FrozenSet<string> Loaders = Set("a object embed base form frame audio video");

    /// <summary>HTML ends these at their end tag, even where that stands in a comment.</summary>
    private static readonly FrozenSet<string> RawText = Set("title textarea style xmp noscript noembed noframes");

    /// <summary>
    /// Gives the parts of well-formed XML, with its HTML as further parts in place of those within it.
    /// </summary>
    /// <returns><see langword="null"/> where the outermost element is HTML.</returns>
    public static Contents? AddTo(Contents contents, ReadOnlySpan<byte> xml)
    {
        if (Find(xml) is not { } islands)
        {
            return null;
        }

        // Of two that overlap, the outer comes first.
        var all = islands.Concat(contents.Parts)
            .OrderBy(part => part.Range.Start.Value)
            .ThenByDescending(part => part.Range.End.Value);
        List<Part> parts = [];
        foreach (var part in all)
        {
            if (parts.Count == 0 || part.Range.Start.Value >= parts[^1].Range.End.Value)
            {
                parts.Add(part);
            }
        }

        return contents with { Parts = parts };
    }

    private static FrozenSet<string> Set(string names) =>
        names.Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private static IReadOnlyList<Part>? Find(ReadOnlySpan<byte> xml)
    {
        var islands = new PartList();
        List<Element> open = [];
        var tokens = new XmlTokens(xml);
        while (tokens.Read())
        {
            if (tokens.Type is XmlToken.StartTag or XmlToken.EmptyTag)
            {
                open.Add(Open(tokens, xml, islands.Count));
            }
            else if (tokens.Type == XmlToken.Other && HidesMarkup(xml[tokens.Start..tokens.End], open))
            {
                islands.Add(new Part(PathOf(open), tokens.Start..tokens.End, XhtmlEscaping.Instance));
            }
            else if (tokens.Type is XmlToken.Text or XmlToken.CData && open is [.., var parent])
            {
                parent.HasForeign |= tokens.Type == XmlToken.CData;
                parent.IsActive |= IsNamed(parent, "style") && tokens.Value.ContainsAny("{@"u8);
            }

            if (tokens.Type is XmlToken.EndTag or XmlToken.EmptyTag && !Close(open, tokens.End, islands))
            {
                return null;
            }
        }

        return islands.ToContents().Parts;
    }

    /// <returns>False where the outermost element is HTML.</returns>
    private static bool Close(List<Element> open, int end, PartList islands)
    {
        var element = open[^1];
        var isHtml = element.IsActive || (element.IsProse && !element.HasForeign);
        if (isHtml)
        {
            islands.RemoveFrom(element.FirstIsland);
            islands.Add(new Part(PathOf(open), element.Start..end, XhtmlEscaping.Instance));
        }

        open.RemoveAt(open.Count - 1);
        if (open is not [.., var parent])
        {
            return !isHtml;
        }

        parent.HasForeign |= element.HasForeign || !(element.IsProse || HtmlTree.IsElementName(element.Name));
        return true;
    }

    private static Element Open(XmlTokens tag, ReadOnlySpan<byte> xml, int firstIsland)
    {
        var tagName = tag.Value.ToName();
        var element = new Element(tagName, tag.Start, firstIsland)
        {
            IsProse = Prose.Contains(tagName),
            IsActive = Active.Contains(tagName) || LocalName(tagName) is "script" or "iframe",
        };
        var end = tag.Range.End.Value;
        while (tag.ReadAttribute(out var name, out var value))
        {
            // XML has no attribute without quotes, and HTML would read one.
            element.IsActive |= xml[end..name.Start].Contains((byte)'=') || IsActive(element, xml[name], xml[value]);
            end = value.End.Value;
        }

        element.IsActive |= xml[end..tag.End].Contains((byte)'=');
        return element;
    }

    private static bool IsActive(Element element, ReadOnlySpan<byte> attribute, ReadOnlySpan<byte> raw)
    {
        var name = attribute.ToName().ToLowerInvariant();
        if (name.StartsWith("on", StringComparison.Ordinal))
        {
            // Words such as online="yes" hold no code.
            return raw.ContainsAny("(=`&\\"u8);
        }

        if (name is "href" or "src" or "data" or "action" or "formaction")
        {
            return Loaders.Contains(element.Name) || !IsHarmlessUrl(raw);
        }

        if (LocalName(name) == "href")
        {
            return !IsHarmlessUrl(raw);
        }

        if (name == "rel")
        {
            return IsNamed(element, "link") && raw.ToName().Contains("stylesheet", StringComparison.OrdinalIgnoreCase);
        }

        return name is "srcdoc" or "http-equiv" || (name == "style" && raw.Contains((byte)':'));
    }

    private static bool IsHarmlessUrl(ReadOnlySpan<byte> raw)
    {
        var scheme = raw[..raw.SkipUntil(0, (byte)'/', (byte)'?')];
        var text = CharacterReferences.Instance.ToName(scheme[..Math.Min(scheme.Length, Labels.MaxBytes)]);
        var letters = string.Concat(text.Where(character => character > ' '));
        var isPadded = scheme.Length > Labels.MaxBytes && scheme.ContainsAny("& \t\r\n"u8);
        return !isPadded && !letters.Contains("script:", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Whether HTML would end a comment, an instruction or a DTD early, and find tags in the rest.</summary>
    private static bool HidesMarkup(ReadOnlySpan<byte> token, List<Element> open)
    {
        var endsEarly = !token.StartsWith("<!--"u8)
            || token[4..].TrimStart((byte)'-').StartsWith((byte)'>')
            || token.IndexOf("--!>"u8) >= 0
            || open.Exists(element => RawText.Contains(element.Name));
        var rest = token[token.IndexOf((byte)'>')..];
        for (var tag = Sniffing.IndexOfMarkup(rest); endsEarly && tag < rest.Length; tag = Sniffing.IndexOfMarkup(rest))
        {
            if (rest[tag + 1] != '!')
            {
                return true;
            }

            rest = rest[(tag + 1)..];
        }

        return false;
    }

    /// <summary>Where a value is shown as XML, any prefix can stand for the namespace of HTML, SVG or XLink.</summary>
    private static string LocalName(string name) => name[(name.IndexOf(':') + 1)..];

    private static bool IsNamed(Element element, string name) =>
        element.Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static string[] PathOf(List<Element> open) => [.. open.Skip(1).Select(element => element.Name)];

    /// <param name="Name">As its tags have it.</param>
    /// <param name="Start">Where its start tag begins.</param>
    /// <param name="FirstIsland">How many islands precede it.</param>
    private sealed record Element(string Name, int Start, int FirstIsland)
    {
        public bool IsProse { get; init; }

        public bool IsActive { get; set; }

        /// <summary>Whether it holds CDATA or elements that HTML lacks, and so only shares a name with HTML.</summary>
        public bool HasForeign { get; set; }
    }
}
