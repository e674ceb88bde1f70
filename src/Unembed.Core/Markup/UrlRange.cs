using Unembed.Layers;

namespace Unembed.Markup;

/// <summary>Where one URL is written within a text.</summary>
/// <param name="Start">Its first byte, after any quote.</param>
/// <param name="End">The offset after its last byte.</param>
/// <param name="Escaping">How it is escaped there, if it can be.</param>
/// <param name="HasStraySpace">
/// Whether it is an unquoted CSS URL with white space inside, which a browser ignores.
/// </param>
internal readonly record struct UrlRange(int Start, int End, Escaping? Escaping = null, bool HasStraySpace = false)
{
    /// <summary>
    /// Whether only an image makes sense there. A link or a style sheet can as well hold a PDF or a font.
    /// </summary>
    public bool IsForImages { get; init; }
}
