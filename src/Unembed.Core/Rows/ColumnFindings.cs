namespace Unembed.Rows;

/// <summary>Why a column might refuse a new value.</summary>
internal static class ColumnFindings
{
    private const string Constrained = "column-constrained";
    private const string TooShort = "column-too-short";

    public static Finding InKey(SqlColumn column) => Of(
        Constrained,
        $"The column {column.Name} belongs to a key, so a new value could clash with another row's or break a "
            + "reference. The value was left.");

    public static Finding Referable(SqlColumn column) => Of(
        Constrained,
        $"The column {column.Name} has an index, which a foreign key further on may refer to. The value was left. "
            + "With migrate --patch, all keys are read first.");

    public static Finding Checked(SqlColumn column) => Of(
        Constrained,
        $"A check, an index or a generated column reads {column.Name}, and might refuse a new value. The value was left.");

    public static Finding Typed(SqlColumn column) => Of(
        Constrained,
        $"The type of {column.Name} is not known to take any text, so it might refuse a new value. "
            + "The value was left.");

    public static Finding TooLong(SqlColumn column) => Of(
        TooShort,
        $"With its URLs the value would not fit in {column.Name}, which holds {column.Capacity} "
            + $"{(column.Is(ColumnTraits.CountsBytes) ? "bytes" : "characters")}. It was left. "
            + "Widen the column, or use --no-entity-attributes or --min-bytes.");

    public static Finding Bounded(SqlColumn column) => Of(
        TooShort,
        "With its URLs the value would grow, and an index, a check or a generated column limits the length of "
            + $"{column.Name}. It was left. Use --no-entity-attributes or --min-bytes.");

    public static Finding Unmeasured(SqlColumn column) => Of(
        TooShort,
        $"With its URLs the value would grow, and it is not known how much {column.Name} can hold. It was left. "
            + "Dump the tables' definitions with their rows, or use --no-entity-attributes or --min-bytes.");

    private static Finding Of(string code, string message) => new(code, message, Path: null, Line: 1);
}
