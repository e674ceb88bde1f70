using System.Text;

namespace Unembed.Testing.Databases;

public sealed class SqliteShell : DatabaseServer
{
    public override string Text(string text) => $"CAST({Bytes(Encoding.UTF8.GetBytes(text))} AS TEXT)";

    public override string Bytes(byte[] bytes) => $"X'{Convert.ToHexString(bytes)}'";

    public override string Hex(string column, bool isBinary) => $"hex({column})";

    protected internal override string[] Client(string database) =>
        [Programs.Require("sqlite3"), "-init", "/dev/null", "-bail", Path.Combine(Folder, database)];

    protected internal override string[] Dumper(string database, string[] options) =>
        [.. Client(database), string.Join(' ', [".dump", .. options])];

    protected override Task StartAsync() => Programs.RunAsync(Client("first"));

    protected override Task CreateAsync(string database) => Task.CompletedTask;

    protected override Task StopAsync() => Task.CompletedTask;
}
