using Microsoft.Extensions.DependencyInjection;
using Unembed.Files;
using Unembed.Migrations;

namespace Unembed.Azure;

internal static class AzureStorageServices
{
    /// <summary>Adds an account, and the stores on it.</summary>
    public static IServiceCollection AddAzureStorage(this IServiceCollection services, StorageAccount storage) => services
        .AddSingleton(storage)
        .AddSingleton<AzureFileStore>()
        .AddSingleton<AzureUsageStore>()
        .AddSingleton<IFileStore>(provider => provider.GetRequiredService<AzureFileStore>())
        .AddSingleton<IUsageStore>(provider => provider.GetRequiredService<AzureUsageStore>())
        .AddSingleton<IMigrationStorage>(new AzureMigrationStorage(storage))
        .AddSingleton(StoresOn(storage.Patient()))
        .AddSingleton<IServiceStorage, AzureServiceStorage>();

    private static PatientStores StoresOn(StorageAccount storage) =>
        new(new AzureMigrationStorage(storage), new AzureFileStore(storage), new AzureUsageStore(storage));
}
