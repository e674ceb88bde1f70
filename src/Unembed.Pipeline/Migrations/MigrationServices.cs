using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Unembed.Pipeline.Migrations;

internal static class MigrationServices
{
    public static IServiceCollection AddMigrations(this IServiceCollection services, IConfiguration configuration) => services
        .AddSingleton(MigrationSettings.Read(configuration))
        .AddMemoryCache()
        .AddSingleton<MemoryBudget>()
        .AddSingleton<MigrationOrders>()
        .AddSingleton<MigrationStatusReader>()
        .AddSingleton<MigrationControl>()
        .AddSingleton<MigrationEndpoints>()
        .AddSingleton<MigrationActivities>();
}
