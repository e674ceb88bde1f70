using AngleSharp.Dom;
using Unembed.Payloads;

namespace Unembed.Extraction;

/// <summary>An embedded or lost image at its place in a document.</summary>
/// <param name="Start">Its offset in the document.</param>
/// <param name="Element">The element that holds it, if there is one.</param>
internal abstract record Occurrence(int Start, IElement? Element);

/// <summary>One that stays for a reason that its place alone gives.</summary>
internal sealed record Mention(int Start, IElement? Element, Remark Remark) : Occurrence(Start, Element);

/// <summary>A <c>data:</c> URL that the document refers to. A file's URL would replace the bytes from its start to its end.</summary>
internal sealed record Reference(int Start, int End, IElement? Element, DataUrl Url) : Occurrence(Start, Element)
{
    /// <inheritdoc cref="Place.IsForImages"/>
    public bool IsForImages { get; init; }

    /// <inheritdoc cref="UrlRange.HasStraySpace"/>
    public bool HasStraySpace { get; init; }

    /// <summary>Set for the <c>src</c> of an <c>img</c>.</summary>
    public EntityAttributes? Entity { get; init; }
}
