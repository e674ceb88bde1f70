using System.Buffers;
using System.Text;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>The escapes of a MySQL string.</summary>
internal class MySqlEscaping(char quote) : BackslashEscaping("0bnrtZ", "\\'\"\0\n\r\u001A", quote)
{
    public static MySqlEscaping SingleQuoted { get; } = new('\'');

    public static MySqlEscaping DoubleQuoted { get; } = new('"');

    /// <summary>Before the wildcards of <c>LIKE</c>, a backslash stays.</summary>
    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
        raw is [(byte)'\\', (byte)'%' or (byte)'_', ..] ? One(1, '\\', text) : base.ReadEscape(raw, text);
}

/// <summary>A string that was dumped as Latin-1 from a column in UTF-8, whose bytes serialized lengths count.</summary>
internal sealed class Latin1Escaping() : MySqlEscaping('\'')
{
    private static readonly SearchValues<byte> Markers =
        SearchValues.Create([.. @"\'"u8, .. Enumerable.Range(0x80, 0x80).Select(value => (byte)value)]);

    public static Latin1Escaping Instance { get; } = new();

    public override int IndexOfEscape(ReadOnlySpan<byte> raw) => raw.IndexOfAny(Markers);

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) => raw switch
    {
        [>= 0x80, ..] => (1, Encoding.UTF8.GetBytes(TextEncodings.Windows1252.GetString(raw[..1]), text)),
        [(byte)'\\', >= 0x80, ..] => (1, 0),
        _ => base.ReadEscape(raw, text),
    };

    public override int MaxDecodedLength(ReadOnlySpan<byte> raw) => raw.Length + (2 * raw.CountAny(Markers));

    public override int Decode(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        var length = 0;
        for (var plain = IndexOfEscape(raw); plain >= 0; plain = IndexOfEscape(raw))
        {
            raw[..plain].CopyTo(text[length..]);
            var (read, written) = ReadEscape(raw[plain..], text[(length + plain)..]);
            length += plain + written;
            raw = raw[(plain + read)..];
        }

        raw.CopyTo(text[length..]);
        return length + raw.Length;
    }

    public override Encoding EncodingOf(ReadOnlySpan<byte> raw) => Encoding.ASCII;

    public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits) =>
    [
        .. edits.Select(edit => edit with
        {
            Replacement = Encoding.Convert(Encoding.UTF8, TextEncodings.Windows1252, edit.Replacement.ToArray()),
        }),
    ];
}
