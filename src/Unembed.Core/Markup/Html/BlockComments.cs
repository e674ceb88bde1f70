using Unembed.Text;

namespace Unembed.Markup.Html;

/// <summary>The comments that delimit WordPress's blocks: <c>&lt;!-- wp:cover {"url":"…"} --&gt;</c>.</summary>
internal static class BlockComments
{
    /// <summary>1 for a comment that opens a block, -1 for one that closes it, and 0 for any other.</summary>
    public static int DepthChange(ReadOnlySpan<char> comment)
    {
        comment = comment.Trim();
        return comment.StartsWith("/wp:") ? -1 : comment.StartsWith("wp:") && !comment.EndsWith('/') ? 1 : 0;
    }

    /// <summary>Where the block's JSON is, in a comment with its delimiters.</summary>
    public static Range? AttributesIn(ReadOnlySpan<byte> comment)
    {
        var name = comment.StartsWith("<!--"u8) ? comment.SkipWhitespace(4) : comment.Length;
        var start = comment.SkipWhitespace(comment.SkipUntil(name, Infra.WhitespaceValues));
        var end = comment.LastIndexOf((byte)'}') + 1;
        return comment[name..].StartsWith("wp:"u8) && comment.At(start) == '{' && end > start ? start..end : null;
    }
}
