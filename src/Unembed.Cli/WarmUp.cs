using System.Security.Cryptography;
using System.Text.Json;
using Unembed.Migrations;
using Unembed.Reports;
using Unembed.Text;

namespace Unembed.Cli;

/// <summary>Loads what a command is about to need on a second core, while the first reads the call.</summary>
/// <remarks>Loading is most of a short run. Nothing waits for this, and nothing depends on it.</remarks>
internal static class WarmUp
{
    private const string Page = """<!DOCTYPE html><title>a</title><p class="a">a&amp;<img src="a"></p>""";

    public static void BeginFor(string? command)
    {
        Action[] steps = command switch
        {
            "extract" or "sanitize" => [LoadParser, LoadHash],
            "migrate" => [LoadParser, LoadHash, LoadJson<JournalEntry>, LoadJson<MigrationReport>],
            _ => [],
        };
        if (steps.Length > 0 && Environment.ProcessorCount > 1)
        {
            // A fault stays in the task. The command meets it again, and reports it.
            _ = Task.Run(() => Array.ForEach(steps, step => step()));
        }
    }

    private static void LoadParser() => HtmlTree.Parse(Page, Limits.Default, onToken: (_, _) => { });

    private static void LoadHash() => SHA256.HashData([]);

    private static void LoadJson<T>() => JsonSerializer.Serialize(default(T), StoredJson.Compact);
}
