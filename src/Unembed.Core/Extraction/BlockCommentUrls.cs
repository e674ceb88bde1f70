using System.Buffers;
using Unembed.Text;

namespace Unembed.Extraction;

/// <summary>A WordPress block keeps its attributes as JSON in a comment: <c>&lt;!-- wp:cover {"url":"…"} --&gt;</c>.</summary>
internal static class BlockCommentUrls
{
    private static readonly SearchValues<byte> StringEnds = SearchValues.Create("\"\\"u8);

    /// <summary>The string values of a block comment's JSON; none for any other comment.</summary>
    public static List<UrlRange> In(ReadOnlySpan<byte> comment)
    {
        List<UrlRange> values = [];
        if (!comment.StartsWith("<!--"u8) || !comment[comment.SkipWhitespace(4)..].StartsWith("wp:"u8))
        {
            return values;
        }

        var position = comment.SkipWhitespace(comment.SkipUntil(comment.SkipWhitespace(4), Infra.WhitespaceValues));
        if (!comment[position..].StartsWith((byte)'{'))
        {
            return values;
        }

        while (position < comment.Length && comment[position..].IndexOf((byte)'"') is >= 0 and var quote)
        {
            var start = position + quote + 1;
            var end = start;
            while ((end = comment.SkipUntil(end, StringEnds)) < comment.Length && comment[end] == '\\')
            {
                end = Math.Min(end + 2, comment.Length);
            }

            position = Math.Min(end + 1, comment.Length);
            var isKey = comment[comment.SkipWhitespace(position)..].StartsWith((byte)':');
            var runsIntoCommentEnd = end == comment.Length && comment.EndsWith((byte)'>');
            if (!isKey && !runsIntoCommentEnd)
            {
                values.Add(new UrlRange(start, end, Escaping.Json));
            }
        }

        return values;
    }
}
