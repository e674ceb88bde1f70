using System.Buffers;
using AngleSharp.Css.Dom;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using Unembed.Files;
using Unembed.Markup;
using Unembed.Media;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Decodes, checks and hashes the references of one text.</summary>
internal sealed class ReferenceDecoder(
    ReadOnlyMemory<byte> text, FileFilter filter, Lazy<Elements>? elements, Buffers buffers)
{
    private const int LongestFragment = 64;

    private static readonly SearchValues<byte> NotInFragments = SearchValues.Create("<>\"' \t\n\f\r,"u8);

    private readonly Dictionary<INode, bool> skipped = new(ReferenceEqualityComparer.Instance);

    /// <returns>
    /// The file, and what its URL replaces; <see langword="null"/> where the reference stays, with a finding.
    /// </returns>
    public (EmbeddedFile File, Reference Replaced)? Decode(Reference reference, FindingList findings)
    {
        var url = reference.Url;
        var isMeantAsImage = url.ClaimsImage || reference.IsForImages;
        if (url.AfterComma is not { } afterComma)
        {
            return Leave(isMeantAsImage ? Reason.InvalidUrl : null);
        }

        if (CodeIn(reference) is { } code)
        {
            return Leave(HasBase64(url) ? code : null);
        }

        var payload = DecodedPayload.Of(afterComma, url.IsBase64, buffers, out var fragment);
        if (!isMeantAsImage && !payload.IsWhole && !HasBase64(url))
        {
            return null;
        }

        if (Refusal(reference, payload, fragment.Span, isMeantAsImage) is { } refusal)
        {
            return Leave(refusal == Reason.InvalidBase64 && !url.IsBase64 ? Reason.InvalidUrl : refusal);
        }

        var file = payload.File!.Value;
        Reason?[] remarks =
        [
            url.LostScheme ? Reason.SchemeRepaired : null,
            payload.IsRepaired ? Reason.PlusRepaired : null,
            MediaLabels.Contradicts(url.Label, file.Type) ? Reason.Mislabelled(file.Type) : null,
        ];
        Finding[] notes = [.. remarks.OfType<Reason>().Select(reason => findings.Place(reason, reference))];
        var download = file.Type.IsImage ? null : elements?.Value.Of(reference)?.GetAttribute("download");
        var record = FileRecord.Of(payload.Content.Span, file, download);

        // An attachment keeps its fragment, which picks a page or a time, and is no image to Drupal.
        var replaced = file.Type.IsImage
            ? reference
            : reference with { End = fragment.IsEmpty ? reference.End : StartOfFragment(reference), Entity = null };
        return (new EmbeddedFile(record, payload.Content, notes), replaced);

        (EmbeddedFile, Reference)? Leave(Reason? reason)
        {
            if (reason is not null)
            {
                // An SVG that is written out can embed base64 of its own.
                var body = url.AfterComma.GetValueOrDefault();
                var bytes = url.IsBase64 ? body.Length : PayloadCensus.Of(body.Span);
                findings.Leave(reason, reference, url.IsBase64 || bytes > 0 ? bytes : null);
            }

            return null;
        }
    }

    /// <summary>Whether the skip selector matches its element or one around that.</summary>
    public bool IsSkipped(Occurrence occurrence) =>
        filter.Skip is { } selector
        && elements?.Value is { } parsed
        && IsSkipped(parsed.Of(occurrence), selector, parsed.Paths);

    private bool IsSkipped(INode? node, ISelector selector, XPaths paths)
    {
        if (node is null)
        {
            return false;
        }

        if (!skipped.TryGetValue(node, out var isSkipped))
        {
            isSkipped = (node is IElement element && selector.Match(element, null))
                || IsSkipped(paths.ParentOf(node), selector, paths);
            skipped[node] = isSkipped;
        }

        return isSkipped;
    }

    private static bool HasBase64(DataUrl url) => url is { IsBase64: true, AfterComma.IsEmpty: false };

    private static Reason? CodeIn(Reference reference) => reference.Element switch
    {
        { LocalName: "script" } => Reason.Script,
        IHtmlLinkElement link when link.Relation?.Contains("stylesheet", StringComparison.OrdinalIgnoreCase) == true =>
            Reason.StyleSheet,
        _ => reference.IsForImages ? null : MediaLabels.CodeIn(reference.Url.Label),
    };

    private Reason? Refusal(
        Reference reference, DecodedPayload payload, ReadOnlySpan<byte> fragment, bool isMeantAsImage)
    {
        var skip = IsSkipped(reference) ? Reason.Skipped : null;
        if (skip is not null && isMeantAsImage)
        {
            return skip;
        }

        var refusal = filter.Refusal(payload, isMeantAsImage);
        var wouldAnOptionHelp = refusal is null || refusal.Kind is not null;
        return (wouldAnOptionHelp ? FaultAround(reference, payload, fragment) : null) ?? refusal ?? skip;
    }

    /// <summary>A reason to leave a sound file that lies in the rest of its URL.</summary>
    private Reason? FaultAround(Reference reference, DecodedPayload payload, ReadOnlySpan<byte> fragment)
    {
        var type = payload.File!.Value.Type;
        if (!fragment.IsEmpty && type == FileType.Svg)
        {
            return Reason.SvgWithFragment;
        }

        if (!fragment.IsEmpty && !type.IsImage && !HasPlainFragment(reference, fragment))
        {
            return Reason.EscapedFragment;
        }

        // An image's fragment goes with the URL. One like this is rather text that a missing quote let in.
        var wouldLoseText = type.IsImage && (fragment.Length > LongestFragment || fragment.ContainsAny(NotInFragments));
        return wouldLoseText || (reference.HasStraySpace && !payload.IsRepaired) ? Reason.InvalidUrl : null;
    }

    /// <summary>Whether the fragment has one number sign, and that is written as itself.</summary>
    private bool HasPlainFragment(Reference reference, ReadOnlySpan<byte> fragment)
    {
        var start = StartOfFragment(reference);
        return fragment.Count((byte)'#') == 1 && start < reference.End && text.Span[start - 1] != '\\';
    }

    /// <summary>The first number sign that is no part of a character reference; else the URL's end.</summary>
    private int StartOfFragment(Reference reference)
    {
        var url = text.Span[..reference.End];
        var position = reference.Start;
        while (position < url.Length && (url[position] != '#' || url[position - 1] == '&'))
        {
            position++;
        }

        return position;
    }
}
