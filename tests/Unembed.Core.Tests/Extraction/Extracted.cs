using System.Text;
using Unembed.Files;
using Unembed.Media;

namespace Unembed.Core.Tests.Extraction;

/// <summary>One run of an <see cref="Unembedder"/> on a store of its own.</summary>
internal sealed record Extracted(DocumentResult Result, MemoryFileStore Store)
{
    public string Html => Result.ToText();

    public string[] Codes => [.. Result.Findings.Select(finding => finding.Code)];

    public static Task<Extracted> FromAsync(string html, UnembedOptions? options = null) =>
        FromAsync(Encoding.UTF8.GetBytes(html), options);

    public static async Task<Extracted> FromAsync(byte[] html, UnembedOptions? options = null, Encoding? encoding = null)
    {
        var store = new MemoryFileStore();
        return new Extracted(await new Unembedder(store, options ?? new()).RewriteAsync(html, encoding), store);
    }

    public static FileRecord RecordOf(byte[] image) => FileRecord.Of(image, ImageReader.Read(image)!.Value);

    public static string UrlOf(byte[] image) => "/files/" + RecordOf(image).Filename;

    public static string EntityOf(byte[] image) => $" data-entity-uuid=\"{RecordOf(image).Uuid}\" data-entity-type=\"file\"";
}
