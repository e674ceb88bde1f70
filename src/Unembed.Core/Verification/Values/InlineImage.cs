using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Verification.Values;

/// <summary>
/// A <c>data:</c> URL in the input. It is never decoded: it is read against the file that is said to hold its bytes.
/// </summary>
/// <param name="Payload">What follows the comma.</param>
/// <param name="IsBase64">Whether the header says so. If not, the payload is percent-encoded.</param>
/// <param name="CodePage">The encoding that the export names for itself.</param>
internal sealed partial record InlineImage(TextCursor Payload, bool IsBase64, Encoding CodePage)
{
    private const string Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    private const int BlockSize = 3 * 8 * 1024;
    private const int LongestFragment = 64;

    /// <summary>
    /// In base64 an ampersand or backslash can only be an escape. In plain SVG that depends on where the URL stands.
    /// </summary>
    private static readonly UrlEscapes[] PlainReadings =
    [
        UrlEscapes.Percent | UrlEscapes.CharacterReferences,
        UrlEscapes.Percent | UrlEscapes.Backslashes,
        UrlEscapes.All,
        UrlEscapes.Percent,
    ];

    /// <returns><see langword="null"/> unless a URL starts here, with its scheme or as a filter left it.</returns>
    public static InlineImage? At(TextCursor cursor, Encoding codePage)
    {
        cursor.Escapes = UrlEscapes.CharacterReferences | UrlEscapes.Backslashes;
        var text = cursor.ReadWhile(character => character != ',');
        var header = string.Concat(text.Where(character => character is not ('\t' or '\n' or '\r')));
        return cursor.Skip(",") && Header().IsMatch(header)
            ? new InlineImage(cursor, Base64Ending().IsMatch(header), codePage)
            : null;
    }

    /// <summary>Reads the whole URL, if its payload is the file's content and no more.</summary>
    /// <param name="file">The file.</param>
    /// <param name="output">What follows the file's URL in the output.</param>
    /// <returns>The position after the URL; <see langword="null"/> where the bytes differ.</returns>
    public int? Match(Stream file, TextCursor output)
    {
        if (IsBase64)
        {
            var cursor = Payload with { Escapes = UrlEscapes.All };
            return SpellsBase64(ref cursor, file) ? EndOfUrl(AfterPadding(cursor, output), output) : null;
        }

        var content = file.Length <= Array.MaxLength
            ? new byte[file.Length]
            : throw new IOException("An image is too large to compare.");
        file.ReadExactly(content);
        foreach (var escapes in PlainReadings)
        {
            var cursor = Payload with { Escapes = escapes };
            if (SpellsBytes(ref cursor, content) && EndOfUrl(cursor, output) is { } end)
            {
                return end;
            }
        }

        return null;
    }

    private static bool SpellsBase64(ref TextCursor cursor, Stream file)
    {
        var (bytes, text) = (ArrayPool<byte>.Shared.Rent(BlockSize), ArrayPool<byte>.Shared.Rent(BlockSize / 3 * 4));
        var (matches, spacesTaken) = (true, 0);
        while (matches
            && file.ReadAtLeast(bytes.AsSpan(0, BlockSize), BlockSize, throwOnEndOfStream: false) is > 0 and var read)
        {
            Base64.EncodeToUtf8(bytes.AsSpan(0, read), text, out _, out var length);
            var padding = (3 - (read % 3)) % 3;
            matches = SpellsDigits(
                ref cursor, text.AsSpan(0, length - padding), spareBits: 2 * padding, ref spacesTaken);
        }

        ArrayPool<byte>.Shared.Return(bytes);
        ArrayPool<byte>.Shared.Return(text);
        return matches;
    }

    /// <summary>Padding can be wrapped too, unless white space is what ends the URL.</summary>
    private static TextCursor AfterPadding(TextCursor input, TextCursor output)
    {
        input.Escapes &= ~UrlEscapes.Percent;
        var mayWrap = !TextCursor.IsSpace(output.Peek());
        for (var (ahead, count) = (input, 0); count < 2; count++)
        {
            while ((mayWrap && ahead.ReadWhile(TextCursor.IsSpace).Length > 0) || SkipEncodedSpace(ref ahead))
            {
            }

            input = ahead.Skip("=") || ahead.Skip("%3d", ignoreCase: true) ? ahead : input;
        }

        return input;
    }

