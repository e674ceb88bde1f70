using System.Text;
using Unembed.Files;
using Unembed.Media.Attachments;
using Unembed.Policies;
using static Unembed.Core.Tests.Extraction.Extracted;
using static Unembed.Testing.TestAttachments;

namespace Unembed.Core.Tests.Extraction;

public sealed class AttachmentTests
{
    private static readonly UnembedOptions All = Selecting("all");
    private static readonly string Pdf = DataUri("rota.pdf", "application/pdf");

    public static TheoryData<string> Fixtures { get; } = [.. Names];

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task Attachment_ByDefault_StaysWithItsSizeAndItsGroupThenExtractsIt(string name)
    {
        var html = $"<a href='{DataUri(name)}'>";

        var left = await FromAsync(html);
        var finding = Assert.Single(left.Result.Findings);
        var group = finding.Message.Split("Add ")[1].Split(' ')[0];
        var taken = await FromAsync(html, Selecting(group));

        Assert.Equal((html, "type-not-selected"), (left.Html, finding.Code));
        Assert.Equal(Convert.ToBase64String(Load(name)).Length, finding.Bytes);
        Assert.Equal($"<a href='{UrlFor(name)}'>", taken.Html);
        Assert.Equal(Load(name), taken.Store.ContentOf(Path.GetFileName(UrlFor(name))));
        Assert.Empty(taken.Codes);
    }

    [Theory]
    [InlineData("all", "png pdf mp3 woff2")]
    [InlineData("images", "png")]
    [InlineData("Documents,fonts", "pdf woff2")]
    [InlineData("media svg", "svg mp3")]
    [InlineData("application/pdf,png", "png pdf")]
    public async Task Selection_GroupsAndTypes_ExtractThoseOnly(string types, string extensions)
    {
        string[] urls =
        [
            TestImages.DataUri(TestImages.Png()),
            TestImages.DataUri("<svg xmlns='http://www.w3.org/2000/svg'/>"u8.ToArray()),
            Pdf,
            DataUri("tagged.mp3"),
            DataUri("tent.woff2"),
        ];

        var run = await FromAsync(string.Concat(urls.Select(url => $"<a href='{url}'></a>")), Selecting(types));

        Assert.Equal(extensions.Split(' '), run.Result.Files.Select(use => use.File.Filename.Split('.')[1]));
        Assert.Equal(urls.Length, run.Result.Files.Count + run.Result.Findings.Count);
    }

    [Theory]
    [InlineData("pcm.wav", "<audio controls src=\"URL\"></audio>")]
    [InlineData("vp8.webm", "<video src='URL#t=1,2'></video>")]
    [InlineData("h264.mp4", "<video><source src=URL type=video/mp4></video>")]
    [InlineData("rota.pdf", "<embed src='URL#toolbar=0&amp;page=2'>")]
    [InlineData("rota.pdf", "<object data='URL'></object>")]
    [InlineData("rota.pdf", "<iframe src='URL'></iframe>")]
    [InlineData("bed.wmf", "<img src=\"URL\" alt=Bed>")]
    [InlineData("tent.woff", "<style>@font-face { font-family: Tent; src: url(URL) format('woff') }</style>")]
    [InlineData("tent.eot", "<style>@font-face { src: url('URL#iefix') }</style>")]
    public async Task Attachment_InItsPlace_ChangesOnlyInItsUrl(string name, string html)
    {
        var run = await FromAsync(html.Replace("URL", DataUri(name)), All);

        Assert.Equal(html.Replace("URL", UrlFor(name)), run.Html);
        Assert.Empty(run.Codes);
    }

    [Theory]
    [InlineData("<script src='data:;base64,BYTES'></script>", "script")]
    [InlineData("<link rel='alternate StyleSheet' href='data:;base64,BYTES'>", "style")]
    [InlineData("<style>@import url(data:text/css;base64,BYTES);</style>", "style")]
    [InlineData("<iframe src='data:text/html;charset=utf-8;base64,BYTES'></iframe>", "html")]
    [InlineData("<a href='data:application/x-javascript;base64,BYTES'>", "script")]
    public async Task Code_EvenWithTheBytesOfAFile_StaysAndSaysWhatItIs(string html, string kind)
    {
        var base64 = Convert.ToBase64String(Load("rota.pdf"));

        var run = await FromAsync(html.Replace("BYTES", base64), All);

        var finding = Assert.Single(run.Result.Findings);
        Assert.Equal(("code-left-inline", kind, base64.Length), (finding.Code, finding.Kind, finding.Bytes));
        Assert.False(run.Result.Changed);
    }

