using Azure.Identity;
using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Extensions.Configuration;
using Unembed.Settings;

namespace Unembed.Functions;

/// <summary>Where telemetry goes in Application Insights, from the two settings that the Functions host reads for its own.</summary>
/// <param name="ConnectionString">Names the resource.</param>
/// <param name="Identity">The managed identity to sign in as; null where the connection string is enough.</param>
internal sealed record InsightsSettings(string ConnectionString, ManagedIdentityId? Identity)
{
    private const string Connection = "APPLICATIONINSIGHTS_CONNECTION_STRING";
    private const string Authentication = "APPLICATIONINSIGHTS_AUTHENTICATION_STRING";

    /// <summary>Null if there is no connection string.</summary>
    /// <exception cref="SettingsException">The authentication string is malformed.</exception>
    public static InsightsSettings? Read(IConfiguration configuration) => configuration[Connection] is { Length: > 0 } connection
        ? new InsightsSettings(connection, configuration[Authentication] is { Length: > 0 } text ? IdentityOf(text) : null)
        : null;

    public void ApplyTo(AzureMonitorExporterOptions exporter)
    {
        exporter.ConnectionString = ConnectionString;
        exporter.Credential = Identity is null ? null : new ManagedIdentityCredential(Identity);

        // It keeps five traces a second, and by default drops the logs of the others with them, errors too.
        exporter.EnableTraceBasedLogsSampler = false;
    }

    private static ManagedIdentityId IdentityOf(string authentication)
    {
        var parts = authentication.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return parts.Order(StringComparer.OrdinalIgnoreCase).Select(part => part.ToLowerInvariant().Split('=')).ToArray() switch
        {
            [["authorization", "aad"]] => ManagedIdentityId.SystemAssigned,
            [["authorization", "aad"], ["clientid", { Length: > 0 } id]] => ManagedIdentityId.FromUserAssignedClientId(id),
            _ => throw new SettingsException(
                $"The setting {Authentication} must be Authorization=AAD, with ;ClientId=… for a user-assigned identity."),
        };
    }
}
