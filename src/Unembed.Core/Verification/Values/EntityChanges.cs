using System.Text;

namespace Unembed.Verification.Values;

/// <summary>
/// Accounts for <c>data-entity-uuid</c> and <c>data-entity-type</c>, which may change only to name the file in their
/// own tag's <c>src</c>.
/// </summary>
internal sealed class EntityChanges(Texts texts)
{
    private const string Prefix = "data-entity-";
    private const string UuidName = Prefix + "uuid";
    private const string TypeName = Prefix + "type";

    /// <summary>How far before its value, or a difference in it, an attribute's name is looked for.</summary>
    private const int Reach = 512;

    /// <summary>Changes that were met before the <c>src</c> that must explain them.</summary>
    private readonly List<(TagAttribute Attribute, Positions Start)> early = [];
    private readonly Wrappers wrappers = new(texts);
    private Source? source;

    /// <summary>The first change that no <c>src</c> has explained.</summary>
    public Fault? Unexplained => early is [var (attribute, start), ..]
        ? new Fault(
            start, _ => $"{attribute.Name} was changed, and does not name an image extracted from this tag's src.")
        : null;

    /// <summary>Takes note of an extracted image, whose URL starts at a position in the output.</summary>
    public void Extracted(string uuid, int urlStart, Positions after)
    {
        if (LastIndexOf("src", Math.Max(0, urlStart - Reach), urlStart) is not { } name
            || texts.Output.Span[..name].EndsWith((byte)'-')
            || TagAttribute.At(Output(name)) is not { Name: "src" } src
            || src.ValueStart != urlStart)
        {
            return;
        }

        source = new Source(uuid, src.Quote, after + (src.End - after.Output));
        early.RemoveAll(change =>
            Fits(change.Attribute, uuid) && TagAttribute.AreInOneTag(Output(change.Attribute.End), name));
    }

    /// <summary>
    /// Attributes that were added straight after the last <c>src</c>, in its quotes or in double ones.
    /// </summary>
    public Outcome? Added(Positions same, Positions different)
    {
        if (source is not { End: var start } || start.Output < same.Output
            || different.Output - start.Output is < 0 or > Reach)
        {
            return null;
        }

        var before = new TextCursor(texts.Input, start.Input);
        before.ReadWhile(TextCursor.IsSpace);
        var present = TagAttribute.At(before)?.Name;
        foreach (var quote in (ReadOnlySpan<string>)[source.Quote, "\""])
        {
            var after = Output(start.Output);
            _ = present != UuidName && after.Skip($" {UuidName}={quote}{source.Uuid}{quote}");
            _ = present != TypeName && after.Skip($" {TypeName}={quote}file{quote}");
            if (after.Position > different.Output)
            {
                return HarmAt(start, hasNewQuote: quote != source.Quote)
                    ?? new Outcome([new Change(start, start with { Output = after.Position })]);
            }
        }

        return null;
    }

    /// <summary>An attribute whose value was replaced.</summary>
    public Outcome? Replaced(Positions same, Positions different)
    {
        if (LastIndexOf(Prefix, Math.Max(same.Output, different.Output - Reach), different.Output) is not { } name)
        {
            return null;
        }

        var start = different + (name - different.Output);
        if (TagAttribute.At(new TextCursor(texts.Input, start.Input)) is not { } before
            || TagAttribute.At(Output(name)) is not { Name: UuidName or TypeName } after
            || !IsReplacement(before, after)
            || after.End < different.Output)
        {
            return null;
        }

        if (source is null || !Fits(after, source.Uuid) || !TagAttribute.AreInOneTag(Output(source.End.Output), name))
        {
            early.Add((after, start));
        }

        // A tag has two such attributes, so a third cannot be waiting for the same src.
        return early.Count > 2 ? null : new Outcome([new Change(start, new Positions(before.End, after.End))]);
    }

    private static bool IsReplacement(TagAttribute before, TagAttribute after) => after.Name == before.Name
        && (before.Opening.Length == 0
            ? after.Opening == "=" + after.Quote
            : after.Opening == before.Opening && after.Value != before.Value);

    private static bool Fits(TagAttribute attribute, string uuid) =>
        attribute.Value == (attribute.Name == UuidName ? uuid : "file");

    private Fault? HarmAt(Positions at, bool hasNewQuote) =>
        hasNewQuote && wrappers.IsInDoubleQuotes(at)
            ? new Fault(
                at, _ => "The entity attributes end the double quotes that this tag stands in.", IsCertain: true)
        : wrappers.IsInBlock(at.Output)
            ? new Fault(at, _ => "WordPress's editor rejects a block with entity attributes.", IsCertain: true)
        : null;

    private TextCursor Output(int position) => new(texts.Output, position);

    /// <summary>Where a word last starts in the output, in any case, from one position up to another.</summary>
    private int? LastIndexOf(string word, int from, int to)
    {
        var index = Encoding.Latin1.GetString(texts.Output.Span[from..to])
            .LastIndexOf(word, StringComparison.OrdinalIgnoreCase);
        return index < 0 ? null : from + index;
    }

    /// <summary>The last <c>src</c> that was extracted, and where that attribute ends.</summary>
    private sealed record Source(string Uuid, string Quote, Positions End);
}
