using Microsoft.Azure.Functions.Worker.Builder;
using Microsoft.Extensions.Hosting;
using Unembed.Functions;
using Unembed.Pipeline;
using Unembed.Settings;

WarmUp.ForService();
var builder = FunctionsApplication.CreateBuilder(args).ConfigureFunctionsWebApplication();
try
{
    builder.Services.AddUnembedFunctions(builder.Configuration);
}
catch (SettingsException error)
{
    // The Functions host logs a line that begins like this as an error, and gives it as the reason why the app did not start.
    await Console.Error.WriteLineAsync($"Error: {error.Message}");
    return 2;
}

await builder.Build().RunAsync();
return 0;
