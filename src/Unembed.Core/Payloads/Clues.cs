using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>Finds the few bytes at which a candidate can show.</summary>
/// <remarks>
/// Every spelling of "data:" has a colon or an escape. The 4 is that of "base64,", which is all that some filters leave.
/// Serialized and escaped text is full of these bytes, so their neighbours are looked at in the same pass.
/// </remarks>
internal static class Clues
{
    private const int Behind = 2;

    private static readonly SearchValues<byte> Bytes = SearchValues.Create(":&\\4"u8);

    /// <summary>The first position from this one that may be a clue, or the length.</summary>
    public static int Next(ReadOnlySpan<byte> text, int position)
    {
        for (; position < Behind && position < text.Length; position++)
        {
            if (Bytes.Contains(text[position]))
            {
                return position;
            }
        }

        for (; position < text.Length - Vector256<byte>.Count; position += Vector256<byte>.Count)
        {
            var found = In(text.Slice(position - Behind, Behind + Vector256<byte>.Count + 1));
            if (found != 0)
            {
                return position + BitOperations.TrailingZeroCount(found);
            }
        }

        return text.SkipUntil(position, Bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint In(ReadOnlySpan<byte> block)
    {
        var (earlier, before) = (Vector256.Create(block), Vector256.Create(block[1..]));
        var (here, after) = (Vector256.Create(block[2..]), Vector256.Create(block[3..]));
        var letter = before | Vector256.Create((byte)0x20);
        var mayBeInData = Is(letter, 'a') | Is(letter, 'd') | Vector256.LessThan(before, Vector256.Create((byte)' '));

        // The schemes are data, file, blob, cid, webkit-fake-url and "//". A serialized array begins with "a:" too.
        var endsScheme = mayBeInData | Is(letter, 'e') | Is(letter, 'b') | Is(letter, 'l') | Is(before, '/');
        var colon = Is(here, ':') & endsScheme & ~(Is(earlier, ';') | Is(earlier, '"') | Is(earlier, '{'));
        var four = Is(here, '4') & Is(before, '6') & Is(earlier | Vector256.Create((byte)0x20), 'e');
        var reference = Is(here, '&') & (Is(after, '#') | Is(after, 'c') | Is(after, 'T') | Is(after, 'N'));
        var isNumbered = Is(after, 'u') | Is(after & Vector256.Create((byte)0xF8), '0');
        var escape = Is(here, '\\') & (isNumbered | mayBeInData | Is(letter, 't'));
        return (colon | four | reference | escape).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Is(Vector256<byte> bytes, char character) =>
        Vector256.Equals(bytes, Vector256.Create((byte)character));
}
