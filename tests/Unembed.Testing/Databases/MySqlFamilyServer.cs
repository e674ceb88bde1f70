using System.Diagnostics;
using System.Text;
using Xunit;

namespace Unembed.Testing.Databases;

/// <summary>What MariaDB and MySQL have in common.</summary>
public abstract class MySqlFamilyServer : DatabaseServer
{
    private Process? server;

    public bool IsMariaDb => this is MariaDbServer;

    public string Socket => Path.Combine(Folder, "socket");

    public override string Text(string text) => $"_utf8mb4 {Bytes(Encoding.UTF8.GetBytes(text))}";

    public override string Bytes(byte[] bytes) => $"X'{Convert.ToHexString(bytes)}'";

    public override string Hex(string column, bool isBinary) =>
        isBinary ? $"HEX({column})" : $"HEX(CONVERT({column} USING utf8mb4))";

    protected internal override string[] RowOptions =>
        ["--compact", "--no-create-info", "--skip-extended-insert", "--skip-triggers"];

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

    /// <summary>The path of a program, which each has its own name for.</summary>
    protected abstract string Program(string mariaDb, string mySql);

    private string[] Connection() => ["--no-defaults", "--user=root", $"--socket={Socket}"];
}

public sealed class MariaDbServer : MySqlFamilyServer
{
    protected override string Program(string mariaDb, string mySql) => Programs.Require(mariaDb, "/usr/sbin");
}

/// <summary>The MySQL whose <c>bin</c> folder is in <c>MYSQL_HOME</c>. Debian has none.</summary>
public sealed class MySqlServer : MySqlFamilyServer
{
    protected override string Program(string mariaDb, string mySql)
    {
        var home = Environment.GetEnvironmentVariable("MYSQL_HOME");
        Assert.SkipWhen(home is null, "MYSQL_HOME is not set.");
        return Path.Combine(home, "bin", mySql);
    }
}
