using System.Globalization;
using System.Text;

namespace Unembed;

/// <summary>Replaces a run of a document's bytes. A list of edits is in order, and no two overlap.</summary>
/// <param name="Start">The offset in the original bytes.</param>
/// <param name="Length">How many bytes go; 0 for an insertion.</param>
/// <param name="Replacement">What takes their place, in the document's own encoding.</param>
internal readonly record struct Edit(int Start, int Length, ReadOnlyMemory<byte> Replacement)
{
    public int End => Start + Length;

    /// <summary>How many bytes longer it makes the text.</summary>
    public int Growth => Replacement.Length - Length;

    /// <summary>Puts another number in the place of some digits.</summary>
    public static Edit Count(Range digits, int count) => new(
        digits.Start.Value,
        digits.End.Value - digits.Start.Value,
        Encoding.ASCII.GetBytes(count.ToString(CultureInfo.InvariantCulture)));

    /// <summary>The same edit of a larger text, in which this one begins at an offset.</summary>
    public Edit MovedBy(int offset) => this with { Start = Start + offset };
}
