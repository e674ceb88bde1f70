using System.Text;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Values;

/// <summary>
/// Holds a changed value against what it was. Whatever it parsed as, it must still parse as, with the same parts, and
/// each part that differs is compared in turn until only markup is left.
/// </summary>
/// <param name="files">The files that the output may refer to.</param>
/// <param name="encoding">The encoding that the export names for itself.</param>
/// <param name="isFiltered">
/// Whether a policy has rewritten the markup, so that only structure and references are checked.
/// </param>
/// <param name="size">The length of the outermost value, which bounds the work.</param>
internal sealed class ValueComparison(StoredFiles files, Encoding encoding, bool isFiltered, int size)
{
    /// <summary>Well past the depth to which a migration goes.</summary>
    private const int Deepest = 48;

    /// <summary>How many more bytes may be decoded on a guess, since guesses branch.</summary>
    private long allowance = (64L * size) + (1 << 20);
    private int depth;

    public StoredFiles Files => files;

    public Encoding Encoding => encoding;

    /// <summary>
    /// Compares two parts without their escapes, and gives positions in the texts that they stand in.
    /// </summary>
    public Outcome Compare(Texts texts, Part before, Part after)
    {
        if (texts.Input.Span[before.Start..before.End].SequenceEqual(texts.Output.Span[after.Start..after.End]))
        {
            return Outcome.NoChanges;
        }

        if (before.Kind == PartKind.Length)
        {
            return new Outcome([new Change(new(before.Start, after.Start), new(before.End, after.End))]);
        }

        using Decoded input = Decoded.Of(texts.Input, before), output = Decoded.Of(texts.Output, after);
        depth++;
        var outcome = Compare(new Texts(input.Text, output.Text), before.Kind);
        depth--;
        return outcome.Moved(
            at => new Positions(before.Start + input.ToWritten(at.Input), after.Start + output.ToWritten(at.Output)));
    }

    private static Part Whole(ReadOnlyMemory<byte> text, Unescape unescape) => new(0, text.Length, unescape);

    private Outcome Compare(Texts texts, PartKind kind)
    {
        if (depth > Deepest)
        {
            return new Fault(texts.SkipSame(default), _ => "This value is nested too deeply to compare.");
        }

        if (kind == PartKind.Html)
        {
            return OrUnescaped(texts, AsMarkup(texts));
        }

        if ((AsHex(texts) ?? AsJson(texts)) is { } certain)
        {
            return certain;
        }

        // HTML can pass for XML, and prose for YAML, so a difference there may yet be explained.
        var guessed = AsXml(texts) ?? AsYaml(texts, kind);
        if (guessed is { IsSettled: true })
        {
            return guessed;
        }

        var serialized = SerializedValues.In(texts.Input.Span);
        var countsCharacters = serialized is { HasPayload: true, Counting: SerializedValues.Counting.Utf8AsLatin1 };
        if (countsCharacters && texts.Input.Span.IndexOf(@";base64\,"u8) >= 0)
        {
            // Its escapes are by chance as many as the further bytes of its characters.
            return Through(
                texts, [Whole(texts.Input, Escapes.Backslashes)], [Whole(texts.Output, Escapes.Backslashes)]);
        }

        var isSerialized = serialized.EndsText || (serialized.HasPayload && !isFiltered);
        var outcome = isSerialized ? AsSerialized(texts, serialized) : AsMarkup(texts);
        if (serialized.EndsText && outcome.IsSettled)
        {
            return outcome;
        }

        return OrUnescaped(texts, guessed?.Or(outcome) ?? outcome);
    }

    /// <summary>A blob, as PostgreSQL and MySQL's clients print one.</summary>
    private Outcome? AsHex(Texts texts)
    {
        var isHex = texts.Input.Span is [(byte)'\\' or (byte)'0', (byte)'x', .. var digits] && SqlSyntax.IsHex(digits);
        return isHex && texts.Output.Length >= 2
            ? Through(
                texts, [new Part(2, texts.Input.Length, Decoded.Hex)], [new Part(2, texts.Output.Length, Decoded.Hex)])
            : null;
    }

