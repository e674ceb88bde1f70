using System.Buffers;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Values;

/// <summary>
/// Reads markup and its output side by side. Wherever they differ, an extracted file has to account for it.
/// </summary>
/// <remarks>It parses no HTML, CSS or Markdown. Whatever it does not understand is a difference.</remarks>
internal sealed class MarkupComparison(Texts texts, ValueComparison values)
{
    /// <summary>
    /// How much of a URL's start can be the same in both, as <c>images/</c> and <c>image/png;base64,</c> are.
    /// </summary>
    private const int LongestSharedStart = 128;

    private static readonly SearchValues<char> InUrls =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~:/%@+!$?=");

    private readonly EntityChanges entities = new(texts);
    private int endOfJson;

    public Outcome Run()
    {
        var changes = new List<Change>();
        for (var same = new Positions(0, 0); ; same = changes[^1].End)
        {
            var different = texts.SkipSame(same);
            if (different == texts.End)
            {
                return entities.Unexplained ?? new Outcome(changes);
            }

            var next = InEmbeddedValue(same, different)
                ?? BrokenJson(same, different)
                ?? entities.Added(same, different)
                ?? Extracted(same, different)
                ?? entities.Replaced(same, different)
                ?? entities.Unexplained
                ?? new Fault(different);
            if (next.Fault is not null)
            {
                return next;
            }

            changes.AddRange(next.Changes);
        }
    }

    private static bool IsInUrl(int character) => character is > 0 and < 0x80 && InUrls.Contains((char)character);

    /// <summary>
    /// Compares the whole of the value that a difference is in, if it is in a block comment's or an attribute's.
    /// </summary>
    private Outcome? InEmbeddedValue(Positions same, Positions different)
    {
        if (EmbeddedValue.Around(texts.Input, same.Input, different.Input) is not { } value)
        {
            return null;
        }

        var start = different + (value.Start - different.Input);
        var (before, after) =
            (value.PartIn(texts.Input.Span, start.Input), value.PartIn(texts.Output.Span, start.Output));
        var outcome = values.Compare(texts, before, after);

        // The empty change moves the comparison past the value, whose own bytes are checked here.
        var end = new Positions(before.End, after.End);
        var inner = new Texts(texts.Input[before.Start..before.End], texts.Output[after.Start..after.End]);
        var fault = outcome.Moved(at => new(at.Input - start.Input, at.Output - start.Output)).IfAllOf(inner).Fault;
        return fault is null
            ? new Outcome([.. outcome.Changes, new Change(end, end)])
            : fault with { At = new(start.Input + fault.At.Input, start.Output + fault.At.Output) };
    }

    /// <summary>
    /// JSON that merely stands in the text accounts for no difference, since its reader is unknown. But it must not
    /// break.
    /// </summary>
    private Outcome? BrokenJson(Positions same, Positions different)
    {
        if (LooseJson.Around(texts.Input.Span, Math.Max(same.Input, endOfJson), different.Input) is not { } before)
        {
            return null;
        }

        endOfJson = before.End;
        var start = different + (before.Start - different.Input);
        if (!LooseJson.TryRead(texts.Output.Span[start.Output..], out var length))
        {
            return Fault.Broken("JSON", start);
        }

        var outcome = values.Compare(
            texts, before with { Kind = PartKind.LooseJson }, new Part(start.Output, start.Output + length));
        return outcome.Fault is { IsCertain: true } ? outcome : null;
    }

    private Outcome? Extracted(Positions same, Positions different)
    {
        var shared = 0;
        while (shared < Math.Min(LongestSharedStart, different.Output - same.Output)
            && IsInUrl(texts.Output.Span[different.Output - shared - 1]))
        {
            shared++;
        }

        for (var start = different + -shared; start.Output <= different.Output; start += 1)
        {
            var url = new TextCursor(texts.Output, start.Output);
            if (!IsInsideEscape(start.Output)
                && StoredFiles.Split(url.ReadWhile(IsInUrl)) is { } file
                && url.Position > different.Output
                && InlineImage.At(new TextCursor(texts.Input, start.Input), values.Encoding) is { } image)
            {
                return Match(image, file.BaseUrl, file.Name, start, url);
            }
        }

        return null;
    }

    private Outcome Match(InlineImage image, string baseUrl, string name, Positions start, TextCursor afterUrl)
    {
        using var file = values.Files.TryOpen(name);
        if (file is null)
        {
            return new Fault(start, _ => $"The file {name} is missing.");
        }

        if (image.Match(file, afterUrl) is not { } end)
        {
            return new Fault(start, place => $"The file {name} does not hold the image that the input has at {place}.");
        }

        var after = new Positions(end, afterUrl.Position);
        entities.Extracted(Path.GetFileNameWithoutExtension(name), start.Output, after);
        return new Outcome([new Change(start, after, baseUrl)]);
    }

    /// <summary>Whether a position is that of the <c>n</c> in <c>\n</c>, or of a digit in <c>\u0022</c>.</summary>
    private bool IsInsideEscape(int position)
    {
        var before = texts.Output.Span[Math.Max(0, position - 5)..position];
        var escape = before.IndexOf(@"\u"u8);
        return before.EndsWith((byte)'\\') || (escape >= 0 && SqlSyntax.IsHex(before[(escape + 2)..]));
    }
}
