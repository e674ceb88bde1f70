using Unembed.Exports;
using Unembed.Files;
using Unembed.Reports;

namespace Unembed.Migrations;

/// <summary>The three steps of a migration: plan, run each batch, finish. Any step may be repeated, here or on another machine.</summary>
/// <param name="order">What to do.</param>
/// <param name="stores">Where to read and write.</param>
/// <param name="observe">Hears of each record that changed or has a finding, from any thread.</param>
internal sealed class Migration(MigrationOrder order, MigrationStores stores, Action<DocumentOutcome>? observe = null)
{
    private readonly BatchRunner runner = new(order, stores with { Files = new RememberingFileStore(stores.Files) }, observe);

    public MigrationOrder Order => order;

    public MigrationPlan Plan { get; } = new(stores.Exports, stores.Work, order.BatchSize, order.GivenFormat());

    public Task<MigrationCounts> RunAsync(Batch batch, CancellationToken cancellation) => runner.RunAsync(batch, cancellation);

    /// <summary>Joins the exports that were cut, and writes the lists and the report from what the batches have left.</summary>
    /// <param name="planned">The plan, as far as it was made.</param>
    /// <param name="state">How the run ended.</param>
    /// <param name="error">Why, if it failed.</param>
    /// <param name="cancellation">Stops the step, which then leaves no report.</param>
    public Task<MigrationReport> FinishAsync(PlanTotals planned, RunState state, string? error, CancellationToken cancellation) =>
        new MigrationFinisher(order, stores, () => Plan.ReadAsync(planned, cancellation), state, error)
            .FinishAsync(Plan.ReadAsync(planned, cancellation), cancellation);

    /// <summary>Takes all steps at once, in this process. Cancelling ends it with a partial report.</summary>
    /// <param name="batchesAtOnce">How many batches run side by side.</param>
    /// <param name="planned">Hears, once the plan is whole, how many bytes of the input are read in all.</param>
    /// <param name="cancellation">Cancels the migration.</param>
    public async Task<MigrationReport> RunHereAsync(
        int batchesAtOnce, Action<long>? planned, CancellationToken cancellation)
    {
        var pipeline = new MigrationPipeline(this, batchesAtOnce, planned);
        var finisher = new MigrationFinisher(order, stores, ReadPlan, RunState.Complete, error: null);
        try
        {
            return await finisher.FinishAsync(pipeline.RunAsync(cancellation), CancellationToken.None);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return await FinishAsync(pipeline.Totals, RunState.Cancelled, error: null, CancellationToken.None);
        }

        IAsyncEnumerable<Batch> ReadPlan() => Plan.ReadAsync(pipeline.Totals, CancellationToken.None);
    }
}
