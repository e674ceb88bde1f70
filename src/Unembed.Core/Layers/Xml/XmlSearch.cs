using Unembed.Layers.Php;
using Unembed.Text;

namespace Unembed.Layers.Xml;

/// <summary>
/// Finds the wanted text, CDATA and attributes of a piece of XML. Paths leave out its outermost element.
/// </summary>
internal sealed class XmlSearch(PartFilter filter)
{
    public const int MaxDepth = 512;

    private readonly PartList parts = new();
    private readonly List<Element> open = [];
    private int roots;

    /// <summary>Whether one element holds all, and each end tag closes the latest start tag.</summary>
    public bool IsWellFormed { get; private set; } = true;

    /// <summary>The name of the outermost element.</summary>
    public string Root { get; private set; } = "";

    /// <summary>Whether there is an <c>img</c> element, which speaks for HTML.</summary>
    public bool HasImg { get; private set; }

    /// <exception cref="LimitExceededException">It is too deep, or has too many wanted values.</exception>
    public Contents Run(ReadOnlySpan<byte> xml)
    {
        var tokens = new XmlTokens(xml);
        while (tokens.Read())
        {
            switch (tokens.Type)
            {
                case XmlToken.StartTag or XmlToken.EmptyTag:
                    Open(ref tokens, xml);
                    break;
                case XmlToken.EndTag:
                    Close(tokens.Value.ToName(), xml[..tokens.Start]);
                    break;
                case XmlToken.Text or XmlToken.CData when !tokens.Value.Trim(Infra.Whitespace).IsEmpty:
                    AddCharacters(
                        xml,
                        tokens.Range,
                        tokens.Type == XmlToken.Text ? CharacterReferences.Instance : CDataEscaping.Instance);
                    break;
            }
        }

        IsWellFormed &= roots == 1 && open.Count == 0 && tokens.End == xml.Length;
        return parts.ToContents();
    }

    private void Open(ref XmlTokens tag, ReadOnlySpan<byte> xml)
    {
        var name = tag.Value.ToName();
        if (open.Count == MaxDepth)
        {
            throw PartList.TooComplex();
        }

        (roots, Root, HasImg) = (roots + (open.Count == 0 ? 1 : 0), roots == 0 ? name : Root, HasImg || name == "img");

        // Database exports name a row's cells by an attribute.
        var column = name is "field" or "column" ? tag.Attribute("name"u8) : [];
        var isInXhtml = open is [.., { IsXhtml: true } or { IsInXhtml: true }];
        open.LastOrDefault()?.HasChildren = true;
        var key = column.IsEmpty ? name : CharacterReferences.Instance.ToName(column);
        open.Add(new Element(name, key, parts.Count)
        {
            Start = tag.End,
            IsInXhtml = isInXhtml,
            IsXhtml = !isInXhtml && tag.HoldsXhtml(),
        });
        while (!isInXhtml && tag.ReadAttribute(out var attribute, out var value))
        {
            Add(xml, value, CharacterReferences.Instance, xml[attribute]);
        }

        if (tag.Type == XmlToken.EmptyTag)
        {
            open.RemoveAt(open.Count - 1);
        }

        // HTML would take the rest for this element's text, so it is given the two sides apart.
        var hidesRest = tag.Type == XmlToken.EmptyTag
            && name is "title" or "script" or "style" or "textarea" or "iframe";
        if (hidesRest && open.Find(element => element.IsXhtml) is { } xhtml)
        {
            Add(xml, xhtml.Start..tag.Start, XhtmlEscaping.Instance);
            xhtml.Start = tag.End;
        }
    }

    /// <summary>
    /// Feeds leave HTML's void elements open, so an end tag closes all that was opened after its start tag.
    /// </summary>
    private void Close(string name, ReadOnlySpan<byte> xml)
    {
        var index = open.FindLastIndex(element => element.Name == name);
        IsWellFormed &= index >= 0 && index == open.Count - 1;
        if (index < 0)
        {
            return;
        }

        var element = open[index];
        open.RemoveRange(index + 1, open.Count - index - 1);
        if (element.IsXhtml)
        {
            Add(xml, element.Start..xml.Length, XhtmlEscaping.Instance);
        }
        else if (element is { Pieces: > 1, HasChildren: false } && QuotedLengths.HasString(xml[element.Start..]))
        {
            // A length could count several pieces of text, and each is edited alone.
            parts.RemoveFrom(element.FirstPart);
        }

        open.RemoveAt(index);
    }

    private void AddCharacters(ReadOnlySpan<byte> xml, Range range, Escaping escaping)
    {
        IsWellFormed &= open.Count > 0;
        if (open is [.., var element])
        {
            element.Pieces++;
        }

        if (open is not [.., { IsXhtml: true } or { IsInXhtml: true }])
        {
            Add(xml, range, escaping);
        }
    }

    private void Add(ReadOnlySpan<byte> xml, Range range, Escaping escaping, ReadOnlySpan<byte> attribute = default)
    {
        var isWanted = filter(xml[range], escaping);
        var isLabel = xml[range].Length <= Labels.MaxBytes && open.Count <= Labels.MaxDepth;
        if (!isWanted && !isLabel && !Claim.MayBe(xml[range]))
        {
            return;
        }

        string[] path = [.. open.Skip(1).Select(element => element.Key)];
        path = attribute.IsEmpty ? path : [.. path, attribute.ToName()];
        if (isWanted)
        {
            parts.Add(new Part(path, range, escaping));
            return;
        }

        if (!isLabel)
        {
            parts.AddClaim(path, escaping.ToName(xml[range]));
            return;
        }

        // WordPress's id is wp:post_id.
        parts.AddLabel(path is [var only] ? [only[(only.IndexOf(':') + 1)..]] : path, escaping.ToName(xml[range]));
    }

    /// <param name="Name">As its tags have it.</param>
    /// <param name="Key">As paths have it.</param>
    /// <param name="FirstPart">How many parts precede it.</param>
    private sealed record Element(string Name, string Key, int FirstPart)
    {
        /// <summary>Where its content begins, or the part of it that is still to be added.</summary>
        public int Start { get; set; }

        public bool HasChildren { get; set; }

        public bool IsXhtml { get; init; }

        public bool IsInXhtml { get; init; }

        /// <summary>How many runs of text and CDATA it has.</summary>
        public int Pieces { get; set; }
    }
}
