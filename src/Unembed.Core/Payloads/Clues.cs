using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>Finds the few bytes at which a candidate can show.</summary>
/// <remarks>
/// Every spelling of "data:" has a colon or an escape. The 4 is that of "base64,", which is all that some filters
/// leave. Serialized and escaped text is full of these bytes, so their neighbours are looked at in the same pass.
/// </remarks>
internal static class Clues
{
    private const int Behind = 2;

    private static readonly SearchValues<byte> Bytes = SearchValues.Create(":&\\4"u8);

    /// <summary>The first position from this one that may be a clue, or the length.</summary>
    [MethodImpl(Hot.Loop)]
    public static int Next(ReadOnlySpan<byte> text, int position)
    {
        for (; position < Behind && position < text.Length; position++)
        {
            if (Bytes.Contains(text[position]))
            {
                return position;
            }
        }

        // The last block overlaps the one before it, so that only one byte is left without its neighbours.
        var last = text.Length - Vector256<byte>.Count - 1;
        while (last >= Behind && position < text.Length - 1)
        {
            var block = Math.Min(position, last);
            var found = In(text.Slice(block - Behind, Behind + Vector256<byte>.Count + 1)) >> (position - block);
            if (found != 0)
            {
                return position + BitOperations.TrailingZeroCount(found);
            }

            position = block + Vector256<byte>.Count;
        }

        return text.SkipUntil(position, Bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint In(ReadOnlySpan<byte> block)
    {
        var (earlier, before) = (Vector256.Create(block), Vector256.Create(block[1..]));
        var (here, after) = (Vector256.Create(block[2..]), Vector256.Create(block[3..]));
        var letter = before | Vector256.Create((byte)0x20);
        var mayBeInData = letter.Is('a') | letter.Is('d') | Vector256.LessThan(before, Vector256.Create((byte)' '));

        // The schemes are data, file, blob, cid, webkit-fake-url and "//". A serialized array begins with "a:" too.
        var endsScheme = mayBeInData | letter.Is('e') | letter.Is('b') | letter.Is('l') | before.Is('/');
        var colon = here.Is(':') & endsScheme & ~(earlier.Is(';') | earlier.Is('"') | earlier.Is('{'));
        var four = here.Is('4') & before.Is('6') & (earlier | Vector256.Create((byte)0x20)).Is('e');
        var reference = here.Is('&') & (after.Is('#') | after.Is('c') | after.Is('T') | after.Is('N'));
        var isNumbered = after.Is('u') | (after & Vector256.Create((byte)0xF8)).Is('0');
        var escape = here.Is('\\') & (isNumbered | mayBeInData | letter.Is('t'));
        return (colon | four | reference | escape).ExtractMostSignificantBits();
    }
}