    [Theory]
    [InlineData("<track src='data:text/vtt;base64,V0VCVlRUCg=='>", "all", "unsupported-type", null)]
    [InlineData("<a href='data:application/pdf;base64,JVBERi0xLjQK'>", "images", "truncated", null)]
    [InlineData("<a href='data:application/pdf;base64,JVBERi0xLjQKJSVFT0Y='>", "all", "damaged-attachment", null)]
    [InlineData("<a href='data:font/woff;base64,d09G*Rg'>", "all", "invalid-encoding", null)]
    [InlineData("<a href='PDF&#35;page=2'>", "all", "invalid-encoding", null)]
    [InlineData("<a class=keep href='PDF'>", "all", "skipped", null)]
    [InlineData("<img src='PDF'>", "images", "not-an-image", "pdf")]
    [InlineData("<p title='PDF'>", "all", "not-a-reference", null)]
    [InlineData("<img src='data:image/svg+xml;base64,PHN2Zz4='>", "all", "svg-left-inline", null)]
    public async Task Payload_ThatStays_HasATrueReasonAndNamesATypeOnlyIfThatWouldHelp(
        string html, string types, string code, string? kind)
    {
        var options = new UnembedOptions { Selection = new() { Types = [types], Skip = ".keep" } };

        var run = await FromAsync(html.Replace("PDF", Pdf), options);

        var finding = Assert.Single(run.Result.Findings);
        Assert.Equal((code, kind), (finding.Code, finding.Kind));
        Assert.True(finding.Bytes > 0);
        Assert.False(run.Result.Changed);
    }

    [Theory]
    [InlineData("rota.docx", "application/pdf", true)]
    [InlineData("rota.pdf", "image/png", true)]
    [InlineData("rota.docx", "application/zip", false)]
    [InlineData("tent.otf", "application/x-font-ttf", false)]
    [InlineData("sound.m4a", "audio/x-anything", false)]
    public async Task Label_OfAnotherKindOfFile_IsReported(string name, string label, bool isMislabelled) =>
        Assert.Equal(
            isMislabelled ? ["mislabelled"] : [], (await FromAsync($"<a href='{DataUri(name, label)}'>", All)).Codes);

    [Fact]
    public async Task Download_SeveralLinksToOneFile_GiveItOneNameInEitherOrder()
    {
        string[] links =
            [$"<a href='{Pdf}'></a>", $"<a href='{Pdf}' download=b></a>", $"<a download='a &amp; é' href='{Pdf}'></a>"];

        foreach (var order in new[] { links, [.. links.Reverse()] })
        {
            Assert.Equal(
                "a & é", Assert.Single((await FromAsync(string.Concat(order), All)).Result.Files).File.Download);
        }
    }

    [Fact]
    public async Task Scheme_RemovedByAFilter_IsRepaired()
    {
        var run = await FromAsync($"<a href='{Pdf["data:".Length..]}'>", All);

        Assert.Equal($"<a href='{UrlFor("rota.pdf")}'>", run.Html);
        Assert.Equal(["repaired"], run.Codes);
    }

    [Theory]
    [InlineData("rota.pdf")]
    [InlineData("rota.docx")]
    public async Task Plus_TurnedIntoSpaces_IsRepairedWhereOffsetsProveIt(string name) => Assert.Equal(
        $"<a href='{UrlFor(name)}'>", (await FromAsync($"<a href='{DataUri(name).Replace('+', ' ')}'>", All)).Html);

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task Spaces_AddedOrLostAfterAFormPost_NeverGiveOtherBytes(string name)
    {
        var random = new Random(1);
        for (var round = 0; round < 12; round++)
        {
            var text = new StringBuilder(Convert.ToBase64String(Load(name)).Replace('+', ' '));
            for (var changes = 4 * (round % 3); changes > 0; changes--)
            {
                var space = text.ToString().IndexOf(' ', random.Next(text.Length));
                _ = round % 2 == 0 ? text.Insert(random.Next(text.Length - 4), ' ')
                    : space >= 0 ? text.Remove(space, 1)
                    : text;
            }

            var run = await FromAsync($"<a href='data:;base64,{text}'>", All);

            Assert.All(run.Result.Files, use => Assert.Equal(UrlFor(name), use.Url));
        }
    }

    [Fact]
    public async Task Policy_ThatRemovesWhatStayed_LeavesItOutOfTheRemainingBytes()
    {
        var html = $"<a href='{Pdf}'>Rota</a>\n<img src='{TestImages.DataUri(TestImages.Png()[..300])}'>";

        var run = await FromAsync(html, new() { Policy = Policy.Safe });

        Assert.Equal(
            [("type-not-selected", null, true), ("truncated", (long?)400, false)],
            run.Result.Findings.Where(finding => finding.Rule is null)
                .Select(finding => (finding.Code, finding.Bytes, finding.Message.Contains("policy removed"))));
    }

    private static UnembedOptions Selecting(string types) => new() { Selection = new() { Types = [types] } };

    private static string UrlFor(string name) =>
        "/files/" + FileRecord.Of(Load(name), AttachmentReader.Read(Load(name))!.Value).Filename;
}
