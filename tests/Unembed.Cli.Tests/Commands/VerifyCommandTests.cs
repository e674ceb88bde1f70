namespace Unembed.Cli.Tests.Commands;

public sealed class VerifyCommandTests : IDisposable
{
    private static readonly string Site = Repository.PathOf("samples/site");

    private static readonly ProcessOptions SmallHeap =
        new() { Environment = new() { ["DOTNET_GCHeapHardLimit"] = "0x2000000" } };

    private readonly ScratchFolder output = new();

    [Fact]
    public async Task Verify_Migration_PassesUntilItIsTamperedWith()
    {
        await MigrateAsync(Site);
        var sound = await VerifyAsync(Site);
        Assert.Equal((0, ""), (sound.Status, sound.Error));
        Assert.StartsWith("Verified: 7 exports and 6 files. The content differs from the input only at", sound.Output);

        var page = output.PathOf("content/index.html");
        File.WriteAllText(page, File.ReadAllText(page).Replace("<h2>News", "<h2>\u001B[2J", StringComparison.Ordinal));
        File.Delete(output.PathOf("report.json"));
        var tampered = await VerifyAsync(Site);

        Assert.Equal(1, tampered.Status);
        Assert.StartsWith(@"content/index.html:19:7: The output has '\u001B[2J</h2>\n", tampered.Output);
        Assert.Contains("Not verified: 1 problem", tampered.Output);
        Assert.Contains("report.json is missing", tampered.Output);
    }

    [Fact]
    public async Task Verify_Patch_SaysThatItWasChecked_AndMissesIt()
    {
        var dump = Repository.PathOf("samples/blog.sql");
        await MigrateAsync(dump, "--patch");
        var sound = await VerifyAsync(dump);
        Assert.Equal(0, sound.Status);
        Assert.Contains("The patch and the undo file of 1 dump were checked", sound.Output);

        Directory.Delete(output.PathOf("patches"), recursive: true);
        Directory.Delete(output.PathOf("undo"), recursive: true);
        var lost = await VerifyAsync(dump);

        Assert.Equal(1, lost.Status);
        Assert.Contains("undo/blog.sql: It is missing.", lost.Output);
    }

    [Fact]
    public async Task Verify_OneFileMigratedWithAPolicy_SaysWhatItCouldNotCheck()
    {
        var page = Path.Combine(Site, "index.html");
        await MigrateAsync(page, "--policy", "safe");

        var result = await VerifyAsync(page);

        Assert.Equal(0, result.Status);
        Assert.StartsWith("Partly verified: 1 export and 2 files.", result.Output);
        Assert.Contains("Not checked: the text of 1 export", result.Output);
    }

    [Fact]
    public async Task Verify_ExportEmptiedAfterAPolicy_IsAProblem()
    {
        await MigrateAsync(Site, "--policy", "restricted_html");
        output.Write("content/index.html", "");

        var result = await VerifyAsync(Site);

        Assert.Equal(1, result.Status);
        Assert.Contains("cut short or edited", result.Output);
    }

    [Fact]
    public async Task Verify_PayloadThatTheFindingsLeaveOut_IsNamed()
    {
        using var input = new ScratchFolder();
        input.Write("a.html", $"<code>data:image/png;base64,{new string('A', 400)}</code>");
        await MigrateAsync(input.Root);
        const string Header = "code,export,bytes\r\n";

        output.Write("findings.csv", Header + "not-a-reference,a.html,400\r\n");
        var accounted = await VerifyAsync(input.Root);
        output.Write("findings.csv", Header);
        var omitted = await VerifyAsync(input.Root);

        Assert.Contains("Still embedded: 1 base64 payload of 400 B. The report accounts for all", accounted.Output);
        Assert.Contains("Not in the report: content/a.html has 1 base64 payload of 400 B", omitted.Output);
    }

    [Fact]
    public async Task Verify_Format_OverridesTheExtension()
    {
        using var input = new ScratchFolder();
        var page = input.Write("a.html", $"<img src=\"{TestImages.DataUri(TestImages.Png())}\">");
        await MigrateAsync(input.Root);
        File.Move(page, input.PathOf("a.txt"));
        File.Move(output.PathOf("content/a.html"), output.PathOf("content/a.txt"));

        Assert.Equal(1, (await VerifyAsync(input.Root)).Status);
        Assert.Equal(0, (await VerifyAsync(input.Root, "--format", "html")).Status);
        Assert.Equal(2, (await VerifyAsync(input.Root, "--format", "word")).Status);
    }

    [Theory]
    [InlineData("list:\n", "- a: b\n", "")]
    [InlineData("list: [", "a,", "a]\n")]
    [InlineData("", "---\na: b\n", "")]
    [InlineData("file: ", "QUJD", "\n")]
    public async Task Verify_LargeYaml_FitsInASmallHeap(string start, string repeated, string end)
    {
        using var input = new ScratchFolder();
        var rest = string.Concat(Enumerable.Repeat(repeated, 1_500_000 / repeated.Length));
        input.Write("a.yml", $"image: {TestImages.DataUri(TestImages.Png())}\n{start}{rest}{end}");
        await MigrateAsync(input.Root);

        var result = await UnembedProcess.RunAsync(SmallHeap, "verify", input.Root, output.Root);

        Assert.Equal((0, ""), (result.Status, result.Error));
        Assert.Contains("only at 1 image", result.Output);
    }

    [Fact]
    public async Task Verify_ExportTooLargeForTheHeap_FailsAlone()
    {
        using var input = new ScratchFolder();
        var picture = $"<img src=\"{TestImages.DataUri(TestImages.Png())}\">";
        input.Write("small.html", picture);
        input.Write("large.html", picture + new string(' ', 20_000_000));
        await MigrateAsync(input.Root);

        var result = await UnembedProcess.RunAsync(SmallHeap, "verify", input.Root, output.Root);

        Assert.Equal((1, ""), (result.Status, result.Error));
        Assert.StartsWith("content/large.html: It could not be checked in 32 MiB of memory.", result.Output);
        Assert.Contains("Not verified: 1 problem in 2 exports", result.Output);
    }

    [Fact]
    public async Task Verify_WrongCall_SaysWhy()
    {
        await AssertWrongAsync("holds no migration", Site);
        await AssertWrongAsync("no folder or file named", output.PathOf("absent"));
        await MigrateAsync(Site, "--dry-run");
        await AssertWrongAsync("dry run", Site);
        await AssertWrongAsync("own output", Path.GetDirectoryName(output.Write("content/a.html", "<p>"))!);
        await AssertWrongAsync("is a pipe", output.Write("empty.jsonl", ""));

        async Task AssertWrongAsync(string cause, string input)
        {
            var result = await VerifyAsync(input);
            Assert.Equal((2, ""), (result.Status, result.Output));
            Assert.Contains(cause, result.Error);
        }
    }

    public void Dispose() => output.Dispose();

    private async Task MigrateAsync(string input, params string[] options) =>
        Assert.Equal(0, (await UnembedProcess.RunAsync(["migrate", input, "--out", output.Root, .. options])).Status);

    private Task<ProcessResult> VerifyAsync(string input, params string[] options) =>
        UnembedProcess.RunAsync(["verify", input, output.Root, .. options]);
}
