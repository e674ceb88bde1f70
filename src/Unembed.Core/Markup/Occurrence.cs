using AngleSharp.Dom;
using Unembed.Layers;
using Unembed.Payloads;

namespace Unembed.Markup;

/// <summary>What a markup language makes of the candidates in a text.</summary>
/// <param name="Occurrences">In source order.</param>
/// <param name="Elements">Where the text is HTML. Asking for them can cost a parse.</param>
internal sealed record Located(IReadOnlyList<Occurrence> Occurrences, Lazy<Elements>? Elements = null);

/// <summary>Something embedded or lost, at its place in a text.</summary>
/// <param name="Start">Its offset in the text.</param>
/// <param name="Element">The element that holds it, if there is one and the text was parsed.</param>
internal abstract record Occurrence(int Start, IElement? Element);

/// <summary>One that stays for a reason that its place alone gives.</summary>
/// <param name="Start">Its offset in the text.</param>
/// <param name="Element">The element that holds it, if that is known.</param>
/// <param name="Reason">The reason.</param>
/// <param name="Bytes">The length of its base64.</param>
internal sealed record Leftover(int Start, IElement? Element, Reason Reason, long? Bytes = null) : Occurrence(
    Start, Element)
{
    /// <summary>Whether HTML takes it for running text, in which another language may still see a reference.</summary>
    public bool IsInText { get; init; }
}

/// <summary>
/// A <c>data:</c> URL that the text refers to. A file's URL would replace the bytes from start to end.
/// </summary>
internal sealed record Reference(int Start, int End, IElement? Element, DataUrl Url) : Occurrence(Start, Element)
{
    /// <inheritdoc cref="UrlRange.IsForImages"/>
    public bool IsForImages { get; init; }

    /// <inheritdoc cref="UrlRange.HasStraySpace"/>
    public bool HasStraySpace { get; init; }

    /// <summary>Set for the <c>src</c> of an <c>img</c> outside WordPress's blocks.</summary>
    public EntityAttributes? Entity { get; init; }
}

/// <summary>A piece of markup that may be of a layer again, such as JSON in an attribute.</summary>
internal sealed record NestedValue(int Start, int End, IElement? Element, Escaping Escaping, ILayer Layer)
    : Occurrence(Start, Element)
{
    /// <summary>Whether it belongs to a WordPress block.</summary>
    public bool IsInBlock { get; init; }
}
