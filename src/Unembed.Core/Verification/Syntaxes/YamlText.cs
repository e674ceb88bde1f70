using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace Unembed.Verification.Syntaxes;

/// <summary>The scalars of YAML, as YamlDotNet reads them, one at a time. No alias is followed.</summary>
internal static partial class YamlText
{
    /// <summary>
    /// A byte above ASCII is given to the parser as a private character, so that its positions count bytes.
    /// </summary>
    private const char PrivateUse = '\uF700';

    private const int HeadSize = 1024;

    /// <summary>Whether a text starts as a document, a mapping or a list does. Much prose does too.</summary>
    public static bool MayBeYaml(ReadOnlySpan<byte> text)
    {
        if (text.Trim(" \t\r\n"u8) is [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'])
        {
            return true;
        }

        // One line with several words before a colon is a sentence.
        var start = Start().Match(Encoding.Latin1.GetString(text[..Math.Min(text.Length, HeadSize)]));
        return start.Success && (!start.Groups["key"].ValueSpan.Contains(' ') || text.Contains((byte)'\n'));
    }

    public static bool IsYaml(ReadOnlyMemory<byte> text)
    {
        using var reader = new ShortenedReader(text, Widen);
        var parser = new Parser(reader);
        try
        {
            while (parser.MoveNext())
            {
            }

            return true;
        }
        catch (Exception error) when (IsRefusal(error))
        {
            return false;
        }
    }

    /// <summary>The scalars up to the text's end, or to its first error.</summary>
    public static IEnumerable<Part> Split(ReadOnlyMemory<byte> text)
    {
        using var reader = new ShortenedReader(text, Widen);
        var scanner = new Scanner(reader);
        var leftOut = 0;
        while (NextScalar(scanner) is { } scalar)
        {
            var start = PositionOf(scalar.Start, passed: null);
            var cuts = new List<Range>();
            var end = PositionOf(scalar.End, cuts);
            yield return PartOf(scalar, text.Span[..end], start, cuts);
        }

        int PositionOf(Mark mark, List<Range>? passed)
        {
            while (reader.Cuts.TryPeek(out var cut) && cut.Start.Value <= mark.Index + leftOut)
            {
                leftOut += cut.End.Value - cut.Start.Value;
                passed?.Add(cut);
                reader.Cuts.Dequeue();
            }

            return (int)Math.Min(text.Length, mark.Index + leftOut);
        }
    }

    private static Scalar? NextScalar(Scanner scanner)
    {
        try
        {
            while (scanner.MoveNext() && scanner.Current is not Error)
            {
                if (scanner.Current is Scalar scalar)
                {
                    return scalar;
                }
            }

            return null;
        }
        catch (Exception error) when (IsRefusal(error))
        {
            return null;
        }
    }

    private static bool IsRefusal(Exception error) =>
        error is YamlException or InvalidOperationException or ArgumentException;

    private static char Widen(byte character) => (char)(character < 0x80 ? character : PrivateUse + character);

    /// <param name="scalar">What the parser read.</param>
    /// <param name="text">The text up to the scalar's end.</param>
    /// <param name="start">Where the scalar starts, with its quote or header.</param>
    /// <param name="cuts">What the parser was not given of it.</param>
    private static Part PartOf(Scalar scalar, ReadOnlySpan<byte> text, int start, List<Range> cuts)
    {
        var part = scalar.Style switch
        {
            ScalarStyle.SingleQuoted => new Part(start + 1, text.Length - 1, Kind: PartKind.SingleQuotedScalar),
            ScalarStyle.DoubleQuoted => new Part(start + 1, text.Length - 1),
            ScalarStyle.Plain => new Part(start, text.Length, Kind: PartKind.PlainScalar),
            _ => new Part(start + text[start..].IndexOfAny("\r\n"u8) + 1, text.Length),
        };
        return part with { Unescape = Decode };

        void Decode(Decoded written)
        {
            ReadOnlySpan<byte> value = BytesOf(scalar.Value);
            foreach (var cut in cuts.Where(cut => cut.Start.Value >= part.Start))
            {
                value = Align(written, value, scalar.Style, unread: part.End - cut.Start.Value);
                written.Keep(Math.Max(0, written.Rest.Length - (part.End - cut.End.Value)));
            }

            value = Align(written, value, scalar.Style, unread: 0);
            if (!written.Rest.IsEmpty || !value.IsEmpty)
            {
                written.Replace(written.Rest.Length, value);
            }
        }
    }

    private static Span<byte> BytesOf(string value)
    {
        var bytes = new byte[Encoding.UTF8.GetByteCount(value)];
        var length = 0;
        foreach (var character in value.EnumerateRunes())
        {
            if (character.Value is >= PrivateUse + 0x80 and <= PrivateUse + 0xFF)
            {
                bytes[length++] = (byte)character.Value;
            }
            else
            {
                length += character.EncodeToUtf8(bytes.AsSpan(length));
            }
        }

        return bytes.AsSpan(0, length);
    }

    /// <summary>
    /// Decodes a scalar to the parser's value, and finds where each character of that was written. It stops where
    /// <paramref name="unread"/> bytes of the scalar are left.
    /// </summary>
    /// <returns>The rest of the value.</returns>
    private static ReadOnlySpan<byte> Align(Decoded text, ReadOnlySpan<byte> value, ScalarStyle style, int unread)
    {
        var mark = style switch { ScalarStyle.DoubleQuoted => "\\"u8, ScalarStyle.SingleQuoted => "'"u8, _ => [] };
        while (text.Rest.Length > unread && !value.IsEmpty)
        {
            var rest = text.Rest[..^unread];
            var same = mark.Contains(rest[0]) ? [] : rest[..rest.CommonPrefixLength(value)];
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

        return value;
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

    [GeneratedRegex("""\A(?>\s+|[#%].*)*(---\s|[-?]\s|((?<key>[^<'"\n]+?)|'[^'\n]*' *|"[^"\n]*" *):\s)""")]
    private static partial Regex Start();
}
