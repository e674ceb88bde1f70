using AngleSharp.Dom;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Markup;

/// <summary>
/// Collects the occurrences of a text in source order. A candidate that nothing claims becomes a leftover.
/// </summary>
internal sealed class OccurrenceList(ReadOnlyMemory<byte> text, IReadOnlyList<Candidate> candidates, Buffers buffers)
{
    /// <summary>A payload that starts with the escapes of an unknown wrapper looks empty, but for its length.</summary>
    private const int FewestHiddenBytes = 16;

    private int next;

    public ReadOnlyMemory<byte> Text => text;

    public IReadOnlyList<Candidate> Candidates => candidates;

    public List<Occurrence> Found { get; } = [];

    /// <summary>The element that holds what is added.</summary>
    public IElement? Element { get; set; }

    /// <summary>An empty list for the same text.</summary>
    public OccurrenceList Anew() => new(text, candidates, buffers);

    public bool HasCandidateBefore(int offset) => next < candidates.Count && candidates[next].Start < offset;

    /// <summary>Adds the references among the URLs of a piece of the text.</summary>
    /// <param name="start">Where the piece begins.</param>
    /// <param name="end">Where it ends.</param>
    /// <param name="escaping">How it is spelled.</param>
    /// <param name="urlsIn">Finds the URLs in it, once it is decoded.</param>
    /// <param name="entity">The entity attributes that go with them.</param>
    public void AddUrls(
        int start,
        int end,
        Escaping escaping,
        Func<ReadOnlySpan<byte>, List<UrlRange>> urlsIn,
        EntityAttributes? entity = null)
    {
        var piece = DecodedText.Of(text[start..end], MayHaveEscapes(start, end) ? escaping : Escaping.None, buffers);
        foreach (var range in urlsIn(piece.Bytes.Span))
        {
            var urlStart = start + piece.SourceOffset(range.Start);
            var urlEnd = range.End == piece.Bytes.Length ? end : start + piece.SourceOffset(range.End);
            LeaveBefore(urlStart);
            if (HasCandidateBefore(urlEnd))
            {
                var url = DecodedText.Of(piece.Bytes[range.Start..range.End], range.Escaping ?? Escaping.None, buffers);
                AddUrl(url.Bytes, range with { Start = urlStart, End = urlEnd }, entity);
            }
        }
    }

    /// <summary>Adds the references among the URLs of the whole text, and leaves the rest.</summary>
    public void AddUrls(Func<ReadOnlySpan<byte>, List<UrlRange>> urlsIn)
    {
        AddUrls(0, text.Length, Escaping.None, urlsIn);
        LeaveBefore(int.MaxValue);
    }

    /// <summary>Adds a piece that may be of a layer, if it has a candidate.</summary>
    public void AddNested(NestedValue value)
    {
        LeaveBefore(value.Start);
        Claim(value, value.End);
    }

    /// <summary>Leaves the unclaimed candidates before an offset.</summary>
    public void LeaveBefore(int offset, Reason? reason = null, bool isInText = false)
    {
        for (; HasCandidateBefore(offset); next++)
        {
            var candidate = candidates[next];
            var bytes = candidate.BytesIn(text.Span);
            if (candidate.HoldsData || bytes >= FewestHiddenBytes || (candidate.IsImage && reason is not null))
            {
                var leftover = new Leftover(candidate.Start, Element, reason ?? Reason.NotAReference, bytes);
                Found.Add(leftover with { IsInText = isInText });
            }
        }
    }

    private void AddUrl(ReadOnlyMemory<byte> url, UrlRange range, EntityAttributes? entity)
    {
        if (DataUrl.Parse(url) is { } dataUrl)
        {
            var reference = new Reference(range.Start, range.End, Element, dataUrl)
            {
                IsForImages = range.IsForImages,
                HasStraySpace = range.HasStraySpace,
                Entity = entity,
            };
            Claim(reference, range.End);
        }
        else if ((range.IsForImages || range.Escaping is CssEscaping) && LostPictures.Includes(url.Span))
        {
            Claim(new Leftover(range.Start, Element, Reason.NoBytes), range.End);
        }
    }

    private void Claim(Occurrence occurrence, int end)
    {
        Found.Add(occurrence);
        while (HasCandidateBefore(end))
        {
            next++;
        }
    }

    /// <summary>Spares a second search of the payload for character references.</summary>
    private bool MayHaveEscapes(int start, int end) =>
        next == candidates.Count
        || candidates[next].Payload is not { HasEscapes: false } payload
        || payload.Start < start
        || payload.End > end
        || text.Span[start..payload.Start].Contains((byte)'&')
        || text.Span[payload.End..end].Contains((byte)'&');
}
