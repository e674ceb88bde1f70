using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Unembed.Migrations;

/// <summary>Plans and runs a migration's batches in this process, side by side, while their results are read.</summary>
/// <param name="migration">What to run.</param>
/// <param name="batchesAtOnce">How many batches run side by side.</param>
/// <param name="planned">Hears, once the plan is whole, how many bytes it and its batches read in all.</param>
internal sealed class MigrationPipeline(Migration migration, int batchesAtOnce, Action<long>? planned)
{
    private readonly Channel<Batch> waiting = Channel.CreateUnbounded<Batch>();
    private readonly Channel<Batch> done = Channel.CreateUnbounded<Batch>();

    /// <summary>The plan, as far as it has been made.</summary>
    public PlanTotals Totals { get; private set; } = new();

    /// <summary>Does the work, and yields each batch when it is done, in the plan's order.</summary>
    /// <remarks>However the enumeration ends, nothing runs after it.</remarks>
    public async IAsyncEnumerable<Batch> RunAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var planning = Fill(waiting, () => PlanAsync(stop.Token));
        var running = Fill(done, () => RunAllAsync(stop.Token));
        try
        {
            var (early, next) = (new Dictionary<int, Batch>(), 0);
            await foreach (var batch in done.Reader.ReadAllAsync(CancellationToken.None))
            {
                early.Add(batch.Number, batch);
                for (; early.Remove(next, out var due); next++)
                {
                    yield return due;
                }
            }
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(planning, running);
        }
    }

    /// <summary>Whatever a stage throws comes out where its channel is read.</summary>
    private static Task Fill(Channel<Batch> channel, Func<Task> stage) => Task.Run(async () =>
    {
        try
        {
            await stage();
            channel.Writer.Complete();
        }
        catch (Exception error)
        {
            channel.Writer.Complete(error);
        }
    });

    private async Task PlanAsync(CancellationToken cancellation)
    {
        var bytesCut = 0L;
        while (!Totals.IsWhole)
        {
            cancellation.ThrowIfCancellationRequested();
            var known = Totals.Batches;
            Totals = await migration.Plan.ExtendAsync(Totals, cancellation);
            await foreach (var batch in migration.Plan.ReadAsync(known, Totals, cancellation))
            {
                bytesCut += batch.Items[^1].IsWhole() ? 0 : batch.Items[^1].Slice.Length;
                waiting.Writer.TryWrite(batch);
            }
        }

        planned?.Invoke(bytesCut + Totals.Bytes);
    }

    private Task RunAllAsync(CancellationToken cancellation) => Parallel.ForEachAsync(
        waiting.Reader.ReadAllAsync(CancellationToken.None),
        new ParallelOptions { MaxDegreeOfParallelism = batchesAtOnce, CancellationToken = cancellation },
        async (batch, stop) =>
        {
            await migration.RunAsync(batch, stop);
            done.Writer.TryWrite(batch);
        });
}
