using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace Unembed.Verification.Syntaxes;

/// <summary>The scalars of YAML, as YamlDotNet reads them. No alias is followed.</summary>
internal static partial class YamlScalars
{
    /// <summary>
    /// A byte above ASCII is given to the parser as a private character, so that its positions count bytes.
    /// </summary>
    private const char PrivateUse = '\uF700';

    private const int HeadSize = 1024;

    /// <summary>Whether a text starts as a document, a mapping or a list does. Much prose does too.</summary>
    public static bool MayBeYaml(ReadOnlySpan<byte> text) =>
        Start().IsMatch(Encoding.Latin1.GetString(text[..Math.Min(text.Length, HeadSize)]));

    public static bool IsYaml(ReadOnlySpan<byte> text)
    {
        var parser = new Parser(Reader(text));
        return ReadsToEnd(parser.MoveNext);
    }

    /// <returns><see langword="null"/> where the text cannot be read.</returns>
    public static List<Part>? Split(ReadOnlyMemory<byte> text)
    {
        var (scanner, parts) = (new Scanner(Reader(text.Span)), new List<Part>());
        return ReadsToEnd(Step) ? parts : null;

        bool Step()
        {
            var hasMore = scanner.MoveNext();
            if (scanner.Current is Scalar scalar)
            {
                parts.Add(PartOf(scalar, text.Span));
            }

            return hasMore && scanner.Current is not Error;
        }
    }

    private static bool ReadsToEnd(Func<bool> step)
    {
        try
        {
            while (step())
            {
            }

            return true;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            return false;
        }
    }

    private static StringReader Reader(ReadOnlySpan<byte> text) => new(string.Create(text.Length, text, Widen));

    private static void Widen(Span<char> characters, ReadOnlySpan<byte> bytes)
    {
        for (var i = 0; i < bytes.Length; i++)
        {
            characters[i] = (char)(bytes[i] < 0x80 ? bytes[i] : PrivateUse + bytes[i]);
        }
    }

    private static Part PartOf(Scalar scalar, ReadOnlySpan<byte> text)
    {
        var (start, end) = ((int)scalar.Start.Index, Math.Min(text.Length, (int)scalar.End.Index));
        (start, end) = scalar.Style switch
        {
            ScalarStyle.SingleQuoted or ScalarStyle.DoubleQuoted => (start + 1, end - 1),
            ScalarStyle.Literal or ScalarStyle.Folded => (start + text[start..end].IndexOfAny("\r\n"u8) + 1, end),
            _ => (start, end),
        };
        return new Part(start, end, written => Align(written, BytesOf(scalar.Value), scalar.Style));
    }

    private static byte[] BytesOf(string value)
    {
        var bytes = new List<byte>(value.Length);
        Span<byte> encoded = stackalloc byte[4];
        foreach (var character in value.EnumerateRunes())
        {
            var isByte = character.Value is >= PrivateUse + 0x80 and <= PrivateUse + 0xFF;
            bytes.AddRange(isByte ? [(byte)character.Value] : encoded[..character.EncodeToUtf8(encoded)]);
        }

        return [.. bytes];
    }

    /// <summary>Decodes a scalar to the parser's value, and finds where each character of that was written.</summary>
    private static void Align(Decoded text, ReadOnlySpan<byte> value, ScalarStyle style)
    {
        var mark = style switch { ScalarStyle.DoubleQuoted => "\\"u8, ScalarStyle.SingleQuoted => "'"u8, _ => [] };
        while (!text.Rest.IsEmpty && !value.IsEmpty)
        {
            var rest = text.Rest;
            var same = rest[..rest.CommonPrefixLength(value)];
            var plain = same.ContainsAny(mark) ? same.IndexOfAny(mark) : same.Length;
            if (plain > 0)
            {
                text.Keep(plain);
                value = value[plain..];
                continue;
            }

            var (written, isSpace) = mark.Contains(rest[0]) ? EscapeAt(rest) : (1, IsSpace(rest[0]));
            Rune.DecodeFromUtf8(value, out _, out var meant);

            // White space is paired off in any order, since folding adds some and drops some.
            var isDropped = isSpace && (written == 1 || !IsSpace(value[0]));
            var isAdded = !isSpace && IsSpace(value[0]);
            (written, meant) = isAdded ? (0, 1) : (Math.Min(written, rest.Length), isDropped ? 0 : meant);
            text.Replace(written, value[..meant]);
            value = value[meant..];
        }

        text.Replace(text.Rest.Length, value);
    }

    /// <summary>
    /// An escape's length, and whether it stands for white space. One that joins two lines is the backslash alone.
    /// </summary>
    private static (int Length, bool IsSpace) EscapeAt(ReadOnlySpan<byte> text)
    {
        var letter = text is [(byte)'\\', var second, ..] ? (char)second : '\'';
        var digits = letter switch { 'x' => 2, 'u' => 4, 'U' => 8, _ => 0 };
        if (digits == 0 || text.Length < 2 + digits)
        {
            return letter is '\r' or '\n' ? (1, true) : (2, letter is 'n' or 'r' or 't' or ' ' or '\t');
        }

        var code = Escapes.Number(text.Slice(2, digits), NumberStyles.AllowHexSpecifier);
        return code is >= 0xD800 and <= 0xDBFF ? (12, false) : (2 + digits, code is ' ' or '\t' or '\r' or '\n');
    }

    private static bool IsSpace(byte character) => (char)character is ' ' or '\t' or '\r' or '\n';

    [GeneratedRegex("""\A(?>\s+|[#%].*)*(---\s|-\s|([\w:.$@/-]+|'[^'\n]*'|"[^"\n]*"):\s)""")]
    private static partial Regex Start();
}
