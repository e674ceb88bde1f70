using Unembed.Exports.Json;
using Unembed.Files;
using Unembed.Text;

namespace Unembed.Exports.Records;

/// <summary>Hands the values of a record to the <see cref="Unembedder"/>, and spells its edits as the record spells its text.</summary>
internal sealed class RecordRewriter(IFileStore files, UnembedOptions options, FieldPatterns patterns)
{
    /// <summary>How often JSON may be wrapped in a string. Each level holds another copy of the text.</summary>
    private const int MaxWrappings = 3;

    private readonly Unembedder sanitizing = new(files, options);
    private readonly Unembedder extracting = new(files, options with { Policy = null });

    public ValueFilter Filter { get; } = new(HasPolicy: options.Policy is not null);

    public async ValueTask<RewrittenRecord> RewritePageAsync(ReadOnlyMemory<byte> html, CancellationToken cancellation)
    {
        var (page, result) = (new RewrittenRecord(), await sanitizing.RewriteAsync(html, encoding: null, cancellation));
        page.Edits.AddRange(result.Edits);
        page.Note(new FieldOutcome("", CountsAsUsage: true, result.Files, result.Findings));
        return page;
    }

    public ValueTask<RewrittenRecord> RewriteAsync(
        ReadOnlyMemory<byte> record, RecordContent content, RecordIdentity? identity, CancellationToken cancellation) =>
        RewriteAsync(record, content, identity, wrappings: 0, cancellation);

    private async ValueTask<RewrittenRecord> RewriteAsync(
        ReadOnlyMemory<byte> record, RecordContent content, RecordIdentity? identity, int wrappings, CancellationToken cancellation)
    {
        var rewritten = new RewrittenRecord();
        foreach (var field in RecordFields.Select(content, identity, patterns))
        {
            var (value, raw) = (field.Value, record[field.Value.Raw]);
            var isEscaped = value.Escaping.IsEscaped(raw.Span);
            using var buffer = new RentedBytes(isEscaped ? raw.Length : 0);
            var text = isEscaped ? buffer.Memory[..value.Escaping.Unescape(raw.Span, buffer.Memory.Span)] : raw;

            // What is known to be HTML is sanitized as HTML, whatever else it could be read as.
            var sanitizes = Filter.HasPolicy && field.IsHtml && ValueFilter.HasMarkup(text.Span);
            IReadOnlyList<Edit> edits = [];
            if (!sanitizes && wrappings < MaxWrappings && JsonWithin(text.Span) is { } within)
            {
                within = within with { Path = [.. content.Path ?? [], .. value.Path] };
                var inner = await RewriteAsync(text, within, identity: null, wrappings + 1, cancellation);
                inner.Fields.ForEach(part => rewritten.Note(part.Within(field.Name, field.CountsAsUsage)));
                edits = inner.Edits;
            }
            else if (field.IsSelected && !sanitizes && PhpSerialization.IsSerialized(text.Span))
            {
                if (Unembedder.MayEmbed(text.Span))
                {
                    rewritten.Note(new FieldOutcome(field.Name, CountsAsUsage: false, [], [ExportFindings.Serialized()]));
                }
            }
            else if (field.IsSelected)
            {
                var unembedder = sanitizes ? sanitizing : extracting;
                var result = await unembedder.RewriteValueAsync(text, value.Escaping.EncodingOf(raw.Span), cancellation);
                rewritten.Note(new FieldOutcome(field.Name, field.CountsAsUsage, result.Files, result.Findings));
                edits = result.Edits;
            }

            options.Limits.CheckImages(rewritten.Images);
            if (edits.Count > 0)
            {
                value.Escaping.Translate(record, value.Raw, edits, rewritten.Edits);
            }
        }

        return rewritten;
    }

    /// <summary>Page builders and <c>json</c> columns keep JSON in a value. Edited as HTML, it would gain quotes that break it.</summary>
    private RecordContent? JsonWithin(ReadOnlySpan<byte> text) =>
        text.Trim(JsonSyntax.WhiteSpace) is [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'] or [(byte)'"', .., (byte)'"']
        && new JsonSearch().TryRun(text, Filter, out var content, out _)
            ? content
            : null;
}
