using System.Text;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Markup;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Takes the images from one text that has no more layers around it.</summary>
internal sealed class MarkupPass(ReadOnlyMemory<byte> text, Field field, Walk walk, Located located)
{
    private readonly UnembedOptions options = walk.Rules.Options;
    private readonly ReferenceDecoder decoder = new(text, walk.Rules.Images, located.Elements, walk.Buffers);
    private readonly FindingList findings = new(text, located.Elements, walk.Rules.Options.Limits);
    private readonly OpenQuotes quotes = new(text);
    private readonly List<Edit> edits = [];
    private readonly List<EmbeddedFile> images = [];
    private readonly List<Range> opened = [];

    /// <summary>Extracts, and then applies any policy. The edits are those of the text in its own encoding.</summary>
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Extraction Run(ReadOnlyMemory<byte> text, Field field, Walk walk)
    {
        var view = new Utf8View(text, field.Encoding);
        var candidates = Candidates.In(view.Bytes.Span, walk.Rules.Options.Limits);
        var extraction = Extract(view.Bytes, candidates, field, walk);
        if (!field.IsInMarkup)
        {
            walk.CountImages(Math.Max(extraction.Images.Count, candidates.Count(candidate => candidate.HoldsImage)));
        }

        return walk.Rules.Filters(text.Span, field)
            ? PolicyPass.Run(view, candidates, extraction, field, walk)
            : extraction with { Edits = view.ToOriginal(extraction.Edits) };
    }

    /// <param name="text">In UTF-8.</param>
    /// <param name="candidates">What a search of it found.</param>
    /// <param name="field">Its place.</param>
    /// <param name="walk">Opens what is nested in it.</param>
    public static Extraction Extract(
        ReadOnlyMemory<byte> text, IReadOnlyList<Candidate> candidates, Field field, Walk walk)
    {
        if (candidates.Count == 0)
        {
            return Extraction.None;
        }

        var located = Markups.Locate(text, candidates, field.Kind, walk.Rules.Options.Limits, walk.Buffers);
        return new MarkupPass(text, field, walk, located).TakeAll();
    }

    private Extraction TakeAll()
    {
        foreach (var occurrence in located.Occurrences)
        {
            switch (occurrence)
            {
                case Reference reference:
                    Take(reference);
                    break;
                case NestedValue value:
                    Open(value);
                    break;
                case Leftover leftover:
                    findings.Leave(leftover.Reason, leftover, leftover.Bytes);
                    break;
            }

            options.Limits.CheckImages(images.Count);
        }

        return new Extraction(edits, images, findings.Left) { Starts = findings.Starts, Opened = opened };
    }

    /// <summary>An entity attribute that was there already can stand before its src, or after a later URL.</summary>
    private void Add(Edit edit) => edits.Insert(edits.FindLastIndex(other => other.Start <= edit.Start) + 1, edit);

    private void Take(Reference found)
    {
        if (decoder.Decode(found, findings) is not var (image, reference))
        {
            return;
        }

        images.Add(image);
        var url = Encoding.ASCII.GetBytes(options.BaseUrl.For(image.Record.Filename));
        Add(new Edit(reference.Start, reference.End - reference.Start, url));
        if (reference.Entity is { } entity && options.EntityAttributes && !field.IsInBlock)
        {
            // Drupal's file filter looks for double quotes.
            var mayAddQuotes = field is { IsKnownHtml: true, HasNoQuoteToAdd: false }
                && !quotes.Surround(entity.Src.ValueStart);
            var quote = mayAddQuotes ? "\"" : entity.QuoteIn(text.Span);
            entity.AddEdits(image.Record.Uuid.ToString(), quote, Add);
        }
    }

    private void Open(NestedValue nested)
    {
        var value = DecodedText.Of(text[nested.Start..nested.End], nested.Escaping, walk.Buffers);
        var isSkipped = decoder.IsSkipped(nested);
        if (isSkipped || nested.Layer.TryOpen(value.Bytes.Span, ValueFilter.MayEmbed) is not { } contents)
        {
            var bytes = PayloadCensus.Of(value.Bytes.Span);
            if (bytes > 0)
            {
                findings.Leave(isSkipped ? Reason.Skipped : Reason.NotAReference, nested, bytes);
            }

            return;
        }

        opened.Add(nested.Start..nested.End);
        List<FoundInField> found = [];
        var inner = field with
        {
            IsInMarkup = true,
            IsInBlock = field.IsInBlock || nested.IsInBlock,
            IsForPolicy = false,
            Encoding = Encoding.UTF8,
        };
        foreach (var edit in value.Lift(walk.Inside(value.Bytes, contents, inner, found)))
        {
            Add(edit.MovedBy(nested.Start));
        }

        foreach (var (_, extraction) in found)
        {
            images.AddRange(extraction.Images.Select(image =>
                image with { Findings = [.. image.Findings.Select(finding => findings.Place(finding, nested))] }));
            foreach (var finding in extraction.Findings)
            {
                findings.Leave(finding, nested);
            }
        }
    }
}
