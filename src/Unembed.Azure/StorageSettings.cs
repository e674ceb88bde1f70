using Microsoft.Extensions.Configuration;
using Unembed.Settings;

namespace Unembed.Azure;

/// <summary>How to reach a storage account: a connection string, or an identity and the account's endpoints.</summary>
/// <remarks>The names are those of a Functions connection, so that a binding can point at the same section.</remarks>
internal sealed record StorageSettings
{
    public const string Section = "Unembed:Storage";

    /// <summary>Azurite on its usual ports.</summary>
    public const string LocalAzurite = "UseDevelopmentStorage=true";

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan DefaultBackoff = TimeSpan.FromSeconds(2);

    public string? ConnectionString { get; init; }

    public StorageCredential? Credential { get; init; }

    /// <summary>The client id of a user-assigned managed identity. Without it the system-assigned one is used.</summary>
    public string? ClientId { get; init; }

    public Uri? BlobServiceUri { get; init; }

    public Uri? QueueServiceUri { get; init; }

    public Uri? TableServiceUri { get; init; }

    /// <summary>How long a small call may take, retries included.</summary>
    public TimeSpan Timeout { get; init; } = DefaultTimeout;

    /// <summary>A migration's first wait after a failed call.</summary>
    public TimeSpan Backoff { get; init; } = DefaultBackoff;

    /// <exception cref="SettingsException">A setting is malformed or unknown.</exception>
    public static StorageSettings Read(IConfiguration configuration)
    {
        var section = new SettingsSection(Section, configuration.GetSection(Section).AsEnumerable(makePathsRelative: true));
        var settings = new StorageSettings
        {
            ConnectionString = section.Text(nameof(ConnectionString)),
            Credential = section.Text(nameof(Credential))?.ToUpperInvariant() switch
            {
                null => null,
                "MANAGEDIDENTITY" => StorageCredential.ManagedIdentity,
                "AZURECLI" => StorageCredential.AzureCli,
                _ => throw section.Fault(nameof(Credential), "must be managedidentity or azurecli."),
            },
            ClientId = section.Text(nameof(ClientId)),
            BlobServiceUri = section.Parse(nameof(BlobServiceUri), text => new Uri(text)),
            QueueServiceUri = section.Parse(nameof(QueueServiceUri), text => new Uri(text)),
            TableServiceUri = section.Parse(nameof(TableServiceUri), text => new Uri(text)),
            Timeout = section.Duration(nameof(Timeout), max: TimeSpan.FromHours(1)) ?? DefaultTimeout,
            Backoff = section.Duration(nameof(Backoff), max: TimeSpan.FromMinutes(1)) ?? DefaultBackoff,
        };
        section.RefuseUnread();
        return settings;
    }

    /// <summary>Reads a <c>--storage</c> argument: a connection string, or an account's blob URL, which means the Azure CLI's sign-in.</summary>
    public static StorageSettings Parse(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Host.Split('.', 3) is not [var account, "blob", var cloud])
        {
            return new StorageSettings { ConnectionString = text };
        }

        Uri EndpointOf(string service) => new($"{url.Scheme}://{account}.{service}.{cloud}/");
        return new StorageSettings
        {
            Credential = StorageCredential.AzureCli,
            BlobServiceUri = EndpointOf("blob"),
            QueueServiceUri = EndpointOf("queue"),
            TableServiceUri = EndpointOf("table"),
        };
    }

    /// <summary>This account, with the times of other settings.</summary>
    public StorageSettings TimedAs(StorageSettings other) =>
        this with { Timeout = other.Timeout, Backoff = other.Backoff };

    /// <summary>What is wrong with these settings, if anything.</summary>
    public string? FindFault() => this switch
    {
        { ConnectionString: null or "", Credential: null } => "Set ConnectionString, or Credential with the account's three service URIs.",
        { ConnectionString.Length: > 0, Credential: not null } => "Set ConnectionString or Credential, not both.",
        { Credential: null } => null,
        { BlobServiceUri: var blob, QueueServiceUri: var queue, TableServiceUri: var table } when IsHttps(blob) && IsHttps(queue) && IsHttps(table) => null,
        _ => "Credential needs BlobServiceUri, QueueServiceUri and TableServiceUri, each an https URL.",
    };

    /// <summary>Leaves out the connection string, which holds a key.</summary>
    public override string ToString() => nameof(StorageSettings);

    private static bool IsHttps(Uri? uri) => uri is { IsAbsoluteUri: true, Scheme: "https" };
}

/// <summary>The one identity to use. No other is tried.</summary>
internal enum StorageCredential
{
    ManagedIdentity,
    AzureCli,
}
