using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Unembed.Containers.Sql.Schema;
using Unembed.Exports;
using Unembed.Fields;

namespace Unembed.Core.Tests.Exports;

/// <summary>Runs an export through the rewriter in memory.</summary>
internal sealed record ExportRun(string Name)
{
    public UnembedOptions Options { get; init; } = new();

    public string[] Fields { get; init; } = [];

    /// <summary>As <c>--format</c> gives it.</summary>
    public string? Format { get; init; }

    /// <summary>The most that one read of the input gives.</summary>
    public int ReadBytes { get; init; } = int.MaxValue;

    public static byte[] Gzip(byte[] text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(text);
        }

        return packed.ToArray();
    }

    public static byte[] Gunzip(byte[] packed)
    {
        using var text = new MemoryStream();
        using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        gzip.CopyTo(text);
        return text.ToArray();
    }

    public ExportRun With(Limits limits) => this with { Options = Options with { Limits = limits } };

    /// <summary>Rewrites a template of <see cref="Picture"/>.</summary>
    public Task<Rewritten> RunAsync(string template) => RunAsync(Encoding.UTF8.GetBytes(Picture.Embedded(template)));

    public Task<Rewritten> RunAsync(byte[] export) => RunAsync(export, [ExportSlice.Whole(Name, export.Length)]);

    public async Task<Rewritten> RunAsync(byte[] export, IEnumerable<ExportSlice> slices)
    {
        var (files, output, outcomes, documents) = (new MemoryFileStore(), new MemoryStream(), new List<DocumentOutcome>(), 0L);
        var format = Format is null ? null : Formats.Named(Format);
        var rewriter = new ExportRewriter(files, Options, FieldPatterns.Parse(Fields), format);
        var isSearched = false;
        Task<DumpSchema>? survey = null;
        var dump = new DumpContext(token => survey ??= DumpSurvey.ReadAsync(Open(export, 0), given: null, token));
        foreach (var slice in slices)
        {
            var written = output.Length;
            var totals = await rewriter.RewriteAsync(slice, Open(export, slice.Offset), output, Report, dump, default);
            Assert.Equal((slice.Length, output.Length - written), (totals.BytesBefore, totals.BytesAfter));
            (documents, isSearched) = (documents + totals.Documents, totals.Searched);
        }

        return new Rewritten(output.ToArray(), isSearched, documents, outcomes, files);

        ValueTask Report(DocumentOutcome outcome)
        {
            outcomes.Add(outcome);
            return default;
        }
    }

    /// <summary>Cuts the export, and sends each slice through JSON as an orchestration does.</summary>
    public async Task<List<ExportSlice>> CutAsync(byte[] export, long targetBytes, ExportSlice? after = null) => await ExportCutter
        .CutAsync(Name, Formats.Of(Name), export.Length, after, Open(export, after?.Offset + after?.Length ?? 0), targetBytes, default)
        .Select(slice => JsonSerializer.Deserialize<ExportSlice>(JsonSerializer.Serialize(slice))!)
        .ToListAsync();

    private Trickle Open(byte[] export, long offset) => new(export, ReadBytes) { Position = offset };

    private sealed class Trickle(byte[] bytes, int most) : MemoryStream(bytes, writable: false)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(buffer.Length, most)], cancellationToken);
    }
}

internal sealed record Rewritten(byte[] Output, bool Searched, long Documents, List<DocumentOutcome> Outcomes, MemoryFileStore Files)
{
    public string Text => Encoding.UTF8.GetString(Output);

    public IEnumerable<Finding> Findings => Outcomes.SelectMany(outcome => outcome.Fields).SelectMany(part => part.Findings);

    /// <summary>Each use as <c>record | field</c>, without the export's name.</summary>
    public IEnumerable<string> Usage =>
        from outcome in Outcomes
        from use in outcome.Usage()
        select $"{use.Document[outcome.Export.Length..].TrimStart(':', ' ')} | {use.Field}";

    /// <summary>All that is reported, in a form that can be compared.</summary>
    public IEnumerable<string> Report =>
        from outcome in Outcomes
        from part in outcome.Fields
        select $"{outcome.Document} {outcome.Status} {outcome.BytesBefore} {outcome.BytesAfter} {part.Field} "
            + $"{string.Join(' ', part.Files.Select(use => use.Url))} {string.Join(' ', part.Findings)}";
}
