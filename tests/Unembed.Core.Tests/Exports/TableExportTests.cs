using System.Text;
using Unembed.Exports;
using Unembed.Policies;

namespace Unembed.Core.Tests.Exports;

public sealed class TableExportTests
{
    private const string Image = "\"<img src=\"\"@URI\"\"@ATTRS>\"";

    private static readonly ExportRun Csv = new("site.csv");

    [Theory]
    [InlineData("id,body,a,b\n1,IMG,,\"\"\n", 1, "id 1 | body")]
    [InlineData("id,body\r\n1,x\r\n2,IMG", 2, "id 2 | body")]
    [InlineData("id,body\r1,x\r2,IMG\r", 2, "id 2 | body")]
    [InlineData("id;body\n1,5;IMG\n", 1, "id 1,5 | body")]
    [InlineData("id|body\n1|IMG\n", 1, "id 1 | body")]
    [InlineData("id\tbody\n1\tIMG\n", 1, "id 1 | body")]
    [InlineData("sep=;\nid;body\n1;IMG\n", 1, "id 1 | body")]
    [InlineData("\uFEFF\"ID\",\"Body\"\n\"1\",IMG\n", 1, "id 1 | Body")]
    [InlineData("id, body \n1, IMG \n", 1, "id 1 | body")]
    [InlineData("Site export\n\nid,body\n\n1,IMG\n,\n\n", 1, "id 1 | body")]
    [InlineData("Site export,,\nMade on,Monday,\n,,\nid,title,body\n1,a,IMG\n", 1, "id 1 | body")]
    [InlineData("Articles, as of May\ntitle;body\na;IMG\n", 1, "row 3 | body")]
    [InlineData("title,body\n\"two\nlines\",x\nb,IMG\n", 2, "row 3 | body")]
    [InlineData("1,a,IMG\n2,b,c\n", 2, "row 1 | column 3")]
    [InlineData("body\nIMG\n\"@URI\"\n", 2, "row 2 | body", "row 3 | body")]
    [InlineData("id,a,a,\n1,IMG,IMG,IMG\n", 1, "id 1 | a", "id 1 | a (2)", "id 1 | column 4")]
    [InlineData("id,size,body\n1,5\" disk,IMG\n2\n3,a,b,IMG\n", 3, "id 1 | body", "id 3 | column 4")]
    [InlineData("Entity ID,Revision ID,Language,Delta,Body\n1,2,fr,1,IMG\n", 1, "entity_id 1, revision 2, fr, delta 1 | Body")]
    [InlineData("id,delta,body\n12.0,0.0,IMG\n", 1, "id 12 | body")]
    [InlineData("id,body\n", 0)]
    [InlineData("", 0)]
    public async Task Csv_AsPeopleSaveIt_ChangesOnlyAtImagesAndNamesItsRows(string template, int documents, params string[] usage)
    {
        template = template.Replace("IMG", Image);

        var result = await Csv.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, "\"\""), result.Text);
        Assert.Equal(usage, result.Usage);
        Assert.Equal(documents, result.Documents);
        Assert.Empty(result.Findings);
    }

    [Theory]
    [InlineData("id\tbody\n1\t<img src=\"@URI\"@ATTRS>\n2\t@URI\r\n", "\"")]
    [InlineData("id\ttitle\tbody\n1\t\"Hi\" she said\t<img src=\"@URI\"@ATTRS>\n2\t\"open\t@URI\n", "\"")]
    [InlineData("id\tbody\n1\t\"a\tb\n<img src=\"\"@URI\"\"@ATTRS>\"\n2\t\\N\n", "\"\"")]
    [InlineData("id\tbody\n1\t<p>a</p>\\n<img src=\"@URI\"@ATTRS>\\t\\\\\n2\tNULL\n", "\"")]
    public async Task Tsv_QuotedOrPlain_KeepsItsQuoting(string template, string quote)
    {
        var result = await new ExportRun("site.tsv").RunAsync(template);

        Assert.Equal(Picture.Extracted(template, quote), result.Text);
        Assert.Equal(2, result.Documents);
    }

    [Fact]
    public async Task Name_InMixedEncodings_IsReadable()
    {
        var result = await Csv.RunAsync([.. "id,body\nZürich "u8, 0x80, .. Encoding.UTF8.GetBytes($",\"{Picture.Uri}\"")]);

        Assert.Equal(["id Zürich € | body"], result.Usage);
    }

    [Fact]
    public async Task BareCell_GainingQuotes_IsQuoted()
    {
        var result = await (Csv with { Options = new() { Policy = Policy.Safe }, Fields = ["body"] })
            .RunAsync("id|body\n1|<img src='@URI'>\n");

        Assert.Equal(Picture.Extracted("id|body\n1|\"<img src=\"\"@URI\"\"@ATTRS>\"\n", "\"\""), result.Text);
    }

    [Fact]
    public async Task Json_WithinACell_StaysValidJson()
    {
        const string Template = "id,data\n1,\"{\"\"html\"\":\"\"<img src=\\\"\"@URI\\\"\"@ATTRS>\"\"}\"\n";

        var result = await Csv.RunAsync(Template);

        Assert.Equal(Picture.Extracted(Template, "\\\"\""), result.Text);
        Assert.Equal(["id 1 | data/html"], result.Usage);
    }

    [Theory]
    [InlineData("2,\"never closed,x")]
    [InlineData("2,b,\"<img src=\"@KEPT\">\"")]
    [InlineData("2,b,\"<p>one</p>\n<img src=\"@KEPT\">\n<p>three</p>\"")]
    [InlineData("2,b,@KEPT")]
    public async Task Row_Malformed_IsCopiedAndReportedAndTheRestGoesOn(string row)
    {
        var template = $"id,title,body\n1,a,{Image}\n{row}\n3,c,d\n4,e,{Image}\n";

        var result = await Csv.RunAsync(template);

        Assert.Equal(Picture.Extracted(template, "\"\""), result.Text);
        Assert.Equal(["id 1 | body", "id 4 | body"], result.Usage);
        Assert.Equal(("malformed-record", 3), result.Findings.Select(finding => (finding.Code, finding.Line)).Single());
        Assert.Equal(("site.csv: row 3", DocumentStatus.Failed, 4), (result.Outcomes[1].Document, result.Outcomes[1].Status, result.Documents));
    }

    [Theory]
    [InlineData("2,\"b\"x,data:image/png;base64,@DIGITS")]
    [InlineData("2,b,\"<img src=\"data:image/png;base64\\,@DIGITS\">\"")]
    [InlineData("2,b,\"<p>\n<img src=\"data:image/png;base64, @DIGITS\">\"")]
    [InlineData("2,\"b\"x\ndata:image/png;base64&#44;@DIGITS")]
    [InlineData("2,\"b\"x,data:image/png; base64,@DIGITS")]
    [InlineData("2,\"b\"x,\\x@HEX")]
    [InlineData("2,b,<img src=\"data:image/png;base64\\,@DIGITS\">,x")]
    public async Task Row_Malformed_HasTheSizeOfItsPayloadHoweverSpelled(string row)
    {
        var (hex, digits) = (Convert.ToHexString(Encoding.UTF8.GetBytes(Picture.Uri)), Picture.Uri.Split(',')[1]);
        row = row.Replace("@DIGITS", digits).Replace("@HEX", hex);

        var result = await Csv.RunAsync($"id,title,body\n1,a,\"b\"\n{row}\n3,c,d\n4,e,f\n");

        Assert.Equal("malformed-record", Assert.Single(result.Findings).Code);
        Assert.InRange(result.Findings.Single().Bytes ?? 0, digits.TrimEnd('=').Length, digits.Length + 1);
    }

    [Theory]
    [InlineData("id,body\n1,\"<p>a</p>\n<img src=\"\"PHOTO\"\">\"\n2,\"@URI\"\n", 14_000_000)]
    [InlineData("id,body\n1,\"<p>a\n<p>b, c\n<p>d, e\n<img src=\"\"PHOTO\"\">\"\n2,\"@URI\"\n", 1_000_000)]
    [InlineData("1;\"<img src=\"\"PHOTO\"\">\";x\n2;\"@URI\";y\n", 1_000_000)]
    public async Task Cell_OfMegabytes_IsRewritten(string template, int size)
    {
        var photo = TestImages.Png(size: size);

        var result = await Csv.RunAsync(Encoding.UTF8.GetBytes(Picture.Embedded(template).Replace("PHOTO", TestImages.DataUri(photo))));

        Assert.Equal([DocumentStatus.Changed, DocumentStatus.Changed], result.Outcomes.Select(outcome => outcome.Status));
        Assert.True(photo.AsSpan().SequenceEqual(result.Files.ContentOf(result.Files.Records.MaxBy(file => file.Filesize)!.Filename)));
        Assert.InRange(result.Output.Length, 100, 300);
    }

    [Fact]
    public async Task Quote_NeverClosedAboveMegabytesOfBareRows_FailsOneRow()
    {
        var rows = string.Concat(Enumerable.Repeat($"2,{new string('x', 1000)}\n", 2000));

        var result = await Csv.RunAsync($"id,body\n1,\"open\n{rows}3,\"@URI\"\n");

        Assert.Equal(["site.csv: row 2", "site.csv: id 3"], result.Outcomes.Select(outcome => outcome.Document));
        Assert.Equal(2002, result.Documents);
    }
}
