using System.Buffers;
using Unembed.Text;

namespace Unembed.Markup.Html;

/// <summary>HTML's "parse a srcset attribute", as far as it finds the URLs.</summary>
internal static class SrcsetUrls
{
    private static readonly SearchValues<byte> Separators = SearchValues.Create(", \t\n\f\r"u8);

    public static List<UrlRange> In(ReadOnlySpan<byte> srcset)
    {
        List<UrlRange> urls = [];
        for (var start = 0; (start = srcset.SkipAll(start, Separators)) < srcset.Length;)
        {
            var end = srcset.SkipUntil(start, Infra.WhitespaceValues);
            var url = srcset[start..end].TrimEnd((byte)',');
            urls.Add(new UrlRange(start, start + url.Length) { IsForImages = true });
            start = start + url.Length < end ? end : EndOfDescriptors(srcset, end);
        }

        return urls;
    }

    private static int EndOfDescriptors(ReadOnlySpan<byte> srcset, int position)
    {
        for (var inParentheses = false;
            position < srcset.Length && (inParentheses || srcset[position] != ',');
            position++)
        {
            inParentheses = srcset[position] == '(' || (inParentheses && srcset[position] != ')');
        }

        return position;
    }
}
