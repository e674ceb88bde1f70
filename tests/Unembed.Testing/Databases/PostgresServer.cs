using System.Text;

namespace Unembed.Testing.Databases;

/// <summary>Debian's PostgreSQL, or the one whose <c>bin</c> folder is in <c>PG_HOME</c> or on the PATH.</summary>
public sealed class PostgresServer : DatabaseServer
{
    private const string Debian = "/usr/lib/postgresql";

    private static readonly string? Home = Environment.GetEnvironmentVariable("PG_HOME");

    private bool isRunning;

    private string Data => Path.Combine(Folder, "data");

    public override string Text(string text) => $"convert_from({Bytes(Encoding.UTF8.GetBytes(text))}, 'UTF8')";

    public override string Bytes(byte[] bytes) => $"decode('{Convert.ToHexString(bytes)}', 'hex')";

    public override string Hex(string column, bool isBinary) =>
        $"encode({(isBinary ? column : $"convert_to({column}::text, 'UTF8')")}, 'hex')";

    protected internal override string[] RowOptions => ["--data-only", "--column-inserts", "--encoding=UTF8"];

    protected internal override string[] Client(string database) =>
        [Program("psql"), "-XqAt", "-vON_ERROR_STOP=1", .. Connection(database)];

    protected internal override string[] Dumper(string database, string[] options) =>
        [Program("pg_dump"), .. options, .. Connection(database)];

    protected override async Task StartAsync()
    {
        var initdb = AsOwner("initdb");
        if (Environment.IsPrivilegedProcess)
        {
            await Programs.RunAsync(["chown", "nobody", Folder]);
        }

        await Programs.RunAsync(
            [.. initdb, "-D", Data, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"]);
        var options = $"-F -p 5432 -k {Folder} -c listen_addresses=";
        await Programs.RunAsync(
            [.. AsOwner("pg_ctl"), "start", "-D", Data, "-l", $"{Folder}/log", "-t", "300", "-o", options]);
        isRunning = true;
    }

    protected override Task CreateAsync(string database) =>
        new Database(this, "postgres").RunAsync($"CREATE DATABASE {database};");

    protected override Task StopAsync() =>
        isRunning
            ? Programs.RunAsync([.. AsOwner("pg_ctl"), "stop", "-D", Data, "-m", "immediate"])
            : Task.CompletedTask;

    private static string Program(string name)
    {
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        var folders = Home is null ? versions.OrderDescending().ToArray() : [Home];
        return Programs.Require(name, folders.Select(folder => $"{folder}/bin"));
    }

    /// <summary>The server refuses to run as root.</summary>
    private static string[] AsOwner(string name) => Environment.IsPrivilegedProcess
        ? [Programs.Require("runuser", "/usr/sbin"), "-u", "nobody", "--", Program(name)]
        : [Program(name)];

    private string[] Connection(string database) => ["-h", Folder, "-p", "5432", "-U", "postgres", "-d", database];
}
