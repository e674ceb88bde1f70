namespace Unembed.Containers.Sql.Patches;

/// <summary>A cell's value, without its spelling.</summary>
/// <param name="Kind">How the dump gave it.</param>
/// <param name="Bytes">Text in the dump's character set, or the bytes that hex stands for.</param>
internal sealed record SqlValue(CellKind Kind, byte[] Bytes)
{
    /// <summary>An expression, or a value too long to be part of a key.</summary>
    public static SqlValue Unknown { get; } = new(CellKind.Expression, []);
}

/// <summary>
/// A row that was rewritten. Its table's key may come later in the dump, so it keeps every short cell.
/// </summary>
/// <param name="Session">The settings under which the row was written.</param>
/// <param name="Target">Its table.</param>
/// <param name="Line">Where it begins.</param>
/// <param name="Cells">Its values as dumped.</param>
/// <param name="Changes">The cells that were changed.</param>
internal sealed record RowChange(
    SqlSession Session, RowTarget Target, long Line, SqlValue[] Cells, CellChange[] Changes)
{
    public static RowChange Read(BinaryReader reader) => new(
        SqlSession.Read(reader),
        RowTarget.Read(reader),
        reader.ReadInt64(),
        reader.ReadAll(() => new SqlValue((CellKind)reader.ReadByte(), reader.ReadBlock())),
        reader.ReadAll(() => new CellChange(reader.ReadInt32(), reader.ReadBlock())));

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
}

internal sealed record CellChange(int Index, byte[] After);
