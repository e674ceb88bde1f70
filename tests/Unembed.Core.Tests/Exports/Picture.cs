using Unembed.Files;
using Unembed.Media;

namespace Unembed.Core.Tests.Exports;

/// <summary>Fills in templates of exports, in which <c>@URI</c> is an embedded picture and <c>@ATTRS</c> follows its <c>src</c>.</summary>
internal static class Picture
{
    private static readonly byte[] Png = TestImages.Png(seed: 1, size: 100);
    private static readonly FileRecord Record = FileRecord.Of(Png, ImageReader.Read(Png)!.Value);

    public static string Uri { get; } = TestImages.DataUri(Png);

    public static string Url { get; } = "/files/" + Record.Filename;

    /// <summary>Before a migration. <c>@KEPT</c> is a picture that is to stay.</summary>
    public static string Embedded(string template, string slash = "/") =>
        template.Replace("@KEPT", "@URI").Replace("@URI", Uri.Replace("/", slash)).Replace("@ATTRS", "");

    /// <summary>After it, where the format spells a quote and a slash so.</summary>
    public static string Extracted(string template, string quote, string slash = "/") => template
        .Replace("@KEPT", Uri.Replace("/", slash))
        .Replace("@URI", Url.Replace("/", slash))
        .Replace("@ATTRS", $" data-entity-uuid={quote}{Record.Uuid}{quote} data-entity-type={quote}file{quote}");
}
