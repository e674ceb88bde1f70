using System.Text.RegularExpressions;
using Unembed.Fields;
using Unembed.Markup;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Applies the policy to a text that has its images' URLs put in.</summary>
internal static partial class PolicyPass
{
    /// <summary>Gives one edit for the whole text, and only the images that it still refers to.</summary>
    /// <exception cref="LimitExceededException">The text is past a limit.</exception>
    public static Extraction Run(
        Utf8View view, IReadOnlyList<Candidate> candidates, Extraction extraction, Field field, Walk walk)
    {
        var options = walk.Rules.Options;
        List<Finding> findings = [.. extraction.Findings];
        var (html, images, carried) = Filter(view.Bytes, candidates, extraction);
        MarkRemoved(findings, extraction.Starts, candidates, carried.Fates);

        // A policy can make a reference of what was none, as by renaming an element to img, and a second run must find
        // nothing to do. But it can also remove the class that a skip selector asks for, and those images have to stay.
        if (walk.Rules.Images.Skip is null
            && extraction.Findings.Any(finding => finding.Code == Reason.NotAReference.Code))
        {
            var left = Candidates.In(html.Span, options.Limits);
            var second = MarkupPass.Extract(html, left, field, walk);
            if (second.Images.Count > 0)
            {
                (html, var more, _) = Filter(html, left, second);
                images.AddRange(more);
            }
        }

        return new Extraction(view.ReplaceWith(html), images, findings);

        (ReadOnlyMemory<byte>, List<EmbeddedFile>, PayloadTokens) Filter(
            ReadOnlyMemory<byte> text, IReadOnlyList<Candidate> payloads, Extraction found)
        {
            var (tokens, lines) = (new PayloadTokens(), new LineIndex(text));
            var skeleton = new Skeleton(text.Span, WithMasks(found.Edits, text, payloads, tokens), options.Limits);
            var kept = options.Policy!.Apply(
                skeleton.Text, options.Limits, findings, index => lines.LineAt(skeleton.OffsetOf(index)));
            return (tokens.Restore(view.Encode(kept)), StillNamedIn(kept, found.Images), tokens);
        }
    }

    /// <summary>
    /// What stayed and was then removed no longer remains. A payload too short for a token is taken as kept.
    /// </summary>
    private static void MarkRemoved(
        List<Finding> findings,
        IReadOnlyList<int> starts,
        IReadOnlyList<Candidate> candidates,
        List<(int Start, bool IsRestored)> tokens)
    {
        var (candidate, token) = (0, 0);
        foreach (var (index, start) in starts.Index())
        {
            while (candidate < candidates.Count - 1 && candidates[candidate].Start < start)
            {
                candidate++;
            }

            while (token < tokens.Count && tokens[token].Start < start)
            {
                token++;
            }

            var hasToken = token < tokens.Count && tokens[token].Start < candidates[candidate].Payload.End;
            if (hasToken && !tokens[token].IsRestored && findings[index] is { Bytes: not null } finding)
            {
                findings[index] =
                    finding with { Message = $"{finding.Message} But the policy removed it.", Bytes = null };
            }
        }
    }

    /// <summary>Adds a token for each payload that no edit replaces.</summary>
    private static List<Edit> WithMasks(
        IReadOnlyList<Edit> edits, ReadOnlyMemory<byte> text, IReadOnlyList<Candidate> candidates, PayloadTokens tokens)
    {
        List<Edit> masks = [];
        var next = 0;
        foreach (var candidate in candidates)
        {
            while (next < edits.Count && edits[next].End <= candidate.Start)
            {
                next++;
            }

            if (next == edits.Count || edits[next].Start >= candidate.Payload.End)
            {
                Masks.AddForPolicy(text.Span, candidate.Payload, masks);
            }
        }

        var masked =
            masks.Select(mask => mask with { Replacement = tokens.For(text[mask.Start..mask.End], mask.Start) });
        return [.. edits.Concat(masked).OrderBy(edit => edit.Start)];
    }

    /// <summary>
    /// As many uses of each file as there are URLs left. A UUID alone counts too: Drupal finds the file by it.
    /// </summary>
    private static List<EmbeddedFile> StillNamedIn(ReadOnlySpan<char> html, IReadOnlyList<EmbeddedFile> images)
    {
        Dictionary<Guid, int> urls = [];
        foreach (var match in FileUuid().EnumerateMatches(images.Count == 0 ? [] : html))
        {
            var uuid = Guid.Parse(html.Slice(match.Index, match.Length));
            urls[uuid] = urls.GetValueOrDefault(uuid) + (html[(match.Index + match.Length)..].StartsWith('.') ? 1 : 0);
        }

        Dictionary<Guid, int> uses = [];
        return [.. images.Where(image =>
            urls.TryGetValue(image.Record.Uuid, out var count)
            && (uses[image.Record.Uuid] = uses.GetValueOrDefault(image.Record.Uuid) + 1) <= Math.Max(count, 1))];
    }

    [GeneratedRegex("[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}")]
    private static partial Regex FileUuid();
}
