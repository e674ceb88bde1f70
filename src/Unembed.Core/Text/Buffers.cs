using System.Buffers;

namespace Unembed.Text;

/// <summary>The working memory of one document, all given back at once.</summary>
internal sealed class Buffers : IDisposable
{
    private const int SmallestPooled = 4 * 1024;
    private const int LargestPooled = 4 * 1024 * 1024;

    // The shared pool would round a 48 MiB image up to 64 MiB, and keep one such array for each thread and more for each core.
    // This one never holds more than 64 MiB in all.
    private static readonly ArrayPool<byte> Pool = ArrayPool<byte>.Create(LargestPooled, maxArraysPerBucket: 8);

    private readonly List<byte[]> rented = [];

    /// <summary>Memory with any content, valid until this is disposed.</summary>
    public Memory<byte> Rent(int length)
    {
        if (length is < SmallestPooled or > LargestPooled)
        {
            return GC.AllocateUninitializedArray<byte>(length);
        }

        rented.Add(Pool.Rent(length));
        return rented[^1].AsMemory(0, length);
    }

    public void Dispose()
    {
        rented.ForEach(array => Pool.Return(array));
        rented.Clear();
    }
}
