using Unembed.Files;

namespace Unembed.Core.Tests.Media;

public sealed class DownloadNameTests
{
    [Theory]
    [InlineData(" Résumé \"2\"; 100%.pdf ", "Résumé \"2\"; 100%.pdf")]
    [InlineData(@"../a\b.pdf", "_a_b.pdf")]
    [InlineData("a\r\nSet-Cookie: b", "a__Set-Cookie: b")]
    [InlineData("a\u202Efdp.exe", "a_fdp.exe")]
    [InlineData(" .. ", null)]
    [InlineData(null, null)]
    public void From_AnyText_IsAPlainFileName(string? given, string? name) =>
        Assert.Equal(name, DownloadName.From(given));

    [Fact]
    public void From_LongOrInvalidText_IsCutAtACharacterAndValid() =>
        Assert.Equal("\uFFFD" + new string('é', 118), DownloadName.From('\uD800' + new string('é', 500)));
}
