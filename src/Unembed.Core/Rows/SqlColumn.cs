namespace Unembed.Rows;

[Flags]
internal enum ColumnTraits
{
    None = 0,

    /// <summary>It holds bytes, which no character set converts.</summary>
    Binary = 1 << 0,

    /// <summary>Its type is JSON.</summary>
    Json = 1 << 1,
    Generated = 1 << 2,

    /// <summary>It takes the time of every update that does not assign it.</summary>
    AutoUpdated = 1 << 3,
    NotNull = 1 << 4,

    /// <summary>Its type is <c>bit</c>.</summary>
    Bits = 1 << 5,

    /// <summary>Its type is <c>float</c>, which in MySQL has single precision.</summary>
    Float = 1 << 6,

    /// <summary>Its type is <c>char</c>, to which spaces at the end mean nothing.</summary>
    Padded = 1 << 7,

    /// <summary>The database parses its values, and may give them back in another spelling.</summary>
    Respelled = 1 << 8,

    /// <summary>It holds arrays, and its capacity is that of each element.</summary>
    Array = 1 << 9,

    /// <summary>Its capacity is in bytes, and not in characters.</summary>
    CountsBytes = 1 << 10,

    /// <summary>Its capacity is not known. All that is certain is that its present value fits.</summary>
    Unmeasured = 1 << 11,

    /// <summary>It is part of a primary, unique, foreign or partition key.</summary>
    Keyed = 1 << 12,

    /// <summary>It has an index, to which a foreign key of MySQL's that has not been read yet may refer.</summary>
    Referable = 1 << 13,

    /// <summary>A check, or another expression that can fail, looks into its text.</summary>
    Checked = 1 << 14,

    /// <summary>A check asks whether it is empty, or nearly so.</summary>
    NotEmpty = 1 << 15,

    /// <summary>Its type does not take just any text, as an <c>ENUM</c> does not.</summary>
    Typed = 1 << 16,

    /// <summary>An index, a check or a generated column sets a limit to its length, which is not known.</summary>
    Bounded = 1 << 17,
}

/// <param name="Name">Without quotes.</param>
/// <param name="Traits">What its type and its table's rules say.</param>
/// <param name="Capacity">How much fits, where its type sets a limit; otherwise 0.</param>
/// <param name="Charset">MySQL's name for the character set that it stores text in; empty where none is known.</param>
internal sealed record SqlColumn(
    string Name, ColumnTraits Traits = ColumnTraits.None, int Capacity = 0, string Charset = "")
{
    public bool StoresUtf8 => Is(ColumnTraits.Json) || Charset.StartsWith("utf8", StringComparison.Ordinal);

    /// <summary>A column whose definition is not to be had.</summary>
    public static SqlColumn Undefined(string name) => new(name, ColumnTraits.Unmeasured);

    /// <summary>Whether it has any of these traits.</summary>
    public bool Is(ColumnTraits traits) => (Traits & traits) != 0;

    public SqlColumn With(ColumnTraits traits) => this with { Traits = Traits | traits };
}
