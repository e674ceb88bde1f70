using System.Diagnostics;
using System.Text;

namespace Unembed.Testing.Databases;

/// <summary>MariaDB, or the MySQL whose <c>bin</c> folder is in <c>MYSQL_HOME</c>.</summary>
public sealed class MySqlServer : DatabaseServer
{
    private static readonly string? Home = Environment.GetEnvironmentVariable("MYSQL_HOME");

    private Process? server;

    public static bool IsMariaDb => Home is null;

    public string Socket => Path.Combine(Folder, "socket");

    public override string Text(string text) => $"_utf8mb4 {Bytes(Encoding.UTF8.GetBytes(text))}";

    public override string Bytes(byte[] bytes) => $"X'{Convert.ToHexString(bytes)}'";

    public override string Hex(string column, bool isBinary) =>
        isBinary ? $"HEX({column})" : $"HEX(CONVERT({column} USING utf8mb4))";

    protected internal override string[] Client(string database) =>
        [Program("mariadb", "mysql"), .. Connection(), "--default-character-set=utf8mb4", "-NB", database];

    protected internal override string[] Dumper(string database, string[] options) =>
        [Program("mariadb-dump", "mysqldump"), .. Connection(), .. options, database];

    protected override async Task StartAsync()
    {
        string[] common =
        [
            "--no-defaults", $"--datadir={Folder}/data", $"--user={Environment.UserName}",
            "--innodb-flush-log-at-trx-commit=0", "--innodb-doublewrite=0", "--loose-debug-no-sync",
        ];
        string[] setup = IsMariaDb
            ? ["--auth-root-authentication-method=normal", "--skip-test-db"]
            : ["--initialize-insecure"];
        await Programs.RunAsync([Program("mariadb-install-db", "mysqld"), .. common, .. setup]);
        server = Programs.Start(
        [
            Program("mariadbd", "mysqld"), .. common, $"--socket={Socket}", $"--log-error={Folder}/log",
            "--skip-networking", "--skip-log-bin", "--loose-mysqlx=OFF", "--loose-gtid-mode=OFF",
        ]);
        while ((await Programs.TryRunAsync(Client("mysql"))).Status != 0)
        {
            await Task.Delay(100);
            if (server.HasExited)
            {
                throw new InvalidOperationException(await File.ReadAllTextAsync($"{Folder}/log"));
            }
        }
    }

    protected override Task CreateAsync(string database) =>
        new Database(this, "mysql").RunAsync($"CREATE DATABASE {database} CHARACTER SET utf8mb4;");

    protected override async Task StopAsync()
    {
        using var process = server;
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
    }

    private static string Program(string mariaDb, string mySql) =>
        Home is null ? Programs.Require(mariaDb, "/usr/sbin") : Path.Combine(Home, "bin", mySql);

    private string[] Connection() => ["--no-defaults", "--user=root", $"--socket={Socket}"];
}
