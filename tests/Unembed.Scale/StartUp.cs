using System.Diagnostics;
using System.Text;
using Unembed.Cli.Serve;
using Unembed.Testing;
using static Unembed.Scale.Shell;

namespace Unembed.Scale;

/// <summary>How long the installed tool takes to do its first small piece of work.</summary>
internal static class StartUp
{
    private const int ServeRounds = 5;

    private static readonly string Page = Repository.PathOf("samples/site/index.html");

    public static async Task ExtractAsync() => await Race.RunAsync(
        "One small page",
        rounds: 21,
        new Entrant("an empty .NET program", Quote(await BuildEmptyProgramAsync())),
        new Entrant("unembed --version", $"{Quote(Settings.Tool)} --version > version"),
        Extract("unembed extract", Settings.Tool, Page),
        Settings.EarlierTool is { } earlier ? Extract("the earlier release", earlier, Page) : null);

    public static async Task IconsAsync()
    {
        using var pages = new ScratchFolder();
        await Race.RunAsync("Icons in one page", rounds: 5, Icons(1_000), Icons(10_000));

        Entrant Icons(int count) =>
            Extract($"{count} icons", Settings.Tool, pages.Write($"{count}.html", TestDocuments.Icons(count)));
    }

    public static async Task ServeAsync()
    {
        await using var azurite = await Azurite.StartAsync(new AzuriteOptions { Port = 0 }, TextWriter.Null, default);
        var storage = azurite.ConnectionStringOf();
        var tools = new[] { Settings.Tool, Settings.EarlierTool }.OfType<string>().ToList();
        var starts = new List<Start>();

        // This one warms up Azurite and the client.
        await StartAsync(Settings.Tool, storage);
        while (starts.Count < ServeRounds * tools.Count)
        {
            starts.Add(await StartAsync(tools[starts.Count % tools.Count], storage));
        }

        Console.WriteLine($"serve, and a request as soon as it listens (median of {ServeRounds})");
        foreach (var runs in starts.GroupBy(start => start.Tool))
        {
            Console.WriteLine(
                $"  listens after {Race.Median(runs.Select(run => run.Listening)):F3} s,"
                + $" then answers in {Race.Median(runs.Select(run => run.Answering)):F3} s: {runs.Key}");
        }
    }

    private static Entrant Extract(string name, string tool, string page) => new(
        name,
        $"{Quote(tool)} extract {Quote(page)} > page.html",
        folder => Xunit.Assert.NotEmpty(Directory.GetFiles(Path.Combine(folder, "files"))));

    private static async Task<string> BuildEmptyProgramAsync()
    {
        var folder = Directory.CreateDirectory(Path.Combine(Settings.Inputs, "empty")).FullName;
        var program = Path.Combine(folder, "bin", "empty");
        if (!File.Exists(program))
        {
            await File.WriteAllTextAsync(Path.Combine(folder, "empty.cs"), "#:property PublishAot=false\nreturn 0;");
            await RunAsync("dotnet build empty.cs --configuration Release --output bin >&2", folder);
        }

        return program;
    }

    private static async Task<Start> StartAsync(string tool, string storage)
    {
        using var client = new HttpClient();
        var image = TestImages.DataUri(TestImages.Png(Random.Shared.Next()));
        using var page = new StringContent($"<p><img src=\"{image}\"></p>", Encoding.UTF8, "text/html");
        var start = new ProcessStartInfo(tool, ["serve", "--urls", "http://127.0.0.1:0", "--storage", storage])
        {
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var serve = Process.Start(start)!;
        try
        {
            var url = await UrlOfAsync(serve);
            var listening = clock.Elapsed.TotalSeconds;
            using var answer = await client.PostAsync(new Uri(url, "api/sanitize"), page);
            answer.EnsureSuccessStatusCode();
            return new Start(tool, listening, clock.Elapsed.TotalSeconds - listening);
        }
        finally
        {
            serve.Kill();
            await serve.WaitForExitAsync();
        }
    }

    private static async Task<Uri> UrlOfAsync(Process serve)
    {
        while (await serve.StandardError.ReadLineAsync() is { } line)
        {
            if (line.Split(' ') is ["Listening", "on", var url, ..])
            {
                return new Uri(url);
            }
        }

        throw new InvalidOperationException("serve ended before it listened.");
    }

    private sealed record Start(string Tool, double Listening, double Answering);
}
