namespace Unembed;

/// <summary>Applies a list of edits.</summary>
internal static class Splice
{
    /// <summary>The output in order: runs of the input, and the replacements between them.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Pieces(ReadOnlyMemory<byte> input, IReadOnlyList<Edit> edits)
    {
        var position = 0;
        foreach (var edit in edits)
        {
            yield return input[position..edit.Start];
            yield return edit.Replacement;
            position = edit.End;
        }

        yield return input[position..];
    }

    public static byte[] ToArray(ReadOnlyMemory<byte> input, IReadOnlyList<Edit> edits)
    {
        var output = GC.AllocateUninitializedArray<byte>(input.Length + edits.Sum(edit => edit.Growth));
        var rest = output.AsMemory();
        foreach (var piece in Pieces(input, edits))
        {
            piece.CopyTo(rest);
            rest = rest[piece.Length..];
        }

        return output;
    }
}
