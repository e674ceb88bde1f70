using Microsoft.Extensions.Configuration;
using Unembed.Azure;
using Unembed.Settings;

namespace Unembed.Functions;

/// <summary>The storage account of the Functions host. The stores use it too, so the bindings read what they wrote.</summary>
internal static class HostStorage
{
    /// <summary>The connection's name: a setting that holds a connection string, or the prefix of an identity's settings.</summary>
    public const string Connection = "AzureWebJobsStorage";

    private const string Choice = $"Set either {Connection} to a connection string, or {Connection}__credential to managedidentity " +
        "with https URLs in __blobServiceUri, __queueServiceUri and __tableServiceUri.";

    /// <exception cref="SettingsException">The settings do not choose one way to sign in, or are malformed.</exception>
    public static StorageAccount Open(IConfiguration configuration)
    {
        var settings = Read(configuration);
        if (settings.FindFault() is not null)
        {
            throw new SettingsException(Choice);
        }

        try
        {
            return new StorageAccount(settings);
        }
        catch (FormatException error)
        {
            throw new SettingsException($"The setting {Connection} is wrong. {error.Message}");
        }
    }

    private static StorageSettings Read(IConfiguration configuration)
    {
        var own = StorageSettings.Read(configuration);
        if (own != new StorageSettings().TimedAs(own))
        {
            throw new SettingsException(
                $"On Azure Functions, {StorageSettings.Section} takes only Timeout and Backoff. {Choice}");
        }

        // The host knows more keys than these, so others are let be. With no credential named, it would try one identity after another.
        var section = new SettingsSection(Connection, configuration.GetSection(Connection).AsEnumerable(makePathsRelative: true));
        return own with
        {
            ConnectionString = configuration[Connection],
            Credential = section.Text("credential")?.ToUpperInvariant() switch
            {
                null => null,
                "MANAGEDIDENTITY" => StorageCredential.ManagedIdentity,
                _ => throw section.Fault("credential", "must be managedidentity."),
            },
            ClientId = section.Text("clientId"),
            BlobServiceUri = section.Parse("blobServiceUri", text => new Uri(text)),
            QueueServiceUri = section.Parse("queueServiceUri", text => new Uri(text)),
            TableServiceUri = section.Parse("tableServiceUri", text => new Uri(text)),
        };
    }
}
