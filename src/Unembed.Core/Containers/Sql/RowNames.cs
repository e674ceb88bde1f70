using Unembed.Layers;
using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>Names a row of a dump as its owner would: by its table and its key.</summary>
internal static class RowNames
{
    private const int MaxGuessedIds = 6;

    /// <summary>
    /// Where the key comes later or never, likely ids stand in, and the row's number keeps the name unique.
    /// </summary>
    public static string Of(DumpState state, RowCells row, ReadOnlySpan<byte> text, long number)
    {
        var columns = row.Columns;
        var key = (state.Definition?.Key ?? []).Select(name => SqlTable.IndexOf(columns, name)).ToList();
        var guessed = Enumerable.Range(0, columns.Length).Where(index => MayBeId(columns[index].Name));
        var parts = new List<string> { state.Target!.Table.ToString() };
        foreach (var index in key.Count > 0 ? key : guessed.Take(MaxGuessedIds))
        {
            var cell = row.Cells.ElementAtOrDefault(index);
            if (cell.Kind != CellKind.Expression && text[cell.Range].Length <= Labels.MaxBytes)
            {
                var value = (cell.Kind == CellKind.Hex ? Escaping.None : cell.Escaping).ToName(text[cell.Range]);
                parts.Add($"{columns[index].Name} {(value == "" ? "''" : value)}");
            }
        }

        var isUnique = key.Count > 0 && parts.Count > key.Count;
        return string.Join(", ", isUnique ? parts : [.. parts, $"row {number}"]);
    }

    private static bool MayBeId(string column) =>
        column.EndsWith("id", StringComparison.OrdinalIgnoreCase) || column is "langcode" or "delta" or "name";
}
