using Unembed.Layers.Json;
using Unembed.Layers.Php;
using Unembed.Payloads;
using Unembed.Rewriting.Guards;

namespace Unembed.Rewriting;

/// <summary>Tells a page from a stored value, for input that is taken for HTML only because nothing names it.</summary>
internal static class UnnamedInput
{
    /// <summary>Whether an edit of it as a page would break its lengths, its escapes or its signature.</summary>
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static bool IsValue(ReadOnlyMemory<byte> text, Limits limits)
    {
        var isJson = JsonLayer.Instance.TryOpen(text.Span, ValueFilter.MayEmbed) is { Parts.Count: > 0 };
        if (isJson || IsSerialized(text.Span))
        {
            return true;
        }

        List<Edit> removals = [];
        foreach (var candidate in Candidates.In(text.Span, limits))
        {
            var payload = candidate.Payload;
            if (candidate.HoldsData && (removals.Count == 0 || payload.Start >= removals[^1].End))
            {
                removals.Add(new Edit(payload.Start, payload.WordEnd - payload.Start, default));
            }
        }

        return removals.Count > 0 && ValueGuard.Within(new EditedValue(text, removals)) is not null;
    }

    /// <summary>A page that quotes a serialization has tags or pictures outside its strings.</summary>
    private static bool IsSerialized(ReadOnlySpan<byte> text)
    {
        if (PhpLayer.Instance.TryOpen(text, ValueFilter.MayEmbedOrMarkUp) is not { } contents)
        {
            return PhpLayer.IsBroken(text);
        }

        return contents.Parts.Count > 0 && contents.Parts.All(part => part.Count is not null);
    }
}
