using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Unembed.Cli.Tests.Commands;

/// <summary>A power cut cannot be staged, so these watch what the command asks of the kernel.</summary>
public sealed partial class FlushTests : IDisposable
{
    private const string Strace = "/usr/bin/strace";

    private readonly ScratchFolder scratch = new();

    [Fact]
    public async Task Migrate_ByDefault_FlushesEverythingBeforeTheReportGetsItsName()
    {
        var calls = await TraceAsync();

        var naming = calls.FindIndex(call => call.Contains("/report.json\"", StringComparison.Ordinal));
        var (output, before) = (scratch.PathOf("out"), Flushed(calls[..naming]));
        var written = Directory.GetFileSystemEntries(output, "*", SearchOption.AllDirectories);
        Assert.Equal([Path.Combine(output, "report.json")], written.Append(output).Append(scratch.Root).Except(before));
        Assert.Contains(before, path => calls[naming].Contains($"\"{path}\"", StringComparison.Ordinal));
        Assert.Equal([output], Flushed(calls[naming..]));
    }

    [Fact]
    public async Task Migrate_NoSync_FlushesNothing()
    {
        var calls = await TraceAsync("--no-sync");

        Assert.Empty(Flushed(calls));
        Assert.Equal(7, MigrationOutput.ReportIn(scratch.PathOf("out")).Totals.Images);
    }

    [Theory]
    [InlineData("EOPNOTSUPP", 0)]
    [InlineData("ENOTTY", 0)]
    [InlineData("EINVAL", 0)]
    [InlineData("EIO", 1)]
    public async Task Migrate_WhoseFlushFails_FinishesOnlyIfTheDiskHasNoFlush(string error, int status)
    {
        await TraceAsync([$"--inject=fsync:error={error}"], [], status);

        Assert.Equal(status == 0, File.Exists(scratch.PathOf("out/report.json")));
    }

    public void Dispose() => scratch.Dispose();

    private static List<string> Flushed(List<string> calls) =>
        [.. calls.SelectMany(call => FlushCall().Matches(call)).Select(match => match.Groups[1].Value)];

    [GeneratedRegex(@"fsync\(\d+<([^>]+)>")]
    private static partial Regex FlushCall();

    private Task<List<string>> TraceAsync(params string[] options) => TraceAsync([], options, status: 0);

    private async Task<List<string>> TraceAsync(string[] faults, string[] options, int status)
    {
        Assert.SkipUnless(File.Exists(Strace), "strace is not installed.");
        var log = scratch.PathOf("calls");
        string[] arguments =
        [
            "--follow-forks", "--seccomp-bpf", "--decode-fds", "--trace=fsync,/^rename", $"--output={log}",
            .. faults, "dotnet", typeof(CommandLine).Assembly.Location,
            "migrate", Repository.PathOf("samples/site"), "--out", scratch.PathOf("out"), .. options,
        ];
        var start = new ProcessStartInfo(Strace, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.SkipWhen(error.Contains("PTRACE", StringComparison.OrdinalIgnoreCase), "Tracing is not allowed here.");
        Assert.True(process.ExitCode == status, error);
        return [.. await File.ReadAllLinesAsync(log)];
    }
}
