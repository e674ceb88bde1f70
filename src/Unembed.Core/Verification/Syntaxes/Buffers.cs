using System.Buffers;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// Lends byte arrays. Large ones are not pooled, since the pool would round them up and keep one of every size.
/// </summary>
internal static class Buffers
{
    private const int LargestPooled = 4 << 20;

    public static byte[] Rent(int length) =>
        length <= LargestPooled ? ArrayPool<byte>.Shared.Rent(length) : GC.AllocateUninitializedArray<byte>(length);

    public static void Return(byte[] buffer)
    {
        if (buffer.Length <= LargestPooled)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
