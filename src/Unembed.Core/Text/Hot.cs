using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Unembed.Text;

/// <summary>For the few loops that see every byte.</summary>
internal static class Hot
{
    /// <summary>
    /// For a loop over wide vectors. Those cannot be precompiled, and until the JIT comes back to them they run so
    /// slowly that a short run does little else.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> Is(this Vector256<byte> bytes, char character) =>
        Vector256.Equals(bytes, Vector256.Create((byte)character));
}
