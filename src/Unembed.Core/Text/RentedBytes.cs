using System.Buffers;

namespace Unembed.Text;

/// <summary>A scratch buffer. A large one stays out of the pool, which would round its size up and keep it.</summary>
internal readonly struct RentedBytes(int length) : IDisposable
{
    public const int MaxPooledBytes = 16 * 1024 * 1024;

    private readonly byte[] array =
        length <= MaxPooledBytes ? ArrayPool<byte>.Shared.Rent(length) : GC.AllocateUninitializedArray<byte>(length);

    /// <summary>At least as long as was asked for.</summary>
    public Memory<byte> Memory => array;

    public bool IsPooled => array.Length <= MaxPooledBytes;

    public void Dispose()
    {
        if (IsPooled)
        {
            ArrayPool<byte>.Shared.Return(array);
        }
    }
}
