using System.CommandLine;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Unembed.Azure;
using Unembed.Cli.Serve;

namespace Unembed.Cli.Commands;

internal sealed class ServeCommand
{
    private readonly Option<string> urls = new("--urls")
    {
        Description = "Where to listen; several with semicolons between them. Beyond loopback, a key must be set.",
        HelpName = "URL",
        DefaultValueFactory = _ => ListenUrls.Default,
    };

    private readonly Option<string> storage = new("--storage")
    {
        Description = "A connection string, or an account's blob URL to use the Azure CLI's sign-in. By default the settings, else a running Azurite.",
        HelpName = "ACCOUNT",
    };

    private readonly Option<bool> azurite = new("--azurite") { Description = "Start Azurite, the local storage emulator, and stop it at the end." };
    private readonly Option<int?> azuritePort = new("--azurite-port")
    {
        Description = $"The first of Azurite's three ports, or 0 for any free ones. [default: {AzuriteOptions.UsualPort}]",
        HelpName = "PORT",
    };

    private readonly Option<string> azuriteData = new("--azurite-data") { Description = "Where Azurite keeps its data between runs.", HelpName = "DIR" };

    public static Command Create()
    {
        var serve = new ServeCommand();
        var command = new Command("serve", "Run the service: the webhook, uploads, files and migrations.")
        {
            serve.urls, serve.storage, serve.azurite, serve.azuritePort, serve.azuriteData,
        };
        command.SetAction(serve.RunAsync);
        return command;
    }

    /// <summary>Storage that was named may come up later, and requests get 503 until it does. With none named, the user has missed a step.</summary>
    private static async Task PrepareAsync(StorageAccount account, bool wasNamed, CancellationToken cancellation)
    {
        try
        {
            await account.CreateAsync(cancellation);
        }
        catch (StorageUnavailableException error) when (wasNamed)
        {
            await Console.Error.WriteLineAsync($"unembed: {error.Message} Until that changes, requests that need it get 503.");
        }
        catch (StorageUnavailableException)
        {
            throw CommandException.Failed("No storage is set, and Azurite does not answer on its usual ports. Add --azurite to start it, or give --storage.");
        }
    }

    private static async Task ListenAsync(WebApplication app, CancellationToken cancellation)
    {
        var wanted = string.Join(" or ", app.Urls);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            // The migration worker has started by now.
            await app.StopAsync(CancellationToken.None);
            throw CommandException.Failed(error.InnerException is AddressInUseException
                ? $"{wanted} is in use. Stop what listens there, or choose another port with --urls."
                : $"Cannot listen on {wanted} ({error.Message}). Choose another address or port with --urls.");
        }

        await Console.Error.WriteLineAsync($"Listening on {string.Join(" and ", app.Urls)} (Ctrl-C stops)");
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        var configuration = new ConfigurationBuilder().AddEnvironmentVariables().Build();
        var host = CommandException.WrongCallIfFaulty(() => new ServiceHost(ListenUrls.Parse(call.GetRequiredValue(urls)), configuration));
        var configured = CommandException.WrongCallIfFaulty(() => StorageSettings.Read(configuration));

        await using var emulator = ReadAzurite(call) is { } options ? await Azurite.StartAsync(options, Console.Error, cancellation) : null;
        var named = emulator?.ConnectionStringOf() ?? call.GetValue(storage);
        var wasNamed = named is not null || configured is not { ConnectionString: null, Credential: null };
        var settings = named is null && wasNamed
            ? configured
            : StorageSettings.Parse(named ?? StorageSettings.LocalAzurite).TimedAs(configured);
        var account = CommandException.WrongCallIfFaulty(() => new StorageAccount(settings));
        await PrepareAsync(account, wasNamed, cancellation);

        await using var app = host.Build(account);
        await ListenAsync(app, cancellation);
        var stopped = app.WaitForShutdownAsync(cancellation);
        if (await Task.WhenAny(stopped, emulator?.Ended ?? stopped) != stopped)
        {
            await Console.Error.WriteLineAsync("unembed: Azurite has ended, so requests that need storage get 503. Stop this service and start it again.");
        }

        await stopped;
        return ExitStatus.Done;
    }

    private AzuriteOptions? ReadAzurite(ParseResult call)
    {
        var (port, data) = (call.GetValue(azuritePort), call.GetValue(azuriteData));
        return call.GetValue(azurite) switch
        {
            false when port is null && data is null => null,
            false => throw CommandException.WrongCall("--azurite-port and --azurite-data need --azurite."),
            true when call.GetValue(storage) is not null => throw CommandException.WrongCall("Give --azurite or --storage, not both."),
            true when port is < 0 or > ushort.MaxValue - 2 => throw CommandException.WrongCall($"--azurite-port must be from 0 to {ushort.MaxValue - 2}."),
            true => new AzuriteOptions { Port = port ?? AzuriteOptions.UsualPort, DataFolder = data ?? Path.Combine(AzuritePackage.Home, "azurite-data") },
        };
    }
}
