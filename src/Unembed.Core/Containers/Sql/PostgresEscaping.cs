using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>The escapes of a <c>COPY</c> row, and of a PostgreSQL string written as <c>E'…'</c>.</summary>
internal sealed class PostgresEscaping(string letters, string required, char? quote)
    : BackslashEscaping(letters, required, quote)
{
    private readonly bool isString = quote is not null;

    public static PostgresEscaping Copy { get; } = new("bfnrtv", "\\\t\n\r", quote: null);

    public static PostgresEscaping String { get; } = new("bfnrt", "\\'", '\'');

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var (start, radix, most) = (char)(raw[0] == '\\' ? raw.At(1) : 0) switch
        {
            >= '0' and <= '7' => (1, 8, 3),
            'x' => (2, 16, 2),
            'u' when isString => (2, 16, 4),
            'U' when isString => (2, 16, 8),
            _ => (0, 0, 0),
        };
        var (digits, value) = Digits.Read(raw[start..], radix, most);
        return digits == 0 ? base.ReadEscape(raw, text)
            : most <= 3 ? One(start + digits, value, text)
            : Digits.WriteUnit(raw, start + digits, value, text);
    }

    /// <summary>A number may have fewer digits than it can, and would take the next one.</summary>
    public override bool CanRepeat(ReadOnlySpan<byte> escape) => escape is [_, not (>= (byte)'0' and <= (byte)'7')];

    public override ReadOnlySpan<byte> Spell(byte character) =>
        isString && character == '\'' ? "''"u8 : base.Spell(character);
}

/// <summary>
/// A <c>bytea</c> in the escape format, which Drupal sets for its database, within a string or a row.
/// </summary>
/// <param name="backslash">How that spells a backslash.</param>
/// <param name="outer">How it spells the rest.</param>
/// <param name="markers">The bytes that begin an escape of either.</param>
internal sealed class ByteaEscaping(byte[] backslash, Escaping outer, string markers) : Escaping(markers)
{
    public static ByteaEscaping InCopy { get; } = new([.. @"\\"u8], PostgresEscaping.Copy, @"\");

    public static ByteaEscaping InEscapedString { get; } = new([.. @"\\"u8], PostgresEscaping.String, @"\'");

    public static ByteaEscaping InString { get; } = new([.. @"\"u8], new DoubledQuotes('\''), @"\'");

    /// <summary>The length of the <c>\x</c> before the digits of the hex format; 0 for a value in another.</summary>
    public int HexPrefixOf(ReadOnlySpan<byte> raw) =>
        raw.StartsWith(backslash) && raw[backslash.Length..] is [(byte)'x', .. var digits] && Digits.AreBytes(digits)
            ? backslash.Length + 1
            : 0;

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        if (!raw.StartsWith(backslash))
        {
            return outer.ReadEscape(raw, text);
        }

        var rest = raw[backslash.Length..];
        var (digits, value) = Digits.Read(rest, radix: 8, most: 3);
        return digits == 3
            ? One(backslash.Length + digits, value, text)
            : One(backslash.Length * (rest.StartsWith(backslash) ? 2 : 1), '\\', text);
    }

    public override bool CanRepeat(ReadOnlySpan<byte> escape) => escape.Length > 3;

    public override ReadOnlySpan<byte> Spell(byte character) => character switch
    {
        0 => (byte[])[.. backslash, .. "000"u8],
        (byte)'\\' => (byte[])[.. backslash, .. backslash],
        _ => outer.Spell(character),
    };
}
