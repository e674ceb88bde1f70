using Unembed.Text;

namespace Unembed.Markup.Html;

/// <summary>The comments that delimit WordPress's blocks: <c>&lt;!-- wp:cover {"url":"…"} --&gt;</c>.</summary>
internal static class BlockComments
{
    /// <summary>How many blocks are open after a comment, which is given without its delimiters.</summary>
    public static int DepthAfter(ReadOnlySpan<byte> comment, int depth)
    {
        comment = comment.Trim(Infra.Whitespace);
        return comment.StartsWith("/wp:"u8) ? Math.Max(depth - 1, 0)
            : comment.StartsWith("wp:"u8) && !comment.EndsWith("/"u8) ? depth + 1
            : depth;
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
