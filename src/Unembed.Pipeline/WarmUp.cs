using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Unembed.Files;
using Unembed.Migrations;
using Unembed.Pipeline.Endpoints;
using Unembed.Policies;
using Unembed.Reports;
using Unembed.Text;

namespace Unembed.Pipeline;

/// <summary>Loads what a process is about to need on a second core, while the first is starting it.</summary>
/// <remarks>Loading is most of a short run, and of a first request. Nothing waits for this or depends on it.</remarks>
internal static class WarmUp
{
    private const string Page = """
        <p class="a">a&amp;<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw=="></p>
        """;

    public static void ForDocument() => Begin(LoadParser, LoadHash);

    public static void ForMigration() => Begin(LoadParser, LoadHash, LoadJson<JournalEntry>, LoadJson<MigrationReport>);

    public static void ForService() => Begin(() => AnswerAsync(Stream.Null).GetAwaiter().GetResult());

    /// <summary>Does the webhook's work on a small page, and stores nothing.</summary>
    internal static async Task AnswerAsync(Stream answer)
    {
        var options = new UnembedOptions { Policy = Policy.BuiltIn("safe") };
        var unembedder = new Unembedder(DiscardingFileStore.Instance, options);
        var result = await unembedder.RewriteAsync(Encoding.UTF8.GetBytes(Page));
        await SanitizeResponse.ForDocument(result, options.Policy?.Name).WriteToAsync(answer, CancellationToken.None);
    }

    private static void Begin(params Action[] steps)
    {
        if (Environment.ProcessorCount > 1)
        {
            // A fault stays in the task. The real work meets it again, and reports it.
            _ = Task.Run(() => Array.ForEach(steps, step => step()));
        }
    }

    private static void LoadParser() => HtmlTree.Parse(Page, Limits.Default, onToken: (_, _) => { });

    private static void LoadHash() => SHA256.HashData([]);

    private static void LoadJson<T>() => JsonSerializer.Serialize(default(T), StoredJson.Compact);
}
