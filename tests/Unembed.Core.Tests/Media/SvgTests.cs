using System.Text;
using Unembed.Media;

namespace Unembed.Core.Tests.Media;

public sealed class SvgTests
{
    private const string Root = "<svg xmlns='http://www.w3.org/2000/svg' xmlns:l='http://www.w3.org/1999/xlink' xmlns:e='urn:editor'>";

    [Theory]
    [InlineData("<svg width='4' height='3'/>", 4, 3)]
    [InlineData("\uFEFF<?xml version='1.0'?>\n<!-- <a> -->\n<svg width='1in' height='12pt'></svg>\n", 96, 16)]
    [InlineData("<!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'svg11.dtd'><svg viewBox='0,0 24 12' width='100%'/>", 24, 12)]
    [InlineData("<s:svg xmlns:s='http://www.w3.org/2000/svg' viewBox='0 0 2 1' height='10px'/>", 20, 10)]
    [InlineData("<!DOCTYPE svg [<!ENTITY ns 'urn:x'>]><svg xmlns='&ns;'></svg>", 0, 0)]
    [InlineData("<svg width='NaN' height='-1e99'/>", 0, 0)]
    public void Read_Svg_GivesItsSize(string svg, int width, int height) =>
        Assert.Equal(
            new MediaInfo(FileType.Svg, width, height, Integrity.Whole), ImageReader.Read(Encoding.UTF8.GetBytes(svg)));

    [Theory]
    [InlineData("<svg", "Truncated")]
    [InlineData("<svg><path d='M0 0'/>", "Truncated")]
    [InlineData("<svg><g></svg>", "Malformed")]
    [InlineData("<svg width=4/>", "Malformed")]
    [InlineData("<svgs/>", null)]
    [InlineData("<!-- <svg/>", null)]
    public void Read_BrokenSvg_SaysHow(string svg, string? condition) =>
        Assert.Equal(condition, ImageReader.Read(Encoding.UTF8.GetBytes(svg))?.Integrity.ToString());

    [Theory]
    [InlineData("<path d='M0 0h4' opacity='.5' fill='url(#a)' style='fill: url( \"#a\" )'/>")]
    [InlineData("<use l:href='#a'/><use href=' #b'/>")]
    [InlineData("<image href='data:image/png;base64,AAAA'/>")]
    [InlineData("<style>@font-face{src:url(data:font/woff2;base64,AAAA)} @media print{a{fill:red}}</style><g/>")]
    [InlineData("<text>onload=\"x\" url(http://example.com) &lt;script></text><!-- <script/> -->")]
    [InlineData("<animate attributeName='opacity' values='0;1'/>")]
    [InlineData("<g e:export='C:\\Pictures (old)\\a.png' e:only='1'/>")]
    public void FindHazard_InertContent_FindsNone(string content) => Assert.Null(HazardIn(Root + content + "</svg>"));

    [Theory]
    [InlineData("<script>1</script>", "script")]
    [InlineData("<x:script xmlns:x='http://www.w3.org/2000/svg'/>", "script")]
    [InlineData("<style/><script/>", "script")]
    [InlineData("<g ONCLICK='1'/>", "handler")]
    [InlineData("<foreignObject/>", "foreign")]
    [InlineData("<img xmlns='http://www.w3.org/1999/xhtml'/>", "foreign")]
    [InlineData("<a l:href='&#106;avascript:1'/>", "external")]
    [InlineData("<image href='a.png'/>", "external")]
    [InlineData("<use href='data:image/svg+xml,a#b'/>", "external")]
    [InlineData("<g xml:base='//example.com/'/>", "external")]
    [InlineData("<g filter='URL(a.svg#b)'/>", "external")]
    [InlineData("<g style='mask: image-set(\"a.png\" 1x)'/>", "external")]
    [InlineData("<g style='fill: \\75rl(a)'/>", "escapes")]
    [InlineData("<style>@im<!-- -->po<![CDATA[rt]]> 'a.css';</style>", "external")]
    [InlineData("<style><script/></style>", "markup")]
    [InlineData("<a><set attributeName='l:href' to='javascript:1'/></a>", "animates")]
    [InlineData("<g>", "well-formed")]
    [InlineData("&unknown;", "well-formed")]
    public void FindHazard_ActiveContent_NamesIt(string content, string cause) =>
        Assert.Contains(cause, HazardIn(Root + content + "</svg>"));

    [Theory]
    [InlineData("<!DOCTYPE svg [<!ENTITY a 'b'>]>", "entities")]
    [InlineData("<!DOCTYPE svg SYSTEM 'a>b' [<!ATTLIST svg onload CDATA '1'>]>", "attribute defaults")]
    [InlineData("<?xml-stylesheet href='a.xsl'?>", "style sheet")]
    [InlineData("<?xml version='1.0' encoding='ISO-2022-JP'?>", "encoding")]
    public void FindHazard_ActiveProlog_NamesIt(string prolog, string cause) => Assert.Contains(cause, HazardIn(prolog + Root + "</svg>"));

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("iso-8859-1")]
    public void FindHazard_OtherEncoding_IsSeenThrough(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Null(Svg.FindHazard([.. encoding.Preamble, .. encoding.GetBytes(Root + "<title>é</title></svg>")]));
        Assert.Equal("has a script", Svg.FindHazard([.. encoding.Preamble, .. encoding.GetBytes(Root + "é<script/></svg>")]));
    }

    [Fact]
    public void FindHazard_ElementWithThousandsOfAttributes_RefusesItUnparsed()
    {
        var svg = $"<svg width='4'{string.Concat(Enumerable.Range(0, 6000).Select(i => $" a{i}='1'"))}/>";

        Assert.Equal(MediaInfo.Of(FileType.Svg).Whole(), ImageReader.Read(Encoding.UTF8.GetBytes(svg)));
        Assert.Contains("too many attributes", HazardIn(svg));
    }

    private static string? HazardIn(string svg) => Svg.FindHazard(Encoding.UTF8.GetBytes(svg));
}
