using System.Text;
using Unembed.Markup;
using Unembed.Markup.Html;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Core.Tests.Extraction;

/// <summary>Holds the reading of tidy HTML against the parser.</summary>
public sealed class PlainHtmlTests
{
    private static readonly string Uri = TestImages.DataUri(TestImages.Png(1));

    [Theory]
    [InlineData("<p>a &amp; b<br><img alt='>' src=\"{0}\" /></p>")]
    [InlineData("<!DOCTYPE html><html><head><title>a</title><style>a > b {{}}</style></head><body><img src='{0}'>")]
    [InlineData("<!-- wp:image {{\"id\":1}} --><figure><img src=\"{0}\" hidden></figure><!-- /wp:image -->")]
    [InlineData("<tr><td><img src=\"{0}\"></td><td><a href=\"/\"><img src=\"{0}\"></a></td></tr>")]
    public void FindImages_WhatEditorsWrite_NeedsNoParser(string html) =>
        Assert.True(IsPlain(Bytes(html), Limits.Default));

    [Theory]
    [InlineData("<textarea><img src=\"{0}\"></textarea>")]
    [InlineData("<title><img src=\"{0}\"></title>")]
    [InlineData("<script><!--</script><img src=\"{0}\">")]
    [InlineData("<select><img src=\"{0}\"></select>")]
    [InlineData("<!-- <img src=\"{0}\"> -->")]
    [InlineData("<!--><img src=\"{0}\">")]
    [InlineData("<p title='<img src=\"{0}\">'>")]
    [InlineData("<img src=\"a\" src=\"{0}\">")]
    [InlineData("<img SRC=\"a\" src=\"{0}\">")]
    [InlineData("<img src=\"{0}\"")]
    [InlineData("{0}<img src=\"{0}\">")]
    [InlineData("<b><p></b><img src=\"{0}\">")]
    public void FindImages_WhatDependsOnTheParser_IsLeftToIt(string html) =>
        Assert.False(IsPlain(Bytes(html), Limits.Default));

    [Fact]
    public void Locate_AnyPlainDocument_GivesWhatTheParserGives()
    {
        var (seeds, plain) = (5 * ExtractionPropertyTests.Seeds, 0);
        for (var seed = 0; seed < seeds; seed++)
        {
            var html = DocumentGenerator.GenerateTidy(seed, damaged: seed % 2 == 1);
            var limits = seed % 3 == 0 ? new Limits { MaxNesting = seed % 29, MaxElements = 8 + (seed % 97) } : new();
            if (IsPlain(html, limits))
            {
                plain++;
                var (parsed, read) = (Describe(HtmlLocator.Parse), Describe(HtmlLocator.Locate));
                Assert.True(parsed == read, $"Seed {seed}: {Encoding.UTF8.GetString(html)}\n{parsed}\n{read}");
            }

            string Describe(Func<OccurrenceList, Limits, Located> locate)
            {
                using var buffers = new Buffers();
                var located = locate(new OccurrenceList(html, Candidates.In(html, Limits.Default), buffers), limits);
                return string.Join('\n', located.Occurrences.Select(found =>
                    $"{found with { Element = null }} {located.Elements!.Value.PathOf(found)}"));
            }
        }

        Assert.InRange(plain, seeds / 5, seeds * 4 / 5);
    }

    private static byte[] Bytes(string html) => Encoding.UTF8.GetBytes(string.Format(null, html, Uri));

    private static bool IsPlain(byte[] html, Limits limits) =>
        new PlainHtml(html, Candidates.In(html, Limits.Default), limits).FindImages() is [_, ..];
}
