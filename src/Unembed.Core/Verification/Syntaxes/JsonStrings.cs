using System.Text.Json;

namespace Unembed.Verification.Syntaxes;

/// <summary>The strings of JSON and of JSON Lines, judged by System.Text.Json.</summary>
internal sealed class JsonStrings : Syntax
{
    public static JsonStrings Instance { get; } = new();

    public override string Noun => "JSON string";

    /// <summary>Whether a text is one object, array or string.</summary>
    public static bool IsJson(ReadOnlySpan<byte> text)
    {
        var value = text.Trim(" \t\r\n"u8);
        if (value is not ([(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'] or [(byte)'"', .., (byte)'"']))
        {
            return false;
        }

        try
        {
            var reader = new Utf8JsonReader(value, new JsonReaderOptions { MaxDepth = int.MaxValue });
            return reader.Read() && reader.TrySkip() && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        var gap = text[..Math.Min(text.Length, LongestGap)];
        var open = gap.IndexOf((byte)'"');
        if (open < 0 || gap[..open].EndsWith((byte)'\\'))
        {
            return new Piece(open < 0 ? gap.Length : open + 1);
        }

        for (var at = open + 1; at < text.Length; at += 2)
        {
            var index = text[at..].IndexOfAny("\"\\\n"u8);
            if (index < 0)
            {
                break;
            }

            at += index;
            if (text[at] != '\\')
            {
                // In a malformed record a quote can open nothing. Passing it by finds the strings again.
                var isString = text[at] == '"' && MayFollowString(text[(at + 1)..]);
                return isString ? new Piece(at + 1, new Part(open + 1, at, Escapes.Backslashes)) : new Piece(open + 1);
            }
        }

        return new Piece(text.Length);
    }

    public override bool Parses(ReadOnlyMemory<byte> piece, Part value) => IsJson(piece.Span[(value.Start - 1)..]);

    private static bool MayFollowString(ReadOnlySpan<byte> text) =>
        text.TrimStart(" \t\r"u8) is [] or [(byte)',' or (byte)':' or (byte)']' or (byte)'}' or (byte)'\n', ..];
}
