using System.Buffers;
using AngleSharp.Dom;
using Unembed.Files;
using Unembed.Markup;
using Unembed.Media;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Decodes, checks and hashes the references of one text.</summary>
internal sealed class ReferenceDecoder(FileFilter filter, XPaths? paths, Buffers buffers)
{
    private const int LongestFragment = 64;

    private static readonly SearchValues<byte> NotInFragments = SearchValues.Create("<>\"' \t\n\f\r,"u8);

    private readonly Dictionary<INode, bool> skipped = new(ReferenceEqualityComparer.Instance);

    /// <returns><see langword="null"/> where the reference stays. The findings then say why.</returns>
    public EmbeddedImage? Decode(Reference reference, FindingList findings)
    {
        var url = reference.Url;
        var isMeantAsImage = url.ClaimsImage || reference.IsForImages;
        if (url.AfterComma is not { } afterComma)
        {
            return Leave(isMeantAsImage ? Reason.InvalidUrl : null);
        }

        var reading = DecodedPayload.Of(afterComma, url.IsBase64, buffers, out var fragment);
        if (!isMeantAsImage && !reading.IsWhole)
        {
            return Leave(url.IsBase64 && !afterComma.IsEmpty ? Reason.OtherType : null);
        }

        var refusal = IsSkipped(reference.Element)
            ? Reason.Skipped
            : filter.Refusal(reading) ?? FaultAround(reference, reading, fragment.Span);
        if (refusal is not null)
        {
            return Leave(refusal == Reason.InvalidBase64 && !url.IsBase64 ? Reason.InvalidUrl : refusal);
        }

        var image = reading.File!.Value;
        Reason?[] remarks =
        [
            url.LostScheme ? Reason.SchemeRepaired : null,
            reading.IsRepaired ? Reason.PlusRepaired : null,
            IsMislabelled(url.Label, image.Type) ? Reason.Mislabelled(image.Type) : null,
        ];
        Finding[] notes = [.. remarks.OfType<Reason>().Select(reason => findings.Place(reason, reference))];
        return new EmbeddedImage(FileRecord.Of(reading.Content.Span, image), reading.Content, notes);

        EmbeddedImage? Leave(Reason? reason)
        {
            if (reason is not null)
            {
                findings.Leave(reason, reference, url.IsBase64 ? url.AfterComma?.Length : null);
            }

            return null;
        }
    }

    /// <summary>Whether the skip selector matches the node or one around it.</summary>
    public bool IsSkipped(INode? node)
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

    private static bool IsMislabelled(string label, FileType type) =>
        label is not ("" or "image" or "image/" or "image/*" or "base64")
        && !label.StartsWith("charset=", StringComparison.Ordinal)
        && !label.EndsWith("octet-stream", StringComparison.Ordinal)
        && FileType.Find(label) != type;

    /// <summary>A reason to leave a sound image that lies in the rest of its URL.</summary>
    private static Reason? FaultAround(Reference reference, DecodedPayload reading, ReadOnlySpan<byte> fragment)
    {
        if (!fragment.IsEmpty && reading.File?.Type == FileType.Svg)
        {
            return Reason.SvgWithFragment;
        }

        // A fragment goes with the URL. One like this is rather text that a missing quote let in.
        var wouldLoseText = fragment.Length > LongestFragment || fragment.ContainsAny(NotInFragments);
        return wouldLoseText || (reference.HasStraySpace && !reading.IsRepaired) ? Reason.InvalidUrl : null;
    }
}
