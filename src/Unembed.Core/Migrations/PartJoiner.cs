using System.Threading.Channels;
using Unembed.Folders;

namespace Unembed.Migrations;

/// <summary>Joins the parts of each export that was cut. One that lacks a part gets no output.</summary>
/// <param name="stores">Where the parts are, and where they go.</param>
/// <param name="isEager">Whether to copy each part as it comes, on the guess that the others will come too.</param>
/// <param name="cancellation">Stops the copying.</param>
internal sealed class PartJoiner(MigrationStores stores, bool isEager, CancellationToken cancellation)
    : IAsyncDisposable
{
    /// <summary>Those of the export at hand; <see langword="null"/> once it is joined or given up.</summary>
    private Channel<string>? parts;
    private Task? writing;

    /// <summary>Takes the batches that end in a slice, in the plan's order.</summary>
    public async Task AddAsync(Batch batch, bool hasOutput)
    {
        var slice = batch.Items[^1];
        if (slice.IsFirst())
        {
            parts = Channel.CreateUnbounded<string>();
        }

        if (parts is null || !hasOutput)
        {
            await GiveUpAsync();
            return;
        }

        parts.Writer.TryWrite(batch.PartName());
        if (isEager || slice.IsLast())
        {
            writing ??= WriteAsync(slice.Export.Name, parts.Reader);
        }

        if (slice.IsLast())
        {
            parts.Writer.Complete();
            await writing!;
            (parts, writing) = (null, null);
        }
    }

    public ValueTask DisposeAsync() => GiveUpAsync();

    private async ValueTask GiveUpAsync()
    {
        parts?.Writer.TryComplete(new OperationCanceledException());
        await (writing ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        (parts, writing) = (null, null);
    }

    private Task WriteAsync(string export, ChannelReader<string> names) => stores.Output.WriteAsync(
        OutputNames.Content + export,
        async output =>
        {
            await foreach (var name in names.ReadAllAsync(cancellation))
            {
                await stores.Work.CopyAsync(name, output, cancellation);
            }
        },
        cancellation);
}
