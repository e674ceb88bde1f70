using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using System.Text.Json.Nodes;
using Xunit.Sdk;

namespace Unembed.Functions.Tests;

/// <summary>The Bicep compiler: the one from its package on Linux x64, else one on the PATH. It works offline.</summary>
internal static class Bicep
{
    private static readonly string? Packaged =
        typeof(Bicep).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().FirstOrDefault(data => data.Key == nameof(Bicep))?.Value;

    /// <summary>Runs a command that prints JSON, and fails on any warning. With no compiler it skips, but never in CI.</summary>
    public static async Task<JsonNode> RunAsync(string command, string file)
    {
        var (status, output, errors) = await TryRunAsync(command, file);

        Assert.True(status == 0 && errors.Length == 0, errors);
        return JsonNode.Parse(output)!;
    }

    public static async Task<(int Status, string Output, string Errors)> TryRunAsync(string command, string file)
    {
        using var bicep = Start([command, file, "--stdout", "--no-restore"]);
        var printed = await Task.WhenAll(bicep.StandardOutput.ReadToEndAsync(), bicep.StandardError.ReadToEndAsync());
        await bicep.WaitForExitAsync();
        return (bicep.ExitCode, printed[0], printed[1]);
    }

    private static Process Start(string[] arguments)
    {
        var start = new ProcessStartInfo(Packaged ?? "bicep", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception) when (Packaged is null && Environment.GetEnvironmentVariable("CI") is null)
        {
            throw SkipException.ForSkip("Bicep is not installed.");
        }
    }
}
