using Azure.Monitor.OpenTelemetry.Exporter;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Unembed.Azure;
using Unembed.Pipeline;
using Unembed.Pipeline.Http;
using Unembed.Settings;

namespace Unembed.Functions;

internal static class FunctionsServices
{
    /// <summary>Adds the service, on the storage account of the Functions host.</summary>
    /// <exception cref="SettingsException">A setting is missing, wrong or unknown.</exception>
    public static IServiceCollection AddUnembedFunctions(this IServiceCollection services, IConfiguration configuration)
    {
        // The Azure SDK warns of each 404 and 409, which are ordinary answers here.
        services
            .AddLogging(logging => logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning).AddFilter("Azure", LogLevel.Error))
            .AddAzureStorage(HostStorage.Open(configuration))
            .AddUnembed(configuration);

        // With an exporter, the worker sends its own logs and spans. Without one, the host takes its logs.
        if (InsightsSettings.Read(configuration) is { } insights)
        {
            services.AddOpenTelemetry()
                .UseFunctionsWorkerDefaults()
                .UseAzureMonitorExporter(insights.ApplyTo);

            // Logs are not sampled, and the host records each request anyway. As the first rule, a setting
            // overrides it.
            var onlyFaults = new LoggerFilterRule(null, typeof(RequestGate).FullName, LogLevel.Warning, null);
            services.Configure<LoggerFilterOptions>(logging => logging.Rules.Insert(0, onlyFaults));
        }
        else if (!string.IsNullOrEmpty(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            services.AddOpenTelemetry().UseFunctionsWorkerDefaults();
        }

        return services;
    }
}
