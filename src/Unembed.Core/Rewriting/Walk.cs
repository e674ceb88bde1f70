using System.Text.Unicode;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Layers.Json;
using Unembed.Layers.Php;
using Unembed.Layers.Xml;
using Unembed.Layers.Yaml;
using Unembed.Payloads;
using Unembed.Rewriting.Guards;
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

            var lifted = Part(text[part.Range], part, field, found);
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

    /// <summary>Leaves a whole value. Its owner must also hear of it where a policy was to filter it.</summary>
    private static void Refuse(long bytes, bool missesPolicy, Reason reason, Field field, List<FoundInField> found)
    {
        if (!missesPolicy)
        {
            Leave(bytes, reason, field, found);
            return;
        }

        var finding = reason.At(path: null, line: 1) with
        {
            Message = $"{reason.Message} The policy was not applied to it.",
            Bytes = bytes > 0 ? bytes : null,
        };
        found.Add(new(field, new Extraction([], [], [finding])));
    }

    private static Reason ReasonForLengths(ReadOnlySpan<byte> text) =>
        EscapedSerializations.IsSound(text) ? Reason.EscapedLengths : Reason.WrongLengths;

    private IReadOnlyList<Edit> Part(ReadOnlyMemory<byte> raw, Part part, Field field, List<FoundInField> found)
    {
        var escaping = part.Escaping;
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
        var foundBefore = found.Count;
        var edits = value.Lift(Value(value.Bytes, field, found));
        copiedBytes -= copy;
        if (edits.Count == 0 || part.Veto?.Invoke(raw, edits) is not { } veto)
        {
            return edits;
        }

        Withdraw(found, foundBefore, value.Bytes.Span, new Reason(veto.Code, veto.Message), field);
        return [];
    }

    private IReadOnlyList<Edit> Value(ReadOnlyMemory<byte> text, Field field, List<FoundInField> found)
    {
        if (IsNoPage(text, field))
        {
            field = field with { Kind = ValueKind.Unknown };
        }

        var foundBefore = found.Count;
        var contents = field.IsPlainText ? null : TryOpen(text.Span, field);
        var edits = contents is null ? Markup(text, field, found) : Inside(text, contents, field, found);

        // Whoever writes Drupal's text must not be able to keep it from a policy by the look of it.
        if (edits.Count == 0 || field.IsDocument || (!field.IsNamed && rules.Filters(text.Span, field)))
        {
            return edits;
        }

        if (ValueGuard.Judge(new EditedValue(text, edits), field, contents) is not { } reason)
        {
            return edits;
        }

        Withdraw(found, foundBefore, text.Span, reason, field);
        return [];
    }

    /// <summary>Under a policy a guess stands, so that no page gets round it by looking like a value.</summary>
    private bool IsNoPage(ReadOnlyMemory<byte> text, Field field) =>
        rules.Options is { IsHtmlAGuess: true, Policy: null }
        && field is { Kind: ValueKind.HtmlDocument, Depth: 0 }
        && UnnamedInput.IsValue(text, rules.Options.Limits);

    /// <summary>
    /// Takes back what was found in a value that turns out to stay, so that none of its files is stored.
    /// </summary>
    private void Withdraw(List<FoundInField> found, int start, ReadOnlySpan<byte> text, Reason reason, Field field)
    {
        // Hex hides base64 from the census, and a file need not be in base64 at all.
        var withdrawn = found[start..].Select(entry => entry.Extraction);
        var bytes = PayloadCensus.Of(text) is > 0 and var seen
            ? seen
            : withdrawn.Sum(extraction => extraction.Images.Sum(image => ((4L * image.Content.Length) + 2) / 3)
                + extraction.Findings.Sum(finding => finding.Bytes ?? 0));
        var missesPolicy = rules.Options.Policy is not null && found[start..].Exists(entry => entry.Field.IsForPolicy);
        found.RemoveRange(start, found.Count - start);
        Refuse(bytes, missesPolicy, reason, field, found);
    }

    private IReadOnlyList<Edit> Markup(ReadOnlyMemory<byte> text, Field field, List<FoundInField> found)
    {
        if (ReasonToStay(text.Span, field) is { } reason)
        {
            Refuse(text.Span, reason, field, found);
            return [];
        }

        var extraction = MarkupPass.Run(text, field, this);
        var edits = rules.Filters(text.Span, field)
            ? extraction.Edits
            : QuotedLengths.KeepRight(text.Span, extraction.Edits, extraction.Opened, field.IsDocument);
        if (edits is null)
        {
            Refuse(text.Span, ReasonForLengths(text.Span), field, found);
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

        var isFiltered = rules.Filters(text, field);
        if (isFiltered && !field.IsKnownHtml && XmlLayer.TryOpenForPolicy(text, rules.Filter) is { } xml)
        {
            return xml;
        }

        foreach (var layer in Layers)
        {
            var isSoundHtml = field.IsKnownHtml && layer is XmlLayer or YamlLayer or EntityEscapedLayer;
            if (!isSoundHtml && layer.TryOpen(text, rules.Filter) is { } contents)
            {
                // A policy must not miss a script for standing in a key, or in HTML that is also XML.
                return isFiltered && contents.HasAround(text, Sniffing.HasMarkup) ? null : contents;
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
        _ when PhpLayer.IsBroken(text) => ReasonForLengths(text),
        _ when field.IsKnownHtml || rules.Filters(text, field) => null,
        _ when Sniffing.IsBinary(text) || (field.Kind == ValueKind.Bytes && !Utf8.IsValid(text)) => Reason.Binary,
        _ => null,
    };

    private void Refuse(ReadOnlySpan<byte> text, Reason reason, Field field, List<FoundInField> found)
    {
        var missesPolicy = !field.IsPlainText && rules.Filters(text, field);
        Refuse(PayloadCensus.Of(text), missesPolicy, reason, field, found);
    }
}
