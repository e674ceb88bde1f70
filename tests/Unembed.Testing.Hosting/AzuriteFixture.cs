using Azure.Core.Pipeline;
using Unembed.Azure;
using Unembed.Cli.Serve;

namespace Unembed.Testing;

/// <summary>One in-memory Azurite on free ports for a whole test process. It starts on first use, and ends with the process.</summary>
internal static class AzuriteFixture
{
    /// <summary>Stands in for the storage time-out, which a busy machine could exceed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static readonly string[] Accounts = [.. Enumerable.Range(0, 250).Select(number => $"test{number}")];

    private static readonly Lazy<Task<Azurite>> Shared =
        new(() => Azurite.StartAsync(new AzuriteOptions { Port = 0, Accounts = Accounts }, TextWriter.Null, CancellationToken.None));

    private static int taken = -1;

    /// <summary>The connection string of an empty account that no other test has.</summary>
    public static async Task<string> NewConnectionStringAsync() => (await Shared.Value).ConnectionStringOf(Accounts[Interlocked.Increment(ref taken)]);

    /// <summary>An account that no other test has, with its containers and tables.</summary>
    public static async Task<StorageAccount> NewAccountAsync()
    {
        var account = Open(await NewConnectionStringAsync());
        await account.CreateAsync(CancellationToken.None);
        return account;
    }

    /// <summary>The same account, reached through an interceptor such as <see cref="StorageInterceptor"/>.</summary>
    public static StorageAccount Through(this StorageAccount account, HttpPipelinePolicy interceptor) => new(account.Settings, interceptor);

    public static StorageAccount Open(string connectionString) => new(new StorageSettings
    {
        ConnectionString = connectionString,
        Timeout = Patience,
        Backoff = TimeSpan.FromMilliseconds(20),
    });
}
