using System.Buffers;
using System.Buffers.Text;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>A number that may be a length, and how it stands.</summary>
/// <param name="Number">The length that it gives.</param>
/// <param name="Separator">The byte after its digits.</param>
/// <param name="Format"><c>D</c> for decimal digits, and <c>X</c> for hex.</param>
/// <param name="IsNamed">Whether a word such as <c>length</c> precedes it.</param>
/// <param name="IsTagged">Whether it has a line to itself, after Redis's <c>$</c> or Subversion's <c>V</c>.</param>
internal readonly record struct LengthHeader(int Number, byte Separator, char Format, bool IsNamed, bool IsTagged);

/// <summary>
/// Follows the frames after a counted span. Chance may put a number there, but not a chain of right ones.
/// </summary>
internal static class Frames
{
    /// <summary>So many sound frames in a row are proof, wherever they lead.</summary>
    private const int Enough = 4;

    private const int LongestEnding = 64;

    public static readonly SearchValues<byte> Decimals = SearchValues.Create("0123456789"u8);

    public static readonly SearchValues<byte> NoLetters = SearchValues.Create(
        [.. Enumerable.Range(0, 256).Where(code => !char.IsAsciiLetter((char)code)).Select(code => (byte)code)]);

    private static readonly SearchValues<byte> Closers = SearchValues.Create(",;|}])#~!^\"'\r\n"u8);

    /// <summary>Whether only closers, and more frames of the same kind, follow a span.</summary>
    public static bool EndValue(UnitReader reader, LengthHeader header, bool isBencode)
    {
        for (var frames = 0; frames < Enough; frames++)
        {
            var rest = reader.Rest[..Math.Min(reader.Rest.Length, LongestEnding)];
            var start = SkipClosers(rest, isBencode);
            if (start == reader.Rest.Length || reader.Rest[start..].TrimEnd("\r\n"u8).SequenceEqual("END"u8))
            {
                return true;
            }

            var isNumber = Utf8Parser.TryParse(rest[start..], out int number, out var digits, header.Format);
            var body = SkipSeparator(rest, start + digits, header.Separator);
            if (!isNumber || number < 0 || body < 0 || !reader.Skip(body) || !reader.Skip(number))
            {
                return false;
            }

            // The empty chunk is the last, and headers may follow it.
            if (number == 0 && header is { Format: 'X', Separator: (byte)'\r' })
            {
                return true;
            }
        }

        return true;
    }

    private static int SkipClosers(ReadOnlySpan<byte> text, bool isBencode)
    {
        var position = text.SkipAll(0, Closers);
        while (isBencode && text.At(position) is (byte)'e' or (byte)'d' or (byte)'l' or (byte)'i')
        {
            position = text[position] == 'i' ? text.SkipUntil(position, (byte)'e', (byte)'e') : position + 1;
        }

        return position;
    }

    /// <returns>Where the counted bytes begin, or -1.</returns>
    private static int SkipSeparator(ReadOnlySpan<byte> text, int position, byte separator)
    {
        var isLine = separator is (byte)'\r' or (byte)';' && text[position..].StartsWith("\r\n"u8);
        if (isLine)
        {
            return position + 2;
        }

        return text.At(position) == separator && separator != ' ' ? position + 1 : -1;
    }
}
