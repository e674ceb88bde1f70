using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace Unembed.Rows.Scripts;

/// <summary>A piece of SQL as bytes. Written as an interpolated string, it takes in others without a copy.</summary>
/// <remarks>A string in a hole is taken for SQL, so names and values must come through a script's quoting.</remarks>
[InterpolatedStringHandler]
internal sealed class SqlText
{
    private readonly List<ReadOnlyMemory<byte>> pieces;

    public SqlText(int literalLength, int formattedCount) =>
        pieces = new(capacity: Math.Min(literalLength, formattedCount + 1) + formattedCount);

    public SqlText(ReadOnlyMemory<byte> bytes) => pieces = [bytes];

    public IReadOnlyList<ReadOnlyMemory<byte>> Pieces => pieces;

    public static SqlText Join(string separator, IEnumerable<SqlText> items)
    {
        var joined = new SqlText(0, 0);
        foreach (var (index, item) in items.Index())
        {
            joined.AppendLiteral(index == 0 ? "" : separator);
            joined.AppendFormatted(item);
        }

        return joined;
    }

    public static SqlText Hex(ReadOnlySpan<byte> bytes)
    {
        var digits = new byte[2 * bytes.Length];
        Convert.TryToHexStringLower(bytes, digits, out _);
        return new SqlText(digits);
    }

    /// <summary>A string in single quotes, with each special byte as <paramref name="spell"/> gives it.</summary>
    public static SqlText Quoted(ReadOnlySpan<byte> text, SearchValues<byte> special, Func<char, string> spell)
    {
        var spelled = new ArrayBufferWriter<byte>(text.Length + (text.Length / 16) + 16);
        for (var index = text.IndexOfAny(special); index >= 0; index = text.IndexOfAny(special))
        {
            spelled.Write(text[..index]);
            Encoding.ASCII.GetBytes(spell((char)text[index]), spelled);
            text = text[(index + 1)..];
        }

        spelled.Write(text);
        return $"'{new SqlText(spelled.WrittenMemory)}'";
    }

    public void AppendLiteral(string sql) => pieces.Add(Encoding.UTF8.GetBytes(sql));

    public void AppendFormatted(string sql) => AppendLiteral(sql);

    public void AppendFormatted(long number) => AppendLiteral(FormattableString.Invariant($"{number}"));

    public void AppendFormatted(SqlText other) => pieces.AddRange(other.pieces);

    public byte[] ToArray() => [.. pieces.SelectMany(piece => piece.ToArray())];
}
