using System.Diagnostics;
using System.Globalization;

namespace Unembed.Scale;

/// <summary>What a command took, with all of its processes.</summary>
internal sealed record Cost(double Seconds, double CpuSeconds, long PeakBytes);

internal static class Shell
{
    public static string Quote(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Runs a command line under GNU time.</summary>
    /// <exception cref="InvalidOperationException">It failed.</exception>
    public static async Task<Cost> RunAsync(string command, string folder)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["--format", @"\n%U %S %M", "sh", "-c", command])
        {
            WorkingDirectory = folder,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var log = await process.StandardError.ReadToEndAsync();
        var seconds = clock.Elapsed.TotalSeconds;
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{command} failed:\n{log}");
        }

        var usage = log.TrimEnd().Split('\n')[^1].Split(' ')
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToList();
        return new Cost(seconds, usage[0] + usage[1], (long)usage[2] * 1024);
    }
}
