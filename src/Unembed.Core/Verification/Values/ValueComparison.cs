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

    /// <summary>So many guesses within each other are tried whatever earlier ones have cost.</summary>
    private const int FreeGuesses = 2;

    private static readonly Unescape DoubledQuotes = Escapes.Quoted('"');
    private static readonly Unescape DoubledApostrophes = Escapes.Quoted('\'');

    /// <summary>How many more bytes may be decoded on further guesses, since guesses branch.</summary>
    private long allowance = (64L * size) + (1 << 20);
    private int depth;
    private int guesses;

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
        outcome = outcome.Moved(
            at => new Positions(before.Start + input.ToWritten(at.Input), after.Start + output.ToWritten(at.Output)));
        var hasGainedQuotes = before.Kind == PartKind.PlainScalar && after.Kind == PartKind.SingleQuotedScalar;
        return hasGainedQuotes && outcome.Fault is null ? WithQuotes(outcome, before, after) : outcome;
    }

    private static Outcome WithQuotes(Outcome outcome, Part before, Part after) => new(
    [
        new Change(new(before.Start, after.Start - 1), new(before.Start, after.Start)),
        .. outcome.Changes,
        new Change(new(before.End, after.End), new(before.End, after.End + 1)),
    ]);

    private static Part Whole(ReadOnlyMemory<byte> text, Unescape unescape) => new(0, text.Length, unescape);

    private Outcome Compare(Texts texts, PartKind kind)
    {
        if (depth > Deepest)
        {
            return new Fault(texts.SkipSame(default), _ => "This value is nested too deeply to compare.");
        }

        if (kind == PartKind.LooseJson)
        {
            return Through(texts, JsonStrings.Instance.Split(texts.Input), JsonStrings.Instance.Split(texts.Output));
        }

        if (kind == PartKind.Html && isFiltered)
        {
            return OrUnescaped(texts, AsMarkup(texts));
        }

        if (kind != PartKind.Html && (AsHex(texts) ?? AsJson(texts)) is { } certain)
        {
            return certain;
        }

        var parsed = kind switch
        {
            PartKind.Html => AsXml(texts, isOpened: false),
            PartKind.Tag => Through(texts, XmlSyntax.AttributesOf(texts.Input), XmlSyntax.AttributesOf(texts.Output)),
            PartKind.Yaml => AsYaml(texts),
            _ => AsXml(texts, isOpened: true) ?? (MayBeYaml(texts.Input.Span) ? AsYaml(texts) : null),
        };
        if (parsed is not null && IsLastWord(parsed, texts, kind))
        {
            return parsed;
        }

        // HTML can pass for XML, and prose for YAML. So read as text, a difference may yet be explained, or be seen to
        // have broken something.
        return AsText(texts, parsed);
    }

    private bool IsLastWord(Outcome parsed, Texts texts, PartKind kind) => parsed.Fault switch
    {
        null => isFiltered || kind == PartKind.Yaml,
        { IsCertain: true } => true,
        _ => kind == PartKind.Yaml && YamlText.IsYaml(texts.Input),
    };

    private Outcome AsText(Texts texts, Outcome? parsed)
    {
        var serialized = SerializedValues.In(texts.Input.Span);
        var countsCharacters = serialized is { HasValue: true, Counting: SerializedValues.Counting.Utf8AsLatin1 };
        if (countsCharacters && texts.Input.Span.IndexOf(@";base64\,"u8) >= 0)
        {
            // Its escapes are by chance as many as the further bytes of its characters.
            return Through(texts, Escapes.Backslashes);
        }

        var outcome = serialized.EndsText ? AsSerialized(texts, serialized) : AsMarkup(texts);
        if (serialized is { HasValue: true, EndsText: false } && !isFiltered)
        {
            outcome = outcome.Or(AsSerialized(texts, serialized));
        }

        var isExplained = parsed is { Fault: null } || (serialized.EndsText && outcome.IsSettled);
        outcome = parsed?.Or(outcome) ?? outcome;
        return isExplained ? outcome : OrUnescaped(texts, outcome);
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
        !JsonStrings.IsJson(texts.Input.Span) ? null
        : !JsonStrings.IsJson(texts.Output.Span) ? Fault.Broken("JSON", default)
        : Through(texts, JsonStrings.Instance.Split(texts.Input), JsonStrings.Instance.Split(texts.Output));

    /// <param name="texts">The value.</param>
    /// <param name="isOpened">Whether its text and attributes may be values of their own, as a page's are not.</param>
    private Outcome? AsXml(Texts texts, bool isOpened)
    {
        var input = texts.Input.Span;
        if (isFiltered ? !XmlSyntax.IsMeantAsXml(input) : !XmlSyntax.StartsWithTag(input))
        {
            return null;
        }

        if (!XmlSyntax.IsXml(texts.Output))
        {
            return XmlSyntax.IsXml(texts.Input) ? Fault.Broken("XML", default) : (Outcome?)null;
        }

        // With nothing escaped, reading it as text sees as much.
        var hidesValues = XmlSyntax.IsMeantAsXml(input) || input.Contains((byte)'&');
        return isOpened && hidesValues
            ? Through(texts, XmlSyntax.Instance.Split(texts.Input), XmlSyntax.Instance.Split(texts.Output))
            : null;
    }

    private bool MayBeYaml(ReadOnlySpan<byte> text) => isFiltered ? text.StartsWith("---"u8) : YamlText.MayBeYaml(text);

    private Outcome? AsYaml(Texts texts)
    {
        if (!YamlText.IsYaml(texts.Output))
        {
            return YamlText.IsYaml(texts.Input) ? Fault.Broken("YAML", default) : (Outcome?)null;
        }

        return Through(texts, YamlText.Split(texts.Input), YamlText.Split(texts.Output));
    }

    private Outcome AsSerialized(Texts texts, Serialized before)
    {
        var after = SerializedValues.In(texts.Output.Span, before.Counting);
        var isBroken = (before.EndsText && !after.EndsText) || after.Stretches.Count < before.Stretches.Count
            || (after.Unread > before.Unread && after.Stretches.Count != before.Stretches.Count);
        var start = before.Stretches[0].End;
        return isBroken
            ? Fault.Broken("serialized value", new Positions(start, Math.Min(start, texts.Output.Length)))
            : Through(texts, before.Parts(), after.Parts());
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
        if (!isPage || outcome.Fault is not null)
        {
            outcome = OrUnescaped(texts, outcome, Escapes.References);
        }

        return BrokenWithinDoubledQuotes(texts, outcome) ?? outcome;
    }

    /// <summary>A row of CSV or a SQL statement within a value explains no difference, but can hide one.</summary>
    private Outcome? BrokenWithinDoubledQuotes(Texts texts, Outcome outcome)
    {
        if (outcome.Fault is not null || isFiltered)
        {
            return null;
        }

        var input = texts.Input.Span;
        var mayBeCell = input.IndexOf(":\"\""u8) >= 0 || input.IndexOf("[\"\""u8) >= 0 || input.IndexOf("{\"\""u8) >= 0;
        var mayBeLiteral = input.IndexOf("''"u8) >= 0 && input.IndexOf(":\""u8) >= 0;
        if (!mayBeCell && !mayBeLiteral)
        {
            return null;
        }

        var within = OrUnescaped(texts, outcome, mayBeCell ? DoubledQuotes : DoubledApostrophes);
        return within.Fault is null ? null : within;
    }

    private Outcome OrUnescaped(Texts texts, Outcome outcome, Unescape unescape)
    {
        if (outcome.Fault is { IsCertain: true } || (allowance < 0 && guesses >= FreeGuesses))
        {
            return outcome;
        }

        using (var input = Decoded.Of(texts.Input, Whole(texts.Input, unescape)))
        using (var output = Decoded.Of(texts.Output, Whole(texts.Output, unescape)))
        {
            // An escape that is new shows that the edit misjudged the spelling.
            if (!input.HasEscapes || !(isFiltered || output.HasOnlyEscapesOf(texts.Input.Span)))
            {
                return outcome;
            }
        }

        allowance -= texts.Input.Length;
        guesses++;
        var unescaped = Through(texts, unescape);
        guesses--;
        return outcome.Or(unescaped);
    }

    private Outcome Through(Texts texts, Unescape unescape) =>
        Through(texts, [Whole(texts.Input, unescape)], [Whole(texts.Output, unescape)]);

    /// <summary>Takes the parts of both texts in step, so that none is kept but those that differ.</summary>
    private Outcome Through(Texts texts, IEnumerable<Part> before, IEnumerable<Part> after)
    {
        var changes = new List<Change>();
        using var outputs = after.GetEnumerator();
        foreach (var input in before)
        {
            if (!outputs.MoveNext())
            {
                return new Fault(texts.SkipSame(default));
            }

            var outcome = Compare(texts, input, outputs.Current);
            if (outcome.Fault is not null)
            {
                return outcome;
            }

            changes.AddRange(outcome.Changes);
        }

        if (!isFiltered)
        {
            return new Outcome(changes).IfAllOf(texts);
        }

        return outputs.MoveNext() ? new Fault(texts.SkipSame(default)) : Outcome.NoChanges;
    }
}
