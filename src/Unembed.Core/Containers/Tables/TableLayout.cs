namespace Unembed.Containers.Tables;

/// <summary>The dialect and header of a CSV or TSV file.</summary>
/// <param name="Delimiter">What separates cells.</param>
/// <param name="Width">How many cells most rows have.</param>
/// <param name="HeaderRow">The header's row, counted from 1; 0 where there is none.</param>
/// <param name="Columns">The header's cells.</param>
/// <param name="IsUnicode">False where the text may be in a code page.</param>
internal sealed record TableLayout(
    char Delimiter, int Width, int HeaderRow, IReadOnlyList<string> Columns, bool IsUnicode)
{
    /// <summary>Whether a backslash keeps a quote, a delimiter or a line end from ending its cell.</summary>
    public bool HasBackslashes { get; init; }

    /// <summary>
    /// Whether the backslashes in bare cells can be escapes, as <c>mysql --batch</c> and COPY write them.
    /// </summary>
    public bool MayEscapeCells { get; init; }

    /// <summary>Whether some cell shows that they are, so that a cell with no backslash is escaped too.</summary>
    public bool ShowsEscapes { get; init; }

    public bool Equals(TableLayout? other) =>
        other is not null
        && (Delimiter, Width, HeaderRow, IsUnicode) == (other.Delimiter, other.Width, other.HeaderRow, other.IsUnicode)
        && (HasBackslashes, MayEscapeCells) == (other.HasBackslashes, other.MayEscapeCells)
        && ShowsEscapes == other.ShowsEscapes
        && Columns.SequenceEqual(other.Columns);

    public override int GetHashCode() => HashCode.Combine(Delimiter, Width, HeaderRow);
}
