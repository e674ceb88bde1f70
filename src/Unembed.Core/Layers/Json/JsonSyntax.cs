namespace Unembed.Layers.Json;

internal static class JsonSyntax
{
    public const int MaxDepth = 512;

    public static readonly string TooDeep = $"is nested more than {MaxDepth} levels deep";

    public static ReadOnlySpan<byte> WhiteSpace => " \t\r\n"u8;

    /// <summary>
    /// What may stand around a top-level value: also a byte order mark, and the end-of-file mark of DOS.
    /// </summary>
    public static ReadOnlySpan<byte> Padding => [0x20, 0x09, 0x0D, 0x0A, 0x1A, 0xEF, 0xBB, 0xBF];

    /// <summary>Says why reading stopped at this position, as the predicate of a sentence.</summary>
    public static string FaultAt(ReadOnlySpan<byte> json, int position)
    {
        var cause = json[position..] switch
        {
            [] => "ends",
            [(byte)'/', (byte)'/' or (byte)'*', ..] or [(byte)'#', ..] => "has a comment",
            [(byte)',' or (byte)']' or (byte)'}', ..] when json[..position].TrimEnd(WhiteSpace).EndsWith((byte)',') =>
                "has a comma too many",
            [(byte)','] => "has a comma too many",
            [(byte)'\r' or (byte)'\n', ..] => "has a line break within a value",
            [> 0x20 and < 0x7F and var character, ..] => $"has an unexpected '{(char)character}'",
            [var other, ..] => $"has an unexpected byte 0x{other:X2}",
        };
        return $"is not valid JSON: it {cause} {(position == 0 ? "at its start" : $"after {position} bytes")}";
    }
}
