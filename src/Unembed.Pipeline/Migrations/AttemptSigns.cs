using System.Text.Json;
using Unembed.Folders;

namespace Unembed.Pipeline.Migrations;

/// <summary>Small blobs that reach a running activity, and tell of one. The engine can do neither.</summary>
internal sealed class AttemptSigns(Attempt attempt, IFolder attempts, IFolder work)
{
    private string CancelName => attempt.Resumes == 0 ? "cancelled" : $"cancelled-{attempt.Resumes}";

    private string ClosedName => $"{attempt.Token}-{attempt.Number}.closed";

    private string BeatName => $"{attempt.Token}-beat.json";

    /// <summary>The operator's wish: stop the batches, and write a partial report.</summary>
    public Task CancelAsync(CancellationToken cancellation) => work.TryCreateAsync(CancelName, default, cancellation);

    public Task<bool> IsCancelledAsync(CancellationToken cancellation) => work.HasAsync(CancelName, cancellation);

    /// <summary>
    /// The attempt is over. The engine may still deliver its steps, days later, and they must do nothing.
    /// </summary>
    public Task CloseAsync(CancellationToken cancellation) =>
        attempts.TryCreateAsync(ClosedName, default, cancellation);

    public Task<bool> IsClosedAsync(CancellationToken cancellation) => attempts.HasAsync(ClosedName, cancellation);

    /// <summary>Gives a sign of life.</summary>
    public Task BeatAsync(DateTimeOffset now, CancellationToken cancellation) => attempts.WriteAsync(
        BeatName,
        json => JsonSerializer.SerializeAsync(json, new Beat(now), StoredJson.Compact, cancellation),
        cancellation);

    public async Task<DateTimeOffset?> ReadLastBeatAsync(CancellationToken cancellation) =>
        (await attempts.TryReadJsonAsync<Beat>(BeatName, cancellation))?.Time;

    private sealed record Beat(DateTimeOffset Time);
}
