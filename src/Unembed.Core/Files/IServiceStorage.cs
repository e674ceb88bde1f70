namespace Unembed.Files;

/// <summary>What the service reads from storage. Every call throws <see cref="StorageUnavailableException"/> promptly if storage is down.</summary>
internal interface IServiceStorage
{
    /// <summary>Makes real calls to each kind of storage.</summary>
    Task CheckAsync(CancellationToken cancellation);

    Task<FileRecord?> FindFileAsync(Guid uuid, CancellationToken cancellation);

    /// <param name="uuid">The file.</param>
    /// <param name="after">The <see cref="UsagePage.Next"/> of the page before, or null to begin.</param>
    /// <param name="cancellation">Stops the call.</param>
    Task<UsagePage> ListUsageAsync(Guid uuid, string? after, CancellationToken cancellation);

    /// <summary>The secret that signs upload tokens. It is made on first use, and is the same for every instance.</summary>
    Task<byte[]> GetTokenSecretAsync(CancellationToken cancellation);
}

internal sealed record UsagePage(IReadOnlyList<UsageRecord> Usage, string? Next);

internal readonly record struct ByteRange(long Start, long Length);

/// <summary>A stored file's bytes, or a range of them, open for reading.</summary>
internal sealed record FileContent(Stream Stream, long Length);
