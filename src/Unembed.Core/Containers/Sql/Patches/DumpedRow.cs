using Unembed.Rows;
using Unembed.Rows.Scripts;

namespace Unembed.Containers.Sql.Patches;

internal sealed record DumpedCell(int Index, byte[] After);

/// <summary>A row that was rewritten, as it waits for the patch to be written. It keeps every short cell.</summary>
/// <param name="Session">The settings under which the row was written.</param>
/// <param name="Target">Its table.</param>
/// <param name="Line">Where it begins.</param>
/// <param name="Cells">Its values as dumped.</param>
/// <param name="Changes">The cells that were changed.</param>
internal sealed record DumpedRow(
    SqlSession Session, RowTarget Target, long Line, SqlValue[] Cells, DumpedCell[] Changes)
{
    /// <summary>MySQL's keys hold 3,072 bytes, and PostgreSQL's fewer. Hex takes twice that.</summary>
    private const int MaxKeyBytes = 6144;

    public static DumpedRow Of(
        DumpState state, RowCells row, ReadOnlyMemory<byte> text, IReadOnlyList<Edit> edits, long line)
    {
        var values = new SqlValue[row.Cells.Count];
        var changes = new List<DumpedCell>();
        foreach (var (index, cell) in row.Cells.Index())
        {
            var raw = text[cell.Range];
            var own = EditsWithin(cell.Range, edits);
            values[index] = own.Count > 0 || raw.Length <= MaxKeyBytes
                ? new SqlValue(cell.Kind, RowCells.Decode(raw.Span, row.EscapingOf(index)))
                : SqlValue.Unknown;
            if (own.Count > 0)
            {
                changes.Add(new DumpedCell(index, RowCells.Decode(Splice.ToArray(raw, own), row.EscapingOf(index))));
            }
        }

        return new DumpedRow(state.Session, state.Target!, line, values, [.. changes]);
    }

    public static DumpedRow Read(BinaryReader reader) => new(
        SqlSession.Read(reader),
        RowTarget.Read(reader),
        reader.ReadInt64(),
        reader.ReadAll(() => new SqlValue((CellKind)reader.ReadByte(), reader.ReadBlock())),
        reader.ReadAll(() => new DumpedCell(reader.ReadInt32(), reader.ReadBlock())));

    /// <summary>The size of the largest value that an undo would have to send to MySQL.</summary>
    public long LargestValue() => Changes
        .Select(change => Cells[change.Index])
        .Select(old => MySqlCharsets.MostBytesInUtf8(old.Bytes, old.Kind == CellKind.Text ? Session.Charset : "binary"))
        .DefaultIfEmpty()
        .Max();

    public void Write(BinaryWriter writer)
    {
        Session.Write(writer);
        Target.Write(writer);
        writer.Write(Line);
        writer.WriteAll(Cells, cell =>
        {
            writer.Write((byte)cell.Kind);
            writer.WriteBlock(cell.Bytes);
        });
        writer.WriteAll(Changes, change =>
        {
            writer.Write(change.Index);
            writer.WriteBlock(change.After);
        });
    }

    private static List<Edit> EditsWithin(Range cell, IReadOnlyList<Edit> edits)
    {
        var start = cell.Start.Value;
        var end = cell.End.Value;
        return
        [
            .. edits
                .Where(edit => edit.Start >= start && edit.End <= end && start < end)
                .Select(edit => edit.MovedBy(-start)),
        ];
    }
}