    /// <summary>A space is a plus that a form post turned where the file needs one, and otherwise wrapping.</summary>
    private static bool SpellsDigits(
        ref TextCursor cursor, ReadOnlySpan<byte> digits, int spareBits, ref int spacesTaken)
    {
        while (!digits.IsEmpty)
        {
            var matched = cursor.Rest.CommonPrefixLength(digits);
            cursor.Position += matched;
            if (matched == 0)
            {
                var found = cursor.Read();
                var isSameButForSpareBits = digits.Length == 1 && found is > 0 and < 0x80
                    && Digits.IndexOf((char)found) >> spareBits == Digits.IndexOf((char)digits[0]) >> spareBits;
                if (found == digits[0] || isSameButForSpareBits || (found, (char)digits[0]) is (' ', '+'))
                {
                    matched = 1;
                    spacesTaken += found == ' ' ? 1 : 0;
                }
                else if (found == '+' && spacesTaken > 0)
                {
                    // The space before it was wrapping after all.
                    spacesTaken--;
                }
                else if (!TextCursor.IsSpace(found))
                {
                    return false;
                }
            }

            spacesTaken = digits[..matched].ContainsAnyExcept((byte)'+') ? 0 : spacesTaken;
            digits = digits[matched..];
        }

        return true;
    }

    private bool SpellsBytes(ref TextCursor cursor, ReadOnlySpan<byte> content)
    {
        while (!content.IsEmpty)
        {
            var before = cursor.Position;
            var found = cursor.Read();
            Rune.DecodeFromUtf8(content, out var character, out var length);
            if (found == character.Value)
            {
                content = content[length..];
            }
            else if (found >= TextCursor.Byte && cursor.Text.Span[before..].StartsWith(InCodePage(character)))
            {
                cursor.Position = before + InCodePage(character).Length;
                content = content[length..];
            }
            else if (found == (content[0] | TextCursor.Byte))
            {
                content = content[1..];
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    private byte[] InCodePage(Rune character) => CodePage.GetBytes(character.ToString());

    /// <summary>
    /// A short fragment, and white space that does not end the value, belong to the URL and go with it.
    /// </summary>
    private static int? EndOfUrl(TextCursor input, TextCursor output)
    {
        input.Escapes = output.Escapes = input.Escapes & ~UrlEscapes.Percent;
        var next = output.Peek();
        SkipSpaces(ref input, output);
        if (next != '#' && input.Skip("#"))
        {
            input.ReadWhile(
                character => character != next && character is > ' ' and not ('"' or '\'' or '<' or '>' or ','),
                LongestFragment);
            SkipSpaces(ref input, output);
        }

        return input.Peek() is > 0 and < 0x80 and var after && (Digits + "%=").Contains((char)after)
            ? null
            : input.Position;
    }

    /// <summary>
    /// Any white space goes before a closing quote. Elsewhere only that written as an escape does, and which the output
    /// lacks.
    /// </summary>
    private static void SkipSpaces(ref TextCursor input, TextCursor output)
    {
        var isClosed = output.Peek() is '"' or '\'' or ')' or TextCursor.End;
        var kept = (output with { Escapes = UrlEscapes.None }).Peek();
        while ((input with { Escapes = UrlEscapes.None }).Peek() is var written
            && (isClosed || (written != kept && !TextCursor.IsSpace(written)))
            && (input.ReadWhile(character => character <= ' ', 1).Length > 0 || SkipEncodedSpace(ref input)))
        {
        }
    }

    private static bool SkipEncodedSpace(ref TextCursor cursor) =>
        cursor.Skip("%20") || cursor.Skip("%09") || cursor.Skip("%0a", ignoreCase: true)
            || cursor.Skip("%0d", ignoreCase: true);

    /// <summary>
    /// A header can hold any text, but not the start of another URL: all before that would be lost text.
    /// </summary>
    [GeneratedRegex(
        """
        \A[\x00-\x20]*
        ( data:
        | ([a-z][a-z0-9+._-]*:(//)?)* ((image|application|audio|video|font)/[\w+.*-]+)?
          [ ]* (?=;) (?=.*;[ ]*base64[ ]*\z) )
        (?!.*( [\s"'][\w:-]+\s*= | url\( ) [\s"']* (data:|image/) )
        """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
            | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Header();

    [GeneratedRegex(@"; *base64 *\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Base64Ending();
}
