using System.Text.Unicode;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Layers.Json;
using Unembed.Layers.Php;
using Unembed.Layers.Xml;
using Unembed.Layers.Yaml;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Opens the layers of one record until markup is left, and lifts the edits on its way back.</summary>
/// <remarks>It stores nothing. File names come from content, so all edits are known before any file is.</remarks>
internal sealed class Walk(RewriteRules rules, Buffers buffers)
{
    public const int MaxDepth = 16;

    /// <summary>The layers that are guessed from a value, the most self-evident first.</summary>
    private static readonly ILayer[] Layers =
    [
        JsonLayer.Instance,
        new XmlLayer(),
        new YamlLayer(isCertain: false),
        PhpLayer.Instance,
        new HexLayer(),
        new SlashedLayer(),
        new EntityEscapedLayer(),
    ];

    private long copiedBytes;
    private int images;

    public RewriteRules Rules => rules;

    /// <summary>Holds the images' bytes.</summary>
    public Buffers Buffers => buffers;

    /// <summary>Gives the edits of a text whose parts are known, and adds what was found in each field.</summary>
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public List<Edit> Parts(
        ReadOnlyMemory<byte> text, Contents contents, Field outer, RecordIdentity? identity, List<FoundInField> found)
    {
        var (edits, position, unsearched) = (new List<Edit>(), 0, 0L);
        foreach (var (part, field) in FieldSelection.Of(contents, outer, identity, rules.Patterns))
        {
            var (start, length) = part.Range.GetOffsetAndLength(text.Length);
            unsearched += PayloadCensus.Of(text.Span[position..start]);
            position = start + length;

            var lifted = Part(text[part.Range], part.Escaping, field, found);
            if (part.Count is { } digits && lifted.Count > 0)
            {
                edits.Add(Edit.Count(digits, length + lifted.Sum(edit => edit.Growth)));
            }

            edits.AddRange(lifted.Select(edit => edit.MovedBy(start)));
        }

        Leave(unsearched + PayloadCensus.Of(text.Span[position..]), Reason.NotSearched, outer, found);
        return edits;
    }

    /// <summary>Gives the edits of a value that a layer has opened.</summary>
    public List<Edit> Inside(ReadOnlyMemory<byte> text, Contents contents, Field field, List<FoundInField> found)
    {
        if (field.Depth < MaxDepth)
        {
            return Parts(text, contents, field with { Depth = field.Depth + 1 }, identity: null, found);
        }

        Refuse(text.Span, Reason.NestedTooDeep(MaxDepth), field, found);
        return [];
    }

    /// <exception cref="LimitExceededException">The record's values have too many together.</exception>
    public void CountImages(int count) => rules.Options.Limits.CheckImages(images += count);

    private static void Leave(long bytes, Reason reason, Field field, List<FoundInField> found)
    {
        if (bytes > 0)
        {
            found.Add(new(field, new Extraction([], [], [reason.At(path: null, line: 1) with { Bytes = bytes }])));
        }
    }

    private IReadOnlyList<Edit> Part(ReadOnlyMemory<byte> raw, Escaping escaping, Field field, List<FoundInField> found)
    {
        if (rules.Options.Policy is not null && escaping.EncodingOf(raw.Span) is { } encoding)
        {
            field = field with { Encoding = encoding };
        }

        // Each layer with escapes holds one more copy of its value until the walk comes back.
        var copy = escaping.IndexOfEscape(raw.Span) < 0 ? 0 : raw.Length;
        copiedBytes += copy;
        if (copiedBytes > copy)
        {
            ParseBudget.Claim(copiedBytes, rules.Options.Limits);
        }

        using var scratch = new Buffers();
        var value = DecodedText.Of(raw, escaping, scratch);
        var edits = value.Lift(Value(value.Bytes, field, found));
        copiedBytes -= copy;
        return edits;
    }

    private IReadOnlyList<Edit> Value(ReadOnlyMemory<byte> text, Field field, List<FoundInField> found)
    {
        if (!field.IsPlainText && TryOpen(text.Span, field) is { } contents)
        {
            return Inside(text, contents, field, found);
        }

        if (ReasonToStay(text.Span, field) is { } reason)
        {
            Refuse(text.Span, reason, field, found);
            return [];
        }

        var extraction = MarkupPass.Run(text, field, this);
        var mayBeWrapper = !field.IsDocument && !rules.Filters(text.Span, field);
        var edits = mayBeWrapper
            ? QuotedLengths.KeepRight(text.Span, extraction.Edits, extraction.Opened)
            : extraction.Edits;
        if (edits is null)
        {
            Refuse(text.Span, Reason.WrongLengths, field, found);
            return [];
        }

        found.Add(new(field, extraction));
        return edits;
    }

    private Contents? TryOpen(ReadOnlySpan<byte> text, Field field)
    {
        // Drupal shows its text as HTML, whatever else it could be read as, so that is how a policy must see it.
        if (field.IsDocument || (!field.IsNamed && rules.Filters(text, field)))
        {
            return null;
        }

        foreach (var layer in Layers)
        {
            var isSoundHtml = field.IsKnownHtml && layer is XmlLayer or YamlLayer or EntityEscapedLayer;
            if (!isSoundHtml && layer.TryOpen(text, rules.Filter) is { } contents)
            {
                // A policy must not miss a script for standing in a key, or in what is also XML.
                return rules.Filters(text, field) && contents.HasAround(text, Sniffing.HasMarkup) ? null : contents;
            }
        }

        return null;
    }

    private Reason? ReasonToStay(ReadOnlySpan<byte> text, Field field) => field switch
    {
        { IsPlainText: true } => Reason.PlainText,
        { IsSelected: false } => Reason.NotSelected,
        { IsDocument: true } => null,
        { IsNamed: false } when rules.Filters(text, field) => null,
        _ when PhpLayer.IsBroken(text) => Reason.WrongLengths,
        _ when field.IsKnownHtml || rules.Filters(text, field) => null,
        _ when Sniffing.IsBinary(text) || (field.Kind == ValueKind.Bytes && !Utf8.IsValid(text)) => Reason.Binary,
        _ => null,
    };

    /// <summary>Leaves a whole value. Its owner must also hear of it where a policy was to filter it.</summary>
    private void Refuse(ReadOnlySpan<byte> text, Reason reason, Field field, List<FoundInField> found)
    {
        var bytes = PayloadCensus.Of(text);
        if (bytes == 0 && !field.IsPlainText && rules.Filters(text, field))
        {
            found.Add(new(field, new Extraction([], [], [reason.At(path: null, line: 1)])));
        }

        Leave(bytes, reason, field, found);
    }
}
