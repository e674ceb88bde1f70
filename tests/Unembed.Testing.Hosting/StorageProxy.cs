using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Azure;

namespace Unembed.Testing;

/// <summary>
/// A link to Azurite, on loopback, that can be slow or out. Unlike an interceptor it catches the engine too.
/// </summary>
internal sealed partial class StorageProxy : IDisposable
{
    // The clients do not retry this, so an outage shows its effects at once.
    private static readonly byte[] Refusal =
        "HTTP/1.1 403 Out\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray();

    private readonly List<TcpListener> listeners = [];
    private readonly SemaphoreSlim wire = new(1);
    private readonly ConcurrentQueue<string> refused = new();
    private long bytesSent;

    public bool IsOut { get; set; }

    /// <summary>The link goes out once it has carried this much to storage.</summary>
    public long FailsAfter { get; set; } = long.MaxValue;

    /// <summary>The speed towards storage, over all connections; null for no limit.</summary>
    public int? BytesPerSecond { get; init; }

    public long BytesSent => Interlocked.Read(ref bytesSent);

    /// <summary>The first line of each request that was refused.</summary>
    public IEnumerable<string> Refused => refused;

    /// <summary>The same account, reached over this link.</summary>
    public StorageAccount To(StorageAccount account) => new(account.Settings with
    {
        ConnectionString = Port().Replace(account.Settings.ConnectionString!, port => $"{Listen(port.Value)}"),
    });

    public void Dispose() => listeners.ForEach(listener => listener.Dispose());

    [GeneratedRegex(@"(?<=127\.0\.0\.1:)\d+")]
    private static partial Regex Port();

    private int Listen(string targetPort)
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        listeners.Add(listener);
        _ = AcceptAsync(listener, IPEndPoint.Parse($"127.0.0.1:{targetPort}"));
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private async Task AcceptAsync(TcpListener listener, IPEndPoint target)
    {
        // Disposing ends this loop, and a broken connection its relay, each with an exception that nobody needs.
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync(), target);
        }
    }

    private async Task RelayAsync(TcpClient accepted, IPEndPoint target)
    {
        using var client = accepted;
        using var server = new TcpClient { NoDelay = true };
        client.NoDelay = true;
        await server.ConnectAsync(target);
        var (near, far) = (client.GetStream(), server.GetStream());
        await Task.WhenAny(SendAsync(near, far), far.CopyToAsync(near));
    }

    private async Task SendAsync(NetworkStream near, NetworkStream far)
    {
        var buffer = new byte[64 * 1024];
        for (var read = await near.ReadAsync(buffer); read > 0; read = await near.ReadAsync(buffer))
        {
            if (IsOut || BytesSent >= FailsAfter)
            {
                refused.Enqueue(Encoding.ASCII.GetString(buffer, 0, read).Split('\r')[0]);
                await near.WriteAsync(Refusal);
                await near.CopyToAsync(Stream.Null);
                return;
            }

            await CarryAsync(read);
            await far.WriteAsync(buffer.AsMemory(0, read));
        }
    }

    private async Task CarryAsync(int bytes)
    {
        await wire.WaitAsync();
        await Task.Delay(TimeSpan.FromSeconds((double?)bytes / BytesPerSecond ?? 0));
        Interlocked.Add(ref bytesSent, bytes);
        wire.Release();
    }
}
