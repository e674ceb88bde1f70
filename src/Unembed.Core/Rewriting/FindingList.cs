using Unembed.Markup;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>Gives the findings of one text their lines and paths, and bounds what they can cost.</summary>
internal sealed class FindingList(ReadOnlyMemory<byte> text, Lazy<Elements>? elements, Limits limits)
{
    /// <summary>
    /// A few bytes can cost a path of thousands of characters. Past this many, findings have only a line.
    /// </summary>
    private const int PathBudget = 8_000_000;

    private readonly LineIndex lines = new(text);
    private readonly int mostListed = Math.Max(limits.MaxImages, Limits.Default.MaxImages);
    private long pathLengths;

    /// <summary>Why each occurrence stays. The last sums up those that are too many to list.</summary>
    public List<Finding> Left { get; } = [];

    /// <summary>Where in the text each of those that are listed begins.</summary>
    public List<int> Starts { get; } = [];

    public void Leave(Reason reason, Occurrence occurrence, long? bytes) =>
        Leave(reason.At(path: null, line: 0) with { Bytes = bytes }, occurrence);

    public void Leave(Finding finding, Occurrence occurrence)
    {
        if (Left.Count < mostListed)
        {
            Left.Add(Place(finding, occurrence));
            Starts.Add(occurrence.Start);
        }
        else if (Left.Count == mostListed)
        {
            Left.Add(Place(Reason.NotListed, occurrence) with { Bytes = finding.Bytes });
        }
        else if (finding.Bytes is { } bytes)
        {
            Left[^1] = Left[^1] with { Bytes = (Left[^1].Bytes ?? 0) + bytes };
        }
    }

    public Finding Place(Reason reason, Occurrence occurrence) => Place(reason.At(path: null, line: 0), occurrence);

    public Finding Place(Finding finding, Occurrence occurrence)
    {
        var path = pathLengths < PathBudget ? elements?.Value.PathOf(occurrence) : null;
        pathLengths += path?.Length ?? 0;
        return finding with { Path = path, Line = lines.LineAt(occurrence.Start) };
    }
}
