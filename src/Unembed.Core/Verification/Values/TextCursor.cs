using System.Globalization;
using System.Text;
using AngleSharp.Html;

namespace Unembed.Verification.Values;

/// <summary>The escapes that are resolved within a value, in this order.</summary>
[Flags]
internal enum UrlEscapes
{
    None = 0,
    CharacterReferences = 1,

    /// <summary>Those of CSS and Markdown, and JSON's for white space.</summary>
    Backslashes = 2,

    /// <summary>As in a URL, which also ignores tabs and newlines.</summary>
    Percent = 4,
    All = CharacterReferences | Backslashes | Percent,
}

/// <summary>Reads a value's characters through the escapes of markup. To look ahead, copy it.</summary>
internal record struct TextCursor(ReadOnlyMemory<byte> Text, int Position, UrlEscapes Escapes = UrlEscapes.None)
{
    public const int End = -1;

    /// <summary>Set on a value above ASCII that is a byte, not a character.</summary>
    public const int Byte = 1 << 24;

    private const int LongestName = 32;

    public readonly ReadOnlySpan<byte> Rest => Text.Span[Position..];

    public static bool IsSpace(int character) => character is ' ' or '\t' or '\n' or '\f' or '\r';

    public readonly int Peek()
    {
        var ahead = this;
        return ahead.Read();
    }

    public int Read()
    {
        if (Rest is [>= (byte)' ' and < 0x80 and not ((byte)'%' or (byte)'&' or (byte)'\\'), ..])
        {
            return ReadByte();
        }

        var character = ReadThrough(Escapes);
        return character is >= 0xD800 and <= 0xDBFF && Peek() is >= 0xDC00 and <= 0xDFFF
            ? char.ConvertToUtf32((char)character, (char)ReadThrough(Escapes))
            : character;
    }

    /// <summary>Moves past this text if it comes next.</summary>
    public bool Skip(string expected, bool ignoreCase = false)
    {
        var ahead = this;
        foreach (var character in expected)
        {
            var found = ahead.Read();
            if ((ignoreCase && found is >= 'A' and <= 'Z' ? found | 0x20 : found) != character)
            {
                return false;
            }
        }

        this = ahead;
        return true;
    }

    /// <summary>Moves past the characters that pass a test, up to a limit, and gives them.</summary>
    public string ReadWhile(Func<int, bool> test, int limit = 4096)
    {
        var text = new StringBuilder();
        for (var ahead = this; text.Length < limit && ahead.Read() is not End and var next && test(next); this = ahead)
        {
            text.Append((char)Math.Min(next, char.MaxValue));
        }

        return text.ToString();
    }

    private static bool IsHexDigit(int character) => character < 0x80 && char.IsAsciiHexDigit((char)character);

    private static int? NumberIn(string digits, NumberStyles style) =>
        int.TryParse(digits, style, CultureInfo.InvariantCulture, out var number) && number is >= 0 and <= 0x10FFFF
            ? number
            : null;

    /// <summary>
    /// Reads one character of the outermost layer. What follows the start of an escape is read through the layers below
    /// it.
    /// </summary>
    private int ReadThrough(UrlEscapes layers)
    {
        if (layers == UrlEscapes.None)
        {
            return ReadByte();
        }

        var layer = layers.HasFlag(UrlEscapes.Percent)
            ? UrlEscapes.Percent
            : layers.HasFlag(UrlEscapes.Backslashes) ? UrlEscapes.Backslashes : layers;
        var character = ReadThrough(layers & ~layer);
        while (layer == UrlEscapes.Percent && character is '\t' or '\n' or '\r')
        {
            character = ReadThrough(layers & ~layer);
        }

        var rest = this with { Escapes = layers & ~layer };
        var resolved = (layer, character) switch
        {
            (UrlEscapes.Percent, '%') => rest.ReadPercentEscape(),
            (UrlEscapes.Backslashes, '\\') => rest.ReadJsonEscape("nrtu") ?? rest.ReadCssEscape(),
            (UrlEscapes.CharacterReferences, '&') => rest.ReadReference(),
            _ => null,
        };
        Position = resolved is null ? Position : rest.Position;
        return resolved ?? character;
    }

    private int ReadByte()
    {
        if (Position == Text.Length)
        {
            return End;
        }

        int value = Text.Span[Position++];
        return value >= 0x80 ? value | Byte : value;
    }

    private int? ReadJsonEscape(string letters)
    {
        var ahead = this;
        int? character = ahead.Read() switch
        {
            var letter when letter is < 0 or >= 0x80 || !letters.Contains((char)letter) => null,
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\f',
            'u' => ahead.ReadHex(4),
            var same => same,
        };
        this = character is null ? this : ahead;
        return character;
    }

    private int ReadCssEscape()
    {
        if (NumberIn(ReadWhile(IsHexDigit, 6), NumberStyles.AllowHexSpecifier) is not { } number)
        {
            return Read();
        }

        ReadWhile(IsSpace, 1);
        return number;
    }

    private int? ReadPercentEscape()
    {
        var (high, low) = (ReadDigitOfUrl(), ReadDigitOfUrl());
        return (high << 4 | low) is { } value ? value | (value >= 0x80 ? Byte : 0) : null;
    }

    /// <summary>A wrapped line can end in the middle of a percent escape.</summary>
    private int? ReadDigitOfUrl()
    {
        ReadWhile(character => character is '\t' or '\n' or '\r');
        return ReadHex(1);
    }

    private int? ReadHex(int count) =>
        ReadWhile(IsHexDigit, count) is var digits && digits.Length == count
            ? NumberIn(digits, NumberStyles.AllowHexSpecifier)
            : null;

    private int? ReadReference()
    {
        if (Skip("#"))
        {
            var number = Skip("x", ignoreCase: true)
                ? NumberIn(ReadWhile(IsHexDigit), NumberStyles.AllowHexSpecifier)
                : NumberIn(ReadWhile(character => character is >= '0' and <= '9'), NumberStyles.None);
            Skip(";");
            return number;
        }

        var name = ReadWhile(character => character < 0x80 && char.IsAsciiLetterOrDigit((char)character), LongestName);
        var symbol = name.Length == 0 || Peek() == '='
            ? null
            : HtmlEntityProvider.Resolver.GetSymbol(Skip(";") ? name + ";" : name);
        return symbol is null ? null : char.ConvertToUtf32(symbol, 0);
    }
}
