using System.Text;
using Xunit;

namespace Unembed.Testing.Databases;

/// <summary>
/// A real database in a folder of its own, reached by a socket only. It starts when a test first asks for it.
/// </summary>
public abstract class DatabaseServer : IAsyncDisposable
{
    private readonly Lazy<Task> started;
    private ScratchFolder? folder;
    private int databases;

    protected DatabaseServer() => started = new(() => Task.Run(StartAsync));

    protected string Folder => (folder ??= new ScratchFolder()).Root;

    /// <summary>Makes a database, and runs a script or a dump in it.</summary>
    public async Task<Database> LoadAsync(byte[] script)
    {
        await started.Value;
        var database = new Database(this, $"site{Interlocked.Increment(ref databases)}");
        await CreateAsync(database.Name);
        await database.RunAsync(script);
        return database;
    }

    public Task<Database> LoadAsync(string script) => LoadAsync(Encoding.UTF8.GetBytes(script));

    /// <summary>An expression for exactly this text, which does not depend on how strings are escaped.</summary>
    public abstract string Text(string text);

    public abstract string Bytes(byte[] bytes);

    /// <summary>An expression for a cell in hex, with text as UTF-8.</summary>
    public abstract string Hex(string column, bool isBinary);

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        folder?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The options with which the dumping program writes a line for each row.</summary>
    protected internal virtual string[] RowOptions => [];

    /// <summary>The client's command. It stops at the first error, and prints bare rows.</summary>
    protected internal abstract string[] Client(string database);

    protected internal abstract string[] Dumper(string database, string[] options);

    protected abstract Task StartAsync();

    protected abstract Task CreateAsync(string database);

    protected abstract Task StopAsync();
}

public sealed record Database(DatabaseServer Server, string Name)
{
    /// <returns>The lines that the client printed.</returns>
    public async Task<string[]> RunAsync(byte[] script) =>
        Programs.Lines(await Programs.RunAsync(Server.Client(Name), script));

    public Task<string[]> RunAsync(string script) => RunAsync(Encoding.UTF8.GetBytes(script));

    /// <summary>Runs a script that has to fail, and gives the client's errors.</summary>
    public async Task<string> FailAsync(byte[] script)
    {
        // A patch must stop psql by itself.
        var client = Server.Client(Name).Where(option => option != "-vON_ERROR_STOP=1");
        var (status, _, errors) = await Programs.TryRunAsync([.. client], script);
        Assert.NotEqual(0, status);
        return errors;
    }

    /// <summary>
    /// Every row of every table, as the server's own dump has it, in an order that updates do not change.
    /// </summary>
    public async Task<string[]> SnapshotAsync()
    {
        var lines = Encoding.Latin1.GetString(await DumpAsync(Server.RowOptions)).Split('\n');
        return [.. lines.Where(line => line is not ("" or ['-' or '\\', ..])).Order(StringComparer.Ordinal)];
    }

    public Task<byte[]> DumpAsync(params string[] options) => Programs.RunAsync(Server.Dumper(Name, options));

    /// <summary>The cells of a column that are not NULL, in the order of a key.</summary>
    public async Task<string[]> ReadAsync(string table, string column, string key = "id", bool isBinary = false)
    {
        // The second column keeps an empty cell from being an empty line.
        var query = $"SELECT {Server.Hex(column, isBinary)}, 0 FROM {table} WHERE {column} IS NOT NULL ORDER BY {key};";
        var lines = await RunAsync(query);
        return [.. lines.Select(line => Encoding.UTF8.GetString(Convert.FromHexString(line.AsSpan(..^2))))];
    }
}
