namespace Unembed.Pipeline.Migrations;

/// <summary>Runs a step, gives signs of life for it, and gives it up as soon as it is no longer wanted.</summary>
internal sealed class StepSupervisor(AttemptSigns signs, bool heedsCancel, TimeSpan beatEvery, TimeProvider clock)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    public async Task<Cancellable<T>> RunAsync<T>(Func<CancellationToken, Task<T>> step, CancellationToken cancellation)
        where T : class
    {
        if (!await IsWantedAsync(cancellation))
        {
            return new(null);
        }

        await BeatAsync(cancellation);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var supervising =
            Task.WhenAll(RepeatAsync(LookAsync, LookEvery, stop), RepeatAsync(BeatAsync, beatEvery, stop));
        try
        {
            return new(await step(stop.Token));
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            return new(null);
        }
        finally
        {
            await stop.CancelAsync();
            await supervising;
        }

        async Task LookAsync(CancellationToken token)
        {
            if (!await IsWantedAsync(token))
            {
                await stop.CancelAsync();
            }
        }
    }

    private static async Task RepeatAsync(
        Func<CancellationToken, Task> act, TimeSpan pause, CancellationTokenSource stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(pause, stop.Token);
                await act(stop.Token);
            }
            catch (Exception error) when (error is OperationCanceledException or StorageUnavailableException)
            {
                // The step has ended, or will meet the same fault and report it.
            }
        }
    }

    private Task BeatAsync(CancellationToken cancellation) => signs.BeatAsync(clock.GetUtcNow(), cancellation);

    private async Task<bool> IsWantedAsync(CancellationToken cancellation) =>
        !await signs.IsClosedAsync(cancellation) && !(heedsCancel && await signs.IsCancelledAsync(cancellation));
}
