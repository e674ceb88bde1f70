using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Data.Tables;
using Azure.Identity;
using Azure.Storage.Blobs;

namespace Unembed.Azure;

/// <summary>The containers and tables that Unembed keeps in one storage account. Making one calls nothing.</summary>
internal sealed class StorageAccount
{
    private readonly HttpPipelinePolicy? interceptor;
    private readonly Backoff? backoff;

    /// <param name="settings">Where the account is, and how to sign in.</param>
    /// <param name="interceptor">Sees each try of each request. Tests inject faults with it.</param>
    /// <exception cref="FormatException">The settings are incomplete, or the connection string is malformed.</exception>
    public StorageAccount(StorageSettings settings, HttpPipelinePolicy? interceptor = null)
        : this(settings, CredentialFor(settings), interceptor, backoff: null)
    {
    }

    private StorageAccount(
        StorageSettings settings, TokenCredential? credential, HttpPipelinePolicy? interceptor, Backoff? backoff)
    {
        if (settings.FindFault() is { } fault)
        {
            throw new FormatException(fault);
        }

        (Settings, Credential, this.interceptor, this.backoff) = (settings, credential, interceptor, backoff);
        var (blobs, tables) = Connect(Configure(new BlobClientOptions()), Configure(new TableClientOptions()));
        Files = blobs.GetBlobContainerClient(StorageNames.Files);
        Exports = blobs.GetBlobContainerClient(StorageNames.Exports);
        Migrations = blobs.GetBlobContainerClient(StorageNames.Migrations);
        Secrets = blobs.GetBlobContainerClient(StorageNames.Secrets);
        FileTable = tables.GetTableClient(StorageNames.FileTable);
        UsageTable = tables.GetTableClient(StorageNames.UsageTable);
    }

    public StorageSettings Settings { get; }

    /// <summary>The identity; <see langword="null"/> with a connection string.</summary>
    public TokenCredential? Credential { get; }

    /// <summary>Extracted files, by file name.</summary>
    public BlobContainerClient Files { get; }

    /// <summary>What migrations read.</summary>
    public BlobContainerClient Exports { get; }

    /// <summary>What migrations write.</summary>
    public BlobContainerClient Migrations { get; }

    /// <summary>The secret that signs upload tokens.</summary>
    public BlobContainerClient Secrets { get; }

    public TableClient FileTable { get; }

    public TableClient UsageTable { get; }

    /// <summary>The same account for work that can wait. Its calls back off, and have that much longer.</summary>
    public StorageAccount Patient() => new(Settings, Credential, interceptor, new Backoff(Settings.Backoff));

    /// <summary>Creates the containers, all private, and the tables that are missing.</summary>
    /// <exception cref="StorageUnavailableException">Storage failed, or did not answer in time.</exception>
    public Task CreateAsync(CancellationToken cancellation) => StorageFaults.GuardAsync(CreateMissingAsync, Settings.Timeout, cancellation);

    /// <summary>Makes a small call that someone is waiting for, within <see cref="StorageSettings.Timeout"/>.</summary>
    /// <exception cref="StorageUnavailableException">Storage failed, or did not answer in time.</exception>
    public Task<T> CallAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellation) =>
        CallAsync(call, Settings.Timeout, cancellation);

    /// <summary>Makes a call. If it finds a container or table missing, that is created and the call is made once more.</summary>
    /// <exception cref="StorageUnavailableException">Storage failed, or did not answer in time.</exception>
    public Task<T> CallAsync<T>(Func<CancellationToken, Task<T>> call, TimeSpan timeout, CancellationToken cancellation) =>
        StorageFaults.GuardAsync(
            async deadline =>
            {
                try
                {
                    return await call(deadline);
                }
                catch (RequestFailedException error) when (error.ErrorCode is "ContainerNotFound" or "TableNotFound")
                {
                    await CreateMissingAsync(deadline);
                    return await call(deadline);
                }
            },
            timeout + (backoff?.Total ?? TimeSpan.Zero),
            cancellation);

    private static TokenCredential? CredentialFor(StorageSettings settings) => settings switch
    {
        { Credential: StorageCredential.AzureCli } => new AzureCliCredential(),
        { Credential: StorageCredential.ManagedIdentity, ClientId: { Length: > 0 } id } =>
            new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(id)),
        { Credential: StorageCredential.ManagedIdentity } => new ManagedIdentityCredential(ManagedIdentityId.SystemAssigned),
        _ => null,
    };

    private T Configure<T>(T options)
        where T : ClientOptions
    {
        // The SDK's own delays add up to 25 s, and an editor is waiting for the webhook.
        options.Retry.MaxRetries = 3;
        options.Retry.Delay = TimeSpan.FromMilliseconds(150);
        if (backoff is not null)
        {
            options.RetryPolicy = new RetryPolicy(Backoff.Retries, backoff);
        }

        if (interceptor is not null)
        {
            options.AddPolicy(interceptor, HttpPipelinePosition.PerRetry);
        }

        return options;
    }

    private (BlobServiceClient, TableServiceClient) Connect(BlobClientOptions blobs, TableClientOptions tables)
    {
        if (Credential is not null)
        {
            return (new(Settings.BlobServiceUri, Credential, blobs), new(Settings.TableServiceUri, Credential, tables));
        }

        try
        {
            return (new(Settings.ConnectionString, blobs), new(Settings.ConnectionString, tables));
        }
        catch (Exception error) when (error is FormatException or ArgumentException or InvalidOperationException)
        {
            // The SDK's message can quote the string, key and all.
            throw new FormatException(
                $"The storage connection string is malformed. Copy it from the account's access keys, or give {StorageSettings.LocalAzurite} for Azurite.");
        }
    }

    private async Task<bool> CreateMissingAsync(CancellationToken cancellation)
    {
        BlobContainerClient[] containers = [Files, Exports, Migrations, Secrets];
        await Task.WhenAll(
        [
            .. containers.Select(Task (container) => container.CreateIfNotExistsAsync(cancellationToken: cancellation)),
            FileTable.CreateIfNotExistsAsync(cancellation),
            UsageTable.CreateIfNotExistsAsync(cancellation),
        ]);
        return true;
    }
}
