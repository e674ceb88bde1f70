using System.Text;
using System.Text.Unicode;
using Unembed.Text;

namespace Unembed.Rows;

/// <summary>Tells whether a column is sure to take a new value, and to store all of it.</summary>
/// <param name="dialect">Whose column it is.</param>
/// <param name="isUtf8">Whether the values were read in UTF-8.</param>
internal sealed class ColumnRoom(SqlDialect dialect, bool isUtf8)
{
    /// <summary>Less than any URL of ours takes, and more than a check for emptiness compares with.</summary>
    private const int NearlyEmpty = 24;

    /// <summary>Why the old value must stay; <see langword="null"/> where the new one is safe.</summary>
    /// <param name="column">The cell's column.</param>
    /// <param name="before">Its value. That is large, and seldom needed.</param>
    /// <param name="after">What is to take its place.</param>
    public Finding? Refusal(SqlColumn column, Lazy<byte[]> before, byte[] after)
    {
        if (column.Is(ColumnTraits.Keyed))
        {
            return ColumnFindings.InKey(column);
        }

        if (column.Is(ColumnTraits.Referable))
        {
            return ColumnFindings.Referable(column);
        }

        var isNearlyEmpty = after.AsSpan().Trim((byte)' ').Length <= NearlyEmpty;
        if (column.Is(ColumnTraits.Checked) || (column.Is(ColumnTraits.NotEmpty) && isNearlyEmpty))
        {
            return ColumnFindings.Checked(column);
        }

        if (column.Is(ColumnTraits.Typed))
        {
            return ColumnFindings.Typed(column);
        }

        var isTooLong = column.Capacity > 0 && SizeIn(column, after) > column.Capacity;
        if (isTooLong && (column.Is(ColumnTraits.Array) || SizeIn(column, after) > SizeIn(column, before.Value)))
        {
            return ColumnFindings.TooLong(column);
        }

        if (column.Is(ColumnTraits.Bounded) && Grows(before.Value, after))
        {
            return ColumnFindings.Bounded(column);
        }

        // SQLite ignores the length of a type.
        var isUnmeasured = column.Is(ColumnTraits.Unmeasured) && dialect != SqlDialect.Sqlite;
        return isUnmeasured && Grows(before.Value, after) ? ColumnFindings.Unmeasured(column) : null;
    }

    /// <summary>The longest element of one of PostgreSQL's arrays, with its escapes.</summary>
    private static ReadOnlySpan<byte> LongestElement(ReadOnlySpan<byte> array)
    {
        ReadOnlySpan<byte> longest = [];
        var start = 0;
        var isQuoted = false;
        for (var index = 0; index < array.Length; index++)
        {
            var next = array[index];
            if (next == '\\')
            {
                index++;
            }
            else if (next == '"' || (!isQuoted && "{,}"u8.Contains(next)))
            {
                longest = index - start > longest.Length ? array[start..index] : longest;
                start = index + 1;
                isQuoted ^= next == '"';
            }
        }

        return longest;
    }

    private bool Grows(byte[] before, byte[] after) =>
        after.Length > before.Length || CountCharacters(after) > CountCharacters(before);

    /// <summary>How much of the column's capacity a value takes, or a little more.</summary>
    private long SizeIn(SqlColumn column, ReadOnlySpan<byte> value)
    {
        if (column.Is(ColumnTraits.Binary))
        {
            return value.Length;
        }

        value = column.Is(ColumnTraits.Array) ? LongestElement(value) : value;
        value = column.Is(ColumnTraits.Padded) ? value.TrimEnd((byte)' ') : value;
        return column.Is(ColumnTraits.CountsBytes) ? CountBytes(value, column.Charset) : CountCharacters(value);
    }

    private long CountBytes(ReadOnlySpan<byte> text, string charset) => charset switch
    {
        "latin1" or "ascii" => CountCharacters(text),
        "ucs2" or "utf16" or "utf16le" => 2 * CountCharacters(text),
        "utf32" => 4 * CountCharacters(text),
        _ when isUtf8 => text.Length,
        _ => TextEncodings.MostBytesInUtf8(text),
    };

    /// <summary>An emoji counts as two, as it does in UTF-16.</summary>
    private long CountCharacters(ReadOnlySpan<byte> text) =>
        isUtf8 && Utf8.IsValid(text) ? Encoding.UTF8.GetCharCount(text) : text.Length;
}
