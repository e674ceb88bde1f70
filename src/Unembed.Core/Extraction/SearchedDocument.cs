using System.Buffers;
using AngleSharp.Dom;
using Unembed.Files;
using Unembed.Images;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Extraction;

/// <summary>A document with its images located, decoded, checked and hashed. Nothing has been stored or rewritten yet.</summary>
internal sealed class SearchedDocument
{
    private const int LongestFragment = 64;

    // A few bytes of input can cost a path of thousands of characters. Past this many in all, findings have only their line.
    private const int PathBudget = 8_000_000;

    private static readonly SearchValues<byte> NotInFragments = SearchValues.Create("<>\"' \t\n\f\r,"u8);

    private readonly ImageFilter filter;
    private readonly Buffers buffers;
    private readonly Dictionary<INode, bool> skipped = new(ReferenceEqualityComparer.Instance);
    private readonly XPaths? paths;
    private readonly int mostListed;
    private long pathLengths;

    /// <param name="bytes">HTML in UTF-8.</param>
    /// <param name="candidates">What a search of the bytes found.</param>
    /// <param name="mayBeUrl">Whether the text could also be a <c>data:</c> URL on its own.</param>
    /// <param name="filter">Says which images to take.</param>
    /// <param name="limits">Bounds on what the document can cost.</param>
    /// <param name="buffers">Holds the images' bytes.</param>
    /// <exception cref="LimitExceededException">The document is past a limit.</exception>
    public SearchedDocument(
        ReadOnlyMemory<byte> bytes, IReadOnlyList<Candidate> candidates, bool mayBeUrl, ImageFilter filter, Limits limits, Buffers buffers)
    {
        (Bytes, this.filter, this.buffers) = (bytes, filter, buffers);
        mostListed = Math.Max(limits.MaxImages, Limits.Default.MaxImages);
        Lines = new LineIndex(bytes);
        Candidates = candidates;
        if (Candidates.Count == 0)
        {
            return;
        }

        if (mayBeUrl && Candidates[0].IsImage && BareUrl.In(bytes) is { } url)
        {
            Take(url);
            return;
        }

        var (tree, occurrences) = Locator.Locate(bytes, Candidates, limits, buffers);
        paths = new XPaths(tree);
        foreach (var occurrence in occurrences)
        {
            Take(occurrence);
            limits.CheckImages(Images.Count);
        }
    }

    public ReadOnlyMemory<byte> Bytes { get; }

    public LineIndex Lines { get; }

    public IReadOnlyList<Candidate> Candidates { get; }

    /// <summary>The images to extract, in source order.</summary>
    public List<EmbeddedImage> Images { get; } = [];

    /// <summary>Why each of the others stays.</summary>
    public List<Finding> Left { get; } = [];

    private static bool IsMislabelled(string label, ImageType type) =>
        label is not ("" or "image" or "image/" or "image/*" or "base64")
        && !label.StartsWith("charset=", StringComparison.Ordinal)
        && !label.EndsWith("octet-stream", StringComparison.Ordinal)
        && ImageType.Find(label) != type;

    private void Take(Occurrence occurrence)
    {
        if ((occurrence is Reference reference ? Decode(reference) : ((Mention)occurrence).Remark) is { } refusal
            && Left.Count <= mostListed)
        {
            Left.Add(Place(Left.Count < mostListed ? refusal : Remark.NotListed, occurrence));
        }
    }

    /// <returns>Why the reference stays; <see langword="null"/> if its image was taken, or if it was never meant to be an image.</returns>
    private Remark? Decode(Reference reference)
    {
        var url = reference.Url;
        var isMeantAsImage = url.ClaimsImage || reference.IsForImages;
        if (url.AfterComma is not { } afterComma)
        {
            return isMeantAsImage ? Remark.InvalidUrl : null;
        }

        var reading = Reading.Of(afterComma, url.IsBase64, buffers, out var fragment);
        if (!isMeantAsImage && !reading.IsWhole)
        {
            return null;
        }

        var refusal = IsSkipped(reference.Element)
            ? Remark.Skipped
            : filter.Refusal(reading) ?? FaultAround(reference, reading, fragment.Span);
        if (refusal is not null)
        {
            return refusal == Remark.InvalidBase64 && !url.IsBase64 ? Remark.InvalidUrl : refusal;
        }

        var image = reading.Image!.Value;
        ReadOnlySpan<Remark?> remarks =
        [
            url.LostScheme ? Remark.SchemeRepaired : null,
            reading.IsRepaired ? Remark.PlusRepaired : null,
            IsMislabelled(url.Label, image.Type) ? Remark.Mislabelled(image.Type) : null,
        ];
        Finding[] findings = [];
        foreach (var remark in remarks)
        {
            findings = remark is null ? findings : [.. findings, Place(remark, reference)];
        }

        Images.Add(new EmbeddedImage(reference, FileRecord.Of(reading.Content.Span, image), reading.Content, findings));
        return null;
    }

    /// <summary>A reason to leave a sound image that lies in the rest of its URL.</summary>
    private static Remark? FaultAround(Reference reference, Reading reading, ReadOnlySpan<byte> fragment)
    {
        if (!fragment.IsEmpty && reading.Image?.Type == ImageType.Svg)
        {
            return Remark.SvgWithFragment;
        }

        // A fragment goes with the URL. One like this is rather text that a missing quote let in.
        var wouldLoseText = fragment.Length > LongestFragment || fragment.ContainsAny(NotInFragments);
        return wouldLoseText || (reference.HasStraySpace && !reading.IsRepaired) ? Remark.InvalidUrl : null;
    }

    private bool IsSkipped(INode? node)
    {
        if (filter.Skip is null || node is null || paths is null)
        {
            return false;
        }

        if (!skipped.TryGetValue(node, out var isSkipped))
        {
            isSkipped = (node is IElement element && filter.Skip.Match(element, null)) || IsSkipped(paths.ParentOf(node));
            skipped[node] = isSkipped;
        }

        return isSkipped;
    }

    private Finding Place(Remark remark, Occurrence occurrence)
    {
        var path = pathLengths < PathBudget ? paths?.Of(occurrence.Element) : null;
        pathLengths += path?.Length ?? 0;
        return remark.At(path, Lines.LineAt(occurrence.Start));
    }
}
