using System.Text;

namespace Unembed.Core.Tests.Exports;

public sealed class ExportCasesTests
{
    private static readonly string Root = Repository.PathOf("tests/Unembed.Core.Tests/Fixtures/cases/exports");

    public static TheoryData<string> Cases => [..
        from kind in new[] { "layers", "documents", "attachments", "stays" }
        from folder in Directory.GetDirectories(Path.Combine(Root, kind))
        select $"{kind}/{Path.GetFileName(folder)}"];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Rewrite_Case_GivesExactlyWhatIsExpected(string name)
    {
        var input = Directory.GetFiles(Path.Combine(Root, name, "in")).Single();
        var expected = await File.ReadAllTextAsync(Path.Combine(Root, name, "expected", Path.GetFileName(input)), Encoding.Latin1);
        string[] types = name.StartsWith("attachments/", StringComparison.Ordinal) ? ["all"] : [];
        var options = new UnembedOptions { Selection = new() { Types = types } };
        var run = new ExportRun(Path.GetFileName(input)) { ReadBytes = 7, Options = options };

        var first = await run.RunAsync(await File.ReadAllBytesAsync(input));
        var second = await run.RunAsync(first.Output);

        Assert.Equal(expected, Encoding.Latin1.GetString(first.Output));
        Assert.Equal(expected.Split(";base64,").Length - 1, first.Findings.Count(finding => finding.Bytes > 0));
        Assert.Equal(first.Output, second.Output);
    }
}
