using Azure.Core;

namespace Unembed.Cli.Tests.Durable;

internal static class Interceptors
{
    public static bool Reads(Request request, string name) => Is(RequestMethod.Get, request, name);

    public static bool Writes(Request request, string name) => Is(RequestMethod.Put, request, name);

    public static StorageInterceptor Holding(
        Func<Request, bool> which, Action reached, Task until) => new(async message =>
    {
        if (which(message.Request))
        {
            reached();
            await until.WaitAsync(message.CancellationToken);
        }

        return null;
    });

    private static bool Is(RequestMethod method, Request request, string name) =>
        request.Method == method && Uri.UnescapeDataString(request.Uri.Path).Contains(name, StringComparison.Ordinal);
}
