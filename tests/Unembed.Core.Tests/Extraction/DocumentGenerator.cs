using System.Text;

namespace Unembed.Core.Tests.Extraction;

/// <summary>Seeded tag soup with images in every place and spelling, which may then be damaged at random.</summary>
internal static class DocumentGenerator
{
    private static readonly string[] Markup =
    [
        .. "p b a i div span table tr td caption select option svg math mi foreignObject template noscript pre li form button".Split(' ')
            .SelectMany(name => new[] { $"<{name}>", $"</{name}>" }),
        "<style>",
        "</style>", "<script>", "</script>", "<textarea>", "</textarea>", "<title>", "</title>", "<!--", "-->", "<![CDATA[", "]]>",
        "<!DOCTYPE html>", "<body>", "</body>", "<meta charset=utf-8>", "<?php ", "<img src=", "<img ", " alt=", " onclick=a() ", "url(",
        "\"", "'", "<", ">", "/", "=", ")", "\\", "#", "%", ",", "&", "&amp;", "&#", "&#10;", "&quot;", "\r\n", "\r", "\n", " ", "\0",
        "é", "😀", "\uFFFF", "text", "data:", "base64,", "<img src=cid:a>", new string('A', 150),
    ];

    private static readonly string[] Places =
    [
        "<img src=\"{0}\">", "<IMG alt='>' SRC='{0}'/>", "<img src={0} alt=a>", "<img data-entity-uuid=a src='{0}' data-entity-type>",
        "<a href=\"{0}\">", "<video poster='{0}'>", "<img srcset=\"{0} 1x, {0} 2x\">", "<p style=\"background:url({0})\">",
        "<style>a{{b:url('{0}')}}</style>", "<!-- wp:cover {{\"url\":\"{0}\"}} -->", "<p title=\"{0}\">", "<td background='{0}'>", "{0}",
    ];

    private static readonly string[] Names =
    [
        .. ("html head body main header footer nav aside article section div p pre blockquote address center details "
            + "summary h1 h2 ul ol li dl dt dd figure figcaption picture audio video oembed drupal-media a abbr b "
            + "cite code del em font i ins kbd mark q s small span strike strong sub sup time u o:p "
            + "table table table caption colgroup thead tbody tfoot tr tr th td td td").Split(' '),
    ];

    private static readonly string[] Leaves =
    [
        "text", " ", "\r\n", "\0", "é", "\uFFFF", "&amp;", "&", ">", "\"", "'", "<br/>", "<col>", "<hr>", "<!doctype html>",
        "<meta charset='utf-16'>", "<link href=''>", "<source>", "<title>a > b</title>", "<style>a{}</style>",
        "<script>'</script>", "<!-- a-b <img -->", "<!-- wp:a -->", "<!--wp:b /-->",
        "<!--\n/wp:a\n-->", "<img src='/a.png'>",
    ];

    private static readonly string[] Attributes =
    [
        "", "", " a='\">'", "\nb=\"<'\"", " hidden", " data-entity-uuid", "\tdata-entity-uuid=\"a\"",
        " data-entity-type=''", " download='a'", " ",
    ];

    public static byte[] Generate(int seed, bool damaged)
    {
        var random = new Random(seed);
        var html = string.Concat(Enumerable.Range(0, random.Next(1, 20)).Select(_ =>
            random.Next(4) == 0 ? string.Format(null, Pick(random, Places), Uri(random)) : Pick(random, Markup)));
        return Damaged(html, damaged ? random.Next(1, 6) : 0, random);
    }

    /// <summary>Well-nested elements in any order, whether HTML allows it or not, with images in their src.</summary>
    public static byte[] GenerateTidy(int seed, bool damaged)
    {
        var random = new Random(seed);
        return Damaged(Nodes(depth: 0) + Image(), damaged ? 1 : 0, random);

        string Nodes(int depth) => string.Concat(Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(8) switch
        {
            0 => Image(),
            < 6 when depth < 6 => Element(Pick(random, Names), Nodes(depth + 1)),
            _ => Pick(random, Leaves),
        }));

        string Element(string name, string content) => $"<{name}{Pick(random, Attributes)}>{content}</{name}>";

        string Image() =>
            $"<img{Pick(random, Attributes)} src=\"{Uri(random)}\"{Pick(random, Attributes)}{Pick(random, Attributes)}>";
    }

    private static byte[] Damaged(string html, int times, Random random)
    {
        List<byte> bytes = [.. Encoding.UTF8.GetBytes(html)];
        for (var count = times; count > 0 && bytes.Count > 0; count--)
        {
            Damage(bytes, random);
        }

        return [.. bytes];
    }

    private static string Pick(Random random, string[] choices) => choices[random.Next(choices.Length)];

    private static string Uri(Random random)
    {
        var image = random.Next(2) == 0 ? TestImages.Png(random.Next(8), 500) : TestImages.Jpeg(random.Next(8), 700);
        var uri = TestImages.DataUri(image);
        return random.Next(12) switch
        {
            0 => uri.Replace("+", "&#43;"),
            1 => uri.Replace("+", "%2B"),
            2 => uri.Replace("+", " "),
            3 => string.Join("\r\n", uri.Chunk(76).Select(line => new string(line))),
            4 => uri["data:".Length..],
            5 => uri[..random.Next(uri.Length)],
            6 => uri.Replace("data:", "&#68;a\tta&colon;"),
            _ => uri,
        };
    }

    private static void Damage(List<byte> bytes, Random random)
    {
        // Most bytes are payload, so half of the damage is aimed at markup.
        var position = random.Next(bytes.Count);
        position = random.Next(2) == 0 ? position : Math.Max(bytes.FindIndex(position, letter => "<>\"':;,()".Contains((char)letter)), 0);
        var length = Math.Min(random.Next(1, 1 << random.Next(1, 10)), bytes.Count - position);
        switch (random.Next(4))
        {
            case 0:
                bytes.RemoveRange(position, length);
                break;
            case 1:
                bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(position, length));
                break;
            case 2:
                bytes[position] = (byte)random.Next(256);
                break;
            default:
                bytes.InsertRange(position, Encoding.UTF8.GetBytes(Pick(random, Markup)));
                break;
        }
    }
}
