using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using System.Xml;

namespace Unembed.Media;

/// <summary>SVG: well-formed XML whose root is <c>svg</c>.</summary>
internal static partial class Svg
{
    private const int MaxAttributes = 5000;

    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        var text = BeginsWithTag(bytes) ? TextOf(bytes) : "";
        if (Prolog().Match(text) is not { Success: true } prolog)
        {
            return null;
        }

        var image = MediaInfo.Of(FileType.Svg);
        if (HasCrowdedTag(text))
        {
            return End().IsMatch(text) ? image.Whole() : image.Truncated();
        }

        try
        {
            using var xml = XmlReader.Create(new StringReader(text), Settings);
            xml.MoveToContent();
            image = WithSize(image, xml);
            while (xml.Read())
            {
            }

            return image.Whole();
        }
        catch (XmlException)
        {
            // Entities are never expanded, so a file that declares its own cannot be read through. FindHazard refuses it.
            var isClosed = End().IsMatch(text);
            return !isClosed ? image.Truncated() : HasDeclarations(prolog) ? image.Whole() : image.Malformed();
        }
    }

    /// <summary>Why an SVG is not inert as a file of its own, in words that follow "it": "has a script element".</summary>
    /// <returns><see langword="null"/> where it can neither run script nor load anything. The words never quote the file.</returns>
    public static string? FindHazard(ReadOnlySpan<byte> bytes)
    {
        var text = TextOf(bytes);
        if (Prolog().Match(text) is not { Success: true } prolog)
        {
            return "is not an SVG document";
        }

        if (HasDeclarations(prolog))
        {
            return "declares entities or attribute defaults";
        }

        if (HasCrowdedTag(text))
        {
            return "has too many attributes on one element to be checked";
        }

        try
        {
            using var xml = XmlReader.Create(new StringReader(text), Settings);
            return SvgHazards.FindIn(xml);
        }
        catch (XmlException)
        {
            return "is not well-formed XML";
        }
    }

    private static bool BeginsWithTag(ReadOnlySpan<byte> bytes) =>
        bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..] || bytes.TrimStart(" \t\r\n"u8).StartsWith("<"u8);

    private static string TextOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
        [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
        [0xEF, 0xBB, 0xBF, .. var rest] => Encoding.UTF8.GetString(rest),
        _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes),
    };

    private static bool HasDeclarations(Match prolog) => !prolog.Groups["subset"].ValueSpan.IsWhiteSpace();

    /// <summary>The XML reader takes quadratic time in the number of one element's attributes. No value holds a <c>&lt;</c>.</summary>
    private static bool HasCrowdedTag(ReadOnlySpan<char> text)
    {
        foreach (var tag in text.Split('<'))
        {
            if (text[tag].Count('=') > MaxAttributes)
            {
                return true;
            }
        }

        return false;
    }

    private static MediaInfo WithSize(MediaInfo image, XmlReader root)
    {
        var (width, height) = (Pixels(root.GetAttribute("width")), Pixels(root.GetAttribute("height")));
        var viewBox = root.GetAttribute("viewBox")?.Split([' ', ',', '\t', '\n'], StringSplitOptions.RemoveEmptyEntries);
        var (boxWidth, boxHeight) = viewBox is [_, _, var right, var bottom] ? (Pixels(right), Pixels(bottom)) : (0, 0);
        if (boxWidth > 0 && boxHeight > 0)
        {
            width = width > 0 ? width : height > 0 ? height * boxWidth / boxHeight : boxWidth;
            height = height > 0 ? height : width * boxHeight / boxWidth;
        }

        return image.Sized((long)Math.Round(width), (long)Math.Round(height));
    }

    /// <summary>A length in CSS pixels; 0 for one that depends on the page, such as <c>100%</c>.</summary>
    private static double Pixels(string? length)
    {
        var text = length.AsSpan().Trim();
        var unit = text is [.., >= 'a' and <= 'z', >= 'a' and <= 'z'] ? text[^2..] : [];
        var scale = unit switch
        {
            "" or "px" => 1,
            "in" => 96,
            "cm" => 96 / 2.54,
            "mm" => 96 / 25.4,
            "pt" => 96 / 72.0,
            "pc" => 16,
            _ => 0,
        };
        return double.TryParse(text[..^unit.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value * scale : 0;
    }

    /// <summary>What XML allows before the root element, then the root's name. Every group is atomic, so it never backtracks.</summary>
    [GeneratedRegex(
        """
        \A(?>(?: \s+ | <\?.*?\?> | <!--.*?-->
               | <!DOCTYPE (?>(?:"[^"]*"|'[^']*'|[^"'\[>]+)*) (?>(?:\[ (?<subset>.*?) \]\s*)?>) )*)
        <(?>(?:[\w.-]+:)?)svg(?![\w.:-])
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Prolog();

    [GeneratedRegex(@"</([\w.-]+:)?svg\s*>|<svg[^<>]*/>", RegexOptions.ExplicitCapture)]
    private static partial Regex End();
}
