namespace Unembed.Rows;

internal enum CellKind
{
    /// <summary>NULL, or anything that only the database can work out.</summary>
    Expression,
    Number,
    Text,
    Hex,
}

/// <summary>A cell's value, without its spelling.</summary>
/// <param name="Kind">How the database gave it.</param>
/// <param name="Bytes">Text in the character set that it was read in, or the bytes that hex stands for.</param>
internal sealed record SqlValue(CellKind Kind, byte[] Bytes)
{
    /// <summary>An expression, or a value too long to be part of a key.</summary>
    public static SqlValue Unknown { get; } = new(CellKind.Expression, []);

    /// <summary>Whether it is our own work, which the database may store in another spelling.</summary>
    public bool IsNew { get; init; }
}

internal sealed record KeyPart(SqlColumn Column, SqlValue Value);

/// <param name="Column">The cell's column.</param>
/// <param name="From">What it must hold.</param>
/// <param name="To">What it then gets.</param>
internal sealed record CellChange(SqlColumn Column, SqlValue From, SqlValue To);

/// <summary>The cells to set in one row.</summary>
internal sealed record RowChange(SqlTable Table, KeyPart[] Key, CellChange[] Cells)
{
    public RowChange Reversed() =>
        this with { Cells = Array.ConvertAll(Cells, cell => cell with { From = cell.To, To = cell.From }) };
}
