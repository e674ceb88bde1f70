using System.Diagnostics;
using System.Text;
using Xunit;

namespace Unembed.Testing.Databases;

/// <summary>Finds and runs the programs of a database.</summary>
internal static class Programs
{
    /// <summary>The program's path. Where there is none the test is skipped, but never in CI.</summary>
    /// <param name="name">The program.</param>
    /// <param name="folders">Where to look before the PATH.</param>
    public static string Require(string name, params IEnumerable<string> folders)
    {
        var path = folders.Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null && Environment.GetEnvironmentVariable("CI") is null, $"{name} is not installed.");
        Assert.True(path is not null, $"CI must have {name}.");
        return path;
    }

    public static Process Start(IEnumerable<string> command) => Process.Start(
        new ProcessStartInfo(command.First(), command.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        })!;

    /// <summary>Gives what the command printed, and fails the test if the command fails.</summary>
    public static async Task<byte[]> RunAsync(string[] command, byte[]? input = null)
    {
        var (status, output, errors) = await TryRunAsync(command, input);
        Assert.True(status == 0, $"{command[0]} exited with {status}: {errors[..Math.Min(errors.Length, 2000)]}");
        return output;
    }

    public static async Task<(int Status, byte[] Output, string Errors)> TryRunAsync(
        string[] command, byte[]? input = null)
    {
        using var process = Start(command);
        using var output = new MemoryStream();
        var (copying, errors) =
            (process.StandardOutput.BaseStream.CopyToAsync(output), process.StandardError.ReadToEndAsync());
        try
        {
            await using var pipe = process.StandardInput.BaseStream;
            await pipe.WriteAsync(input);
        }
        catch (IOException)
        {
            // It stopped reading, and its status says why.
        }

        await Task.WhenAll(copying, errors, process.WaitForExitAsync());
        return (process.ExitCode, output.ToArray(), await errors);
    }

    public static string[] Lines(byte[] output) =>
        Encoding.UTF8.GetString(output).Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
