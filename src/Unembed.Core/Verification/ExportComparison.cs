using Unembed.Verification.Syntaxes;
using Unembed.Verification.Values;

namespace Unembed.Verification;

/// <summary>
/// Reads an export and its output side by side, a value at a time. What stands between the values must be the same.
/// </summary>
/// <remarks>It shares no code with the rewriter, so that a fault there cannot hide itself here.</remarks>
internal sealed class ExportComparison(
    TextWindow input, TextWindow output, ExportText form, StoredFiles files, bool hasPolicy, Lazy<bool> isEscapedTable)
{
    private ExportCheck check = new(Difference: null);

    public ExportCheck Run(Syntax syntax)
    {
        if (input.PassMark() != output.PassMark())
        {
            return new ExportCheck(new Difference(null, "A byte order mark was added or removed."));
        }

        while (check.Difference is null)
        {
            var before = input.Peek(syntax);
            if (before.Length == 0)
            {
                return output.Peek(1).IsEmpty ? check : check with { Difference = Describe(new Fault(default)) };
            }

            var isSame = output.Peek(before.Length).Span.SequenceEqual(input.Text[..before.Length]);
            var after = isSame ? before : output.Peek(syntax);
            if (!isSame)
            {
                Note(Compare(syntax, before, after));
            }

            input.Pass(before.Length);
            output.Pass(after.Length);
            syntax = before.Next ?? syntax;
        }

        return check;
    }

    /// <summary>A bare cell needs quotes once entity attributes or a policy have put something into it.</summary>
    private static Outcome? CompareNewlyQuoted(
        Texts texts, Part before, Part after, ValueComparison values, bool isFiltered)
    {
        using var cell = Decoded.Of(texts.Output, after);
        var hasNewQuotes = cell.Text.Span.Count((byte)'"') > texts.Input.Span.Count((byte)'"');
        var endsAlike = texts.Input.Span[before.End..].SequenceEqual(texts.Output.Span[(after.End + 1)..]);
        return endsAlike && (hasNewQuotes || isFiltered) ? values.Compare(texts, before, after) : null;
    }

    private Outcome Compare(Syntax syntax, Piece before, Piece after)
    {
        var texts = new Texts(input.Peek(before.Length), output.Peek(after.Length));
        if (before.Value is not { } was)
        {
            return new Fault(texts.SkipSame(default));
        }

        // A document can be emptied, and then has no piece at all.
        var value = after.Value ?? (after.Length == 0 ? new Part(0, 0) : null);
        var start = new Positions(was.Start, Math.Min(was.Start, after.Length));
        if (value is not { } now || (after.Length > 0 && IsBroken(syntax, texts, was, now)))
        {
            var different = texts.SkipSame(default);
            return different.Input < was.Start ? new Fault(different) : Fault.Broken(syntax.Noun, start);
        }

        if (syntax is TableSyntax table && !TableSyntax.IsQuoted(was))
        {
            if (TableSyntax.IsQuoted(now) && table.HasTabs && isEscapedTable.Value)
            {
                return new Fault(start, _ => "This cell gained quotes, which a table with escapes reads as text.");
            }

            var hasNewEscape = EscapedTables.HasNewEscape(texts.Input.Span, texts.Output.Span);
            if (!TableSyntax.IsQuoted(now) && hasNewEscape && isEscapedTable.Value)
            {
                was = was with { Unescape = Escapes.Copy };
                now = now with { Unescape = Escapes.Copy };
            }
        }

        var outcome = Compare(syntax, texts, was, now, isFiltered: false);
        if (outcome.Fault is null || !hasPolicy)
        {
            return outcome;
        }

        check = check with { IsCompared = false };
        return Compare(syntax, texts, was, now, isFiltered: true);
    }

    private static bool IsBroken(Syntax syntax, Texts texts, Part before, Part after) => syntax is TableSyntax
        ? TableSyntax.IsQuoted(before) && !TableSyntax.IsQuoted(after)
        : !syntax.Parses(texts.Output, after) && syntax.Parses(texts.Input, before);

    private Outcome Compare(Syntax syntax, Texts texts, Part before, Part after, bool isFiltered)
    {
        var values = new ValueComparison(files, form.Declared, isFiltered, texts.Input.Length);
        if (syntax is TableSyntax && TableSyntax.IsQuoted(after) && !TableSyntax.IsQuoted(before))
        {
            return CompareNewlyQuoted(texts, before, after, values, isFiltered) ?? new Fault(texts.SkipSame(default));
        }

        var outcome = values.Compare(texts, before, after);
        var whole = new Change(new(before.Start, after.Start), new(before.End, after.End));
        return (isFiltered && outcome.Fault is null ? new Outcome([whole]) : outcome).IfAllOf(texts);
    }

    private void Note(Outcome outcome)
    {
        foreach (var change in outcome.Changes)
        {
            if (change.BaseUrl is not { } url)
            {
                continue;
            }

            var first = check.Base ?? (url, output.PlaceOf(change.Start.Output));
            if (url != first.Url)
            {
                outcome = new Fault(
                    change.Start,
                    _ => $"This URL starts with '{url}', and the one at {first.Place} with '{first.Url}'.");
                break;
            }

            check = check with { Images = check.Images + 1, Base = first };
        }

        check = outcome.Fault is null ? check : check with { Difference = Describe(outcome.Fault) };
    }

    private Difference Describe(Fault fault)
    {
        var (place, source) = (output.PlaceOf(fault.At.Output), input.PlaceOf(fault.At.Input));
        var message = fault.Describe?.Invoke(source)
            ?? $"The output has {output.Excerpt(fault.At.Output)} "
                + $"where the input, at {source}, has {input.Excerpt(fault.At.Input)}.";
        return new Difference(place, message, fault.IsCertain);
    }
}
