namespace Unembed.Verification.Dumps;

/// <summary>Where the rows of an <c>INSERT</c> or a <c>COPY</c> go.</summary>
/// <param name="Table">The table.</param>
/// <param name="Names">The columns that the statement names, if any.</param>
internal sealed record DumpTarget(TableId Table, string[] Names);

/// <summary>A row as it is written in one dump. It is valid until more of that dump is read.</summary>
internal sealed record WrittenRow(ReadOnlyMemory<byte> Text, List<Range> Cells, DumpSession Session, bool IsCopy)
{
    public ReadOnlySpan<byte> this[int index] => Text.Span[Cells[index]];

    public Literal? ValueAt(int index) =>
        IsCopy ? Literal.InCopy(this[index]) : Literal.InRow(Text[Cells[index]], Session);
}

/// <summary>A row that the content has in another form than the source.</summary>
/// <param name="Target">Where it goes.</param>
/// <param name="Offset">Where it is in the source.</param>
/// <param name="Source">The row before.</param>
/// <param name="Content">The row after, with as many cells.</param>
internal sealed record ChangedRow(DumpTarget Target, long Offset, WrittenRow Source, WrittenRow Content)
{
    public IEnumerable<int> ChangedCells =>
        Enumerable.Range(0, Source.Cells.Count).Where(index => !Source[index].SequenceEqual(Content[index]));
}
