using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Unembed.Text;

namespace Unembed.Layers;

/// <summary>Goes quickly through text whose only escape is <c>\/</c>, as base64 is when PHP writes JSON.</summary>
/// <remarks>
/// One digit in 64 is a slash. A branch on each would be mispredicted, and cost more than all other decoding.
/// Both methods stop before any other escape, and leave the last bytes to the caller.
/// </remarks>
internal static class EscapedSlashes
{
    private const int Block = 64;

    /// <summary>Decodes some of the start of <paramref name="raw"/>, into room for all of it.</summary>
    [MethodImpl(Hot.Loop)]
    public static (int Read, int Written) Decode(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var (read, written) = (0, 0);
        while (read + Block < raw.Length)
        {
            var block = raw.Slice(read, Block + 1);
            var backslashes = Find(block, '\\');
            var first = backslashes & (0 - backslashes);
            if ((first & ~Find(block[1..], '/')) != 0)
            {
                break;
            }

            // Only the backslash is passed: its slash begins the next block.
            block[..Block].CopyTo(text[written..]);
            var plain = BitOperations.TrailingZeroCount(first);
            (read, written) = (read + plain + BitOperations.PopCount(first), written + plain);
        }

        return (read, written);
    }

    /// <summary>Measures some of the start of <paramref name="raw"/>, up to the last escape in that.</summary>
    [MethodImpl(Hot.Loop)]
    public static (int Read, int Written) Skip(ReadOnlySpan<byte> raw)
    {
        var (end, escapes) = (0, 0);
        for (; end + Block < raw.Length; end += Block)
        {
            var block = raw.Slice(end, Block + 1);
            var backslashes = Find(block, '\\');
            if ((backslashes & ~Find(block[1..], '/')) != 0)
            {
                break;
            }

            escapes += BitOperations.PopCount(backslashes);
        }

        var read = escapes == 0 ? end : raw[..end].LastIndexOf((byte)'\\');
        return (read, read - Math.Max(escapes - 1, 0));
    }

    /// <summary>A bit for each place in the block that has this character.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Find(ReadOnlySpan<byte> block, char character) =>
        Vector256.Create(block).Is(character).ExtractMostSignificantBits()
        | ((ulong)Vector256.Create(block[Vector256<byte>.Count..]).Is(character).ExtractMostSignificantBits() << 32);
}
