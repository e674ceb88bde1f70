using System.Buffers;
using System.Text;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Markup.BBCode;

/// <summary>
/// Finds the URLs of <c>[img]URL[/img]</c>, <c>[img=URL]</c> and attributes, outside the tags that show their content
/// as it is.
/// </summary>
internal static class BBCodeUrls
{
    private const int LongestName = 40;

    private static readonly SearchValues<byte> Letters =
        SearchValues.Create("/_-abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"u8);

    public static List<UrlRange> In(ReadOnlySpan<byte> text)
    {
        List<UrlRange> urls = [];
        string? verbatim = null;
        for (var start = NextBracket(text, 0); start < text.Length; start = NextBracket(text, start + 1))
        {
            var (name, afterName, end) = TagAt(text, start);
            if (verbatim is not null)
            {
                verbatim = name == "/" + verbatim ? null : verbatim;
            }
            else if (name is "code" or "icode" or "noparse" or "nobbc" or "plain" or "php" or "html" or "pre")
            {
                verbatim = name;
            }
            else if (name == "img" && text[afterName..].StartsWithIgnoreCase("=data:"u8))
            {
                urls.Add(Url(afterName + 1, end));
            }
            else if (name == "img"
                && NextBracket(text, end) < text.Length
                && TagAt(text, NextBracket(text, end)).Name == "/img")
            {
                urls.Add(Url(end + 1, NextBracket(text, end)));
            }
            else if (name is not null)
            {
                AddAttributes(text[..end], afterName, urls);
            }
        }

        return WithoutWords(urls, text);
    }

    /// <summary>WordPress's shortcodes have the same form: <c>[et_pb_image src="URL"]</c>.</summary>
    private static void AddAttributes(ReadOnlySpan<byte> tag, int position, List<UrlRange> urls)
    {
        while ((position = tag.SkipUntil(position, (byte)'"', (byte)'\'')) < tag.Length)
        {
            var end = tag.SkipUntil(position + 1, tag[position], tag[position]);
            if (end < tag.Length && tag[position - 1] == '=')
            {
                urls.Add(new UrlRange(position + 1, end));
            }

            position = Math.Min(end + 1, tag.Length);
        }
    }

    private static List<UrlRange> WithoutWords(List<UrlRange> urls, ReadOnlySpan<byte> text)
    {
        List<UrlRange> kept = [];
        foreach (var url in urls)
        {
            var value = text[url.Start..url.End];
            if (value.Contains((byte)',') && !BareUrl.EndsInWords(value[(value.IndexOf((byte)',') + 1)..]))
            {
                kept.Add(url);
            }
        }

        return kept;
    }

    /// <summary>phpBB stores a URL's colon as a character reference.</summary>
    private static UrlRange Url(int start, int end) =>
        new(start, end, CharacterReferences.Instance) { IsForImages = true };

    private static int NextBracket(ReadOnlySpan<byte> text, int position) =>
        text.SkipUntil(position, (byte)'[', (byte)'[');

    /// <returns>No name where the bracket begins no tag.</returns>
    private static (string? Name, int AfterName, int End) TagAt(ReadOnlySpan<byte> text, int start)
    {
        var afterName = text.SkipAll(start + 1, Letters);
        var end = text.SkipUntil(afterName, (byte)'[', (byte)']');
        var isTag = afterName - start <= LongestName + 1 && text.At(end) == ']' && "]=: "u8.Contains(text[afterName]);
        var name = isTag ? Encoding.ASCII.GetString(text[(start + 1)..afterName]).ToLowerInvariant() : null;
        return (name, afterName, end);
    }
}
