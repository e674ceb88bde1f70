using Unembed.Layers;

namespace Unembed.Markup.Html;

/// <summary>
/// Word hides its VML from browsers in a conditional comment: <c>&lt;!--[if gte vml 1]&gt;…&lt;![endif]--&gt;</c>.
/// </summary>
internal sealed class VmlComment : ILayer
{
    public static VmlComment Layer { get; } = new();

    /// <summary>Where the markup is, in a comment with its delimiters.</summary>
    public static Range? MarkupIn(ReadOnlySpan<byte> comment)
    {
        var (start, end) = (comment.IndexOf("]>"u8) + 2, comment.LastIndexOf("<![endif]"u8));
        var isVml = comment.StartsWith("<!--[if"u8) && comment.IndexOf("<v:imagedata"u8) >= 0;
        return isVml && start >= 2 && start < end ? start..end : null;
    }

    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter) => Contents.Whole(Escaping.None);
}
