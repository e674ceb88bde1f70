using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Unembed.Text;

/// <summary>Tells JSON, JSON Lines and XML from pages and templates that begin with the same bracket.</summary>
internal static class DataSniffing
{
    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\r\n/>"u8);
    private static readonly JsonReaderOptions AnyDepth = new() { MaxDepth = FileHead.Bytes };

    /// <summary>A page or a picture can have an XML declaration too.</summary>
    private static readonly string[] MarkupRoots = ["html", "body", "div", "p", "img", "svg", "svg:svg"];

    /// <param name="head">The beginning of a text, from its first character that is not white space.</param>
    /// <returns>The name of its format, or <see langword="null"/>.</returns>
    public static string? FormatOf(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'{' or (byte)'[', ..] => JsonFormatOf(head),
        [(byte)'<', ..] when IsXml(head) => "xml",
        _ => null,
    };

    private static string? JsonFormatOf(ReadOnlySpan<byte> head)
    {
        if (MeasureFirstValue(head) is not { } length)
        {
            return null;
        }

        var rest = head[length..].TrimStart(Infra.Whitespace);
        if (rest.IsEmpty)
        {
            return "json";
        }

        if (rest[0] != head[0])
        {
            return null;
        }

        var isOneLine = !head[..length].ContainsAny("\r\n"u8) && head[length..^rest.Length].ContainsAny("\r\n"u8);
        return isOneLine ? "jsonl" : "json";
    }

    /// <returns>
    /// <see langword="null"/> unless it is valid as far as the head goes, and has a string, unlike <c>[1]</c>.
    /// </returns>
    private static int? MeasureFirstValue(ReadOnlySpan<byte> head)
    {
        var reader = new Utf8JsonReader(head, isFinalBlock: false, new JsonReaderState(AnyDepth));
        var length = head.Length;
        try
        {
            while (reader.Read())
            {
                if (reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject or JsonTokenType.EndArray })
                {
                    length = (int)reader.BytesConsumed;
                    break;
                }
            }
        }
        catch (JsonException)
        {
            return null;
        }

        return head[..length].Contains((byte)'"') ? length : null;
    }

    private static bool IsXml(ReadOnlySpan<byte> head)
    {
        var root = RootOf(head);
        var isDeclared = head.StartsWith("<?xml version"u8);
        return root is "rss" or "feed" or "mysqldump" or "pma_xml_export"
            || (isDeclared && root is not null && !MarkupRoots.Contains(root));
    }

    /// <summary>The name of the first tag after declarations and comments, in lower case.</summary>
    private static string? RootOf(ReadOnlySpan<byte> text)
    {
        while (text.IndexOf((byte)'<') is >= 0 and var start)
        {
            text = text[(start + 1)..];
            if (text.StartsWith("!--"u8))
            {
                text = text.IndexOf("-->"u8) is >= 0 and var end ? text[end..] : [];
            }
            else if (text is not [(byte)'?' or (byte)'!', ..])
            {
                var length = text.IndexOfAny(NameEnds);
                return length > 0 ? Encoding.Latin1.GetString(text[..length]).ToLowerInvariant() : null;
            }
        }

        return null;
    }
}
