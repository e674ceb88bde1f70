using System.Text;
using System.Text.Json;
using Unembed.Files;
using Unembed.Migrations;
using Unembed.Pipeline.Endpoints;
using Unembed.Policies;
using Unembed.Reports;

namespace Unembed.Pipeline;

/// <summary>Loads what a process is about to need on a second core, while the first is starting it.</summary>
/// <remarks>Loading is most of a short run, and of a first request. Nothing waits for this or depends on it.</remarks>
internal static class WarmUp
{
    private const string Page = """
        <p class="a">a&amp;<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw=="></p>
        """;

    public static void ForDocument(string? policy) => Begin(() => RewriteAsync(policy));

    public static void ForMigration() => Begin(async () =>
    {
        await RewriteAsync(policy: null);
        JsonSerializer.Serialize(default(JournalEntry), StoredJson.Compact);
        JsonSerializer.Serialize(default(MigrationReport), StoredJson.Compact);
    });

    public static void ForService() => Begin(() => AnswerAsync(Stream.Null));

    /// <summary>Does the webhook's work on a small page, and stores nothing.</summary>
    internal static async Task AnswerAsync(Stream answer)
    {
        var result = await RewriteAsync("safe");
        await SanitizeResponse.ForDocument(result, "safe").WriteToAsync(answer, CancellationToken.None);
    }

    private static void Begin(Func<Task> work)
    {
        if (Environment.ProcessorCount > 1)
        {
            // A fault stays in the task. The real work meets it again, and reports it.
            _ = Task.Run(work);
        }
    }

    private static Task<DocumentResult> RewriteAsync(string? policy)
    {
        var options = new UnembedOptions { Policy = policy is null ? null : Policy.BuiltIn(policy) };
        var unembedder = new Unembedder(DiscardingFileStore.Instance, options);
        return unembedder.RewriteAsync(Encoding.UTF8.GetBytes(Page)).AsTask();
    }
}
