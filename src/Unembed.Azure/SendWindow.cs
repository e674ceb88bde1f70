namespace Unembed.Azure;

/// <summary>Lets no more bytes be in flight than the link has lately carried, and always one request.</summary>
/// <remarks>
/// Requests that share a slow link all take as long as their sum, and time out together. This way a request waits for
/// about <see cref="Lately"/> of other traffic at most, while on a fast link the window doubles with each round trip.
/// </remarks>
internal sealed class SendWindow(TimeProvider clock)
{
    public const long Narrowest = 1024 * 1024;
    public const long Widest = 32 * Narrowest;

    public static readonly TimeSpan Lately = TimeSpan.FromSeconds(10);

    private readonly Lock counting = new();
    private readonly Queue<(long Time, long Bytes)> arrivals = new();
    private readonly Queue<(long Bytes, TaskCompletionSource Turn)> waiting = new();
    private long carried;
    private long inFlight;

    /// <summary>
    /// Completes when there is room, in the order of asking. Each call needs its <see cref="Leave"/>.
    /// </summary>
    public Task EnterAsync(long bytes)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (counting)
        {
            waiting.Enqueue((bytes, turn));
            Admit();
        }

        return turn.Task;
    }

    /// <param name="bytes">As on entering.</param>
    /// <param name="hasArrived">Whether they went over the link. Skipped or failed bytes prove nothing of it.</param>
    public void Leave(long bytes, bool hasArrived)
    {
        lock (counting)
        {
            inFlight -= bytes;
            if (hasArrived)
            {
                arrivals.Enqueue((clock.GetTimestamp(), bytes));
                carried += bytes;
            }

            Admit();
        }
    }

    private void Admit()
    {
        while (arrivals.TryPeek(out var oldest) && clock.GetElapsedTime(oldest.Time) > Lately)
        {
            carried -= arrivals.Dequeue().Bytes;
        }

        var width = Math.Clamp(carried, Narrowest, Widest);
        while (waiting.TryPeek(out var next) && (inFlight == 0 || inFlight + next.Bytes <= width))
        {
            inFlight += next.Bytes;
            waiting.Dequeue().Turn.SetResult();
        }
    }
}
