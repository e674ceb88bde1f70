using System.Buffers;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>One window's buffer. Of all windows in the process, only one at a time may have a large one.</summary>
/// <remarks>So whether a record fits hardly depends on what other batches are reading.</remarks>
internal sealed class WindowBuffer : IDisposable
{
    private static readonly long HeapBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private static readonly SemaphoreSlim Turn = new(1);

    /// <summary>
    /// The last large buffer that was given up. A stale reference on some stack can keep it alive for a while, and
    /// there may be no room for a second. Only the window whose turn it is uses this.
    /// </summary>
    private static readonly WeakReference<byte[]?> Spare = new(null);

    private byte[] array = [];
    private bool hasTurn;

    /// <summary>Rewriting a record takes about three times its size.</summary>
    public static int MaxRecordBytes { get; } = (int)Math.Min(HeapBytes / 3, int.MaxValue);

    public Memory<byte> Memory => array;

    public bool IsPooled => array.Length <= RentedBytes.MaxPooledBytes;

    /// <summary>Whether so many bytes can be to blame if memory runs out.</summary>
    public static bool IsLarge(int bytes) => bytes > Math.Max(HeapBytes / 32, RentedBytes.MaxPooledBytes);

    /// <summary>Changes to a buffer of at least this length. For a large one, it waits its turn.</summary>
    /// <param name="length">How much is needed.</param>
    /// <param name="kept">The part of the old buffer with which the new one begins.</param>
    /// <param name="cancellation">Stops the wait.</param>
    public async ValueTask ResizeAsync(int length, ReadOnlyMemory<byte> kept, CancellationToken cancellation)
    {
        if (IsLarge(length) && !hasTurn)
        {
            await Turn.WaitAsync(cancellation);
            hasTurn = true;
        }

        var next = Allocate(length);
        kept.CopyTo(next);
        ChangeTo(next);
    }

    public void Dispose() => ChangeTo([]);

    private static byte[] Allocate(int length)
    {
        if (length <= RentedBytes.MaxPooledBytes)
        {
            return ArrayPool<byte>.Shared.Rent(length);
        }

        if (IsLarge(length))
        {
            GC.Collect();
            if (Spare.TryGetTarget(out var spare) && spare.Length >= length)
            {
                Spare.SetTarget(null);
                return spare;
            }
        }

        return GC.AllocateUninitializedArray<byte>(length);
    }

    private void ChangeTo(byte[] next)
    {
        if (IsPooled)
        {
            ArrayPool<byte>.Shared.Return(array);
        }
        else if (IsLarge(array.Length))
        {
            Spare.SetTarget(array);
        }

        array = next;
        if (hasTurn && !IsLarge(next.Length))
        {
            hasTurn = false;
            Turn.Release();
        }
    }
}