    private Outcome? AsJson(Texts texts) =>
        !JsonSyntax.IsJson(texts.Input.Span) ? null
        : !JsonSyntax.IsJson(texts.Output.Span) ? Fault.Broken("JSON", default)
        : Through(texts, JsonSyntax.Instance.Split(texts.Input.Span), JsonSyntax.Instance.Split(texts.Output.Span));

    private Outcome? AsXml(Texts texts)
    {
        if (isFiltered ? !XmlSyntax.IsMeantAsXml(texts.Input.Span) : !XmlSyntax.MayBeXml(texts.Input.Span))
        {
            return null;
        }

        return XmlSyntax.IsXml(texts.Output.Span)
            ? Through(texts, XmlSyntax.Instance.Split(texts.Input.Span), XmlSyntax.Instance.Split(texts.Output.Span))
            : XmlSyntax.IsXml(texts.Input.Span) ? Fault.Broken("XML", default)
            : (Outcome?)null;
    }

    private Outcome? AsYaml(Texts texts, PartKind kind)
    {
        var mayBeYaml = isFiltered ? texts.Input.Span.StartsWith("---"u8) : YamlScalars.MayBeYaml(texts.Input.Span);
        if (kind != PartKind.Yaml && !mayBeYaml)
        {
            return null;
        }

        if (!YamlScalars.IsYaml(texts.Output.Span))
        {
            return YamlScalars.IsYaml(texts.Input.Span) ? Fault.Broken("YAML", default) : (Outcome?)null;
        }

        return YamlScalars.Split(texts.Input) is { } before && YamlScalars.Split(texts.Output) is { } after
            ? Through(texts, before, after)
            : null;
    }

    private Outcome AsSerialized(Texts texts, Serialized before)
    {
        var after = SerializedValues.In(texts.Output.Span, before.Counting);
        var isBroken = (before.EndsText && !after.EndsText)
            || (after.Unread > before.Unread && after.Parts.Count != before.Parts.Count);
        var start = before.Parts[0].End;
        return isBroken
            ? Fault.Broken("serialized value", new Positions(start, Math.Min(start, texts.Output.Length)))
            : Through(texts, before.Parts, after.Parts);
    }

    private Outcome AsMarkup(Texts texts) =>
        isFiltered ? files.CheckReferences(texts) : new MarkupComparison(texts, this).Run();

    /// <summary>
    /// Nothing says that a value is escaped as a whole, so that is tried as well: to account for a difference, and to
    /// find what the escapes hide. In a page, an escaped sample is only text.
    /// </summary>
    private Outcome OrUnescaped(Texts texts, Outcome outcome)
    {
        outcome = OrUnescaped(texts, outcome, Escapes.Backslashes);
        var isPage = texts.Input.Span.Contains((byte)'<');
        return isPage && outcome.Fault is null ? outcome : OrUnescaped(texts, outcome, Escapes.References);
    }

    private Outcome OrUnescaped(Texts texts, Outcome outcome, Unescape unescape)
    {
        if (outcome.Fault is { IsCertain: true } || allowance < 0)
        {
            return outcome;
        }

        var (before, after) = (Whole(texts.Input, unescape), Whole(texts.Output, unescape));
        using (Decoded input = Decoded.Of(texts.Input, before), output = Decoded.Of(texts.Output, after))
        {
            // An escape that is new shows that the edit misjudged the spelling.
            if (!input.HasEscapes || !(isFiltered || output.HasOnlyEscapesOf(texts.Input.Span)))
            {
                return outcome;
            }
        }

        allowance -= texts.Input.Length;
        return outcome.Or(Through(texts, [before], [after]));
    }

    private Outcome Through(Texts texts, List<Part> before, List<Part> after)
    {
        var changes = new List<Change>();
        foreach (var (input, output) in before.Zip(after))
        {
            var outcome = Compare(texts, input, output);
            if (outcome.Fault is not null)
            {
                return outcome;
            }

            changes.AddRange(outcome.Changes);
        }

        return !isFiltered ? new Outcome(changes).IfAllOf(texts)
            : before.Count == after.Count ? Outcome.NoChanges
            : new Fault(texts.SkipSame(default));
    }
}
