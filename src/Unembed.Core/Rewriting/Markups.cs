using Unembed.Layers;
using Unembed.Markup;
using Unembed.Markup.Html;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Chooses the markup languages that say what a text's candidates are.</summary>
internal static class Markups
{
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Located Locate(
        ReadOnlyMemory<byte> text, IReadOnlyList<Candidate> candidates, ValueKind kind, Limits limits, Buffers buffers)
    {
        if (kind != ValueKind.HtmlDocument && candidates[0].HoldsData && BareUrl.In(text) is { } url)
        {
            return new Located([url]);
        }

        return HtmlLocator.Locate(new OccurrenceList(text, candidates, buffers), limits);
    }
}
