using System.Text;
using Unembed.Text;
using YamlDotNet.Core;

namespace Unembed.Layers.Yaml;

/// <summary>How each style of scalar is spelled (YAML 1.2, sections 7.3 and 8.1).</summary>
internal static class YamlScalars
{
    /// <param name="yaml">The text up to the scalar's end.</param>
    /// <param name="start">Where the scalar begins, with any anchor and tag.</param>
    /// <param name="style">Its style.</param>
    /// <returns>
    /// Its characters, without quotes or header; <see langword="null"/> if they are not as the style says.
    /// </returns>
    public static (Range Range, Escaping Escaping)? Locate(ReadOnlySpan<byte> yaml, int start, ScalarStyle style)
    {
        while (yaml.At(start) is (byte)'&' or (byte)'!' or (byte)'#')
        {
            var end = yaml[start] == '#' ? EndOfLine(yaml, start) : yaml.SkipUntil(start, Infra.WhitespaceValues);
            start = yaml.SkipWhitespace(end);
        }

        var column = start - yaml[..start].LastIndexOfAny("\r\n"u8);
        var (quoted, last) = ((start + 1)..(yaml.Length - 1), yaml.Length - start > 1 ? (char)yaml[^1] : '\0');
        return (style, (char)yaml.At(start), last) switch
        {
            (ScalarStyle.Plain, _, _) => (start..yaml.Length, new Plain(column)),
            (ScalarStyle.SingleQuoted, '\'', '\'') => (quoted, new SingleQuoted(column)),
            (ScalarStyle.DoubleQuoted, '"', '"') => (quoted, new DoubleQuoted()),
            (ScalarStyle.Literal, '|', _) or (ScalarStyle.Folded, '>', _) => LocateBlock(yaml, start),
            _ => null,
        };
    }

    private static int EndOfLine(ReadOnlySpan<byte> yaml, int position) =>
        yaml.SkipUntil(position, (byte)'\r', (byte)'\n');

    private static (Range, Escaping) LocateBlock(ReadOnlySpan<byte> yaml, int header)
    {
        var start = yaml.SkipWhitespace(EndOfLine(yaml, header));
        var indent = start - yaml[..start].LastIndexOfAny("\r\n"u8) - 1;
        var text = yaml[start..].TrimEnd(Infra.Whitespace);
        var unfolded = yaml[header] == '>' ? UnfoldedBreaks(text, indent) : null;
        return (start..(start + text.Length), new Block(indent, unfolded));
    }

    /// <summary>The line breaks around more-indented lines are not folded (8.1.3).</summary>
    /// <returns>How far each is from the end, since an escape is read without what precedes it.</returns>
    private static HashSet<int> UnfoldedBreaks(ReadOnlySpan<byte> text, int indent)
    {
        var (unfolded, wasIndented) = (new HashSet<int>(), false);
        for (var end = EndOfLine(text, 0); end < text.Length;)
        {
            var next = text.SkipWhitespace(end);
            var isIndented = next - text[..next].LastIndexOfAny("\r\n"u8) - 1 > indent;
            for (var position = end; position < next && (isIndented || wasIndented); position++)
            {
                unfolded.Add(text.Length - position);
            }

            (end, wasIndented) = (EndOfLine(text, next), isIndented);
        }

        return unfolded;
    }

    private static byte[] LineBreaks(int count, int indent) =>
        Encoding.ASCII.GetBytes(new string('\n', count) + new string(' ', indent));

    /// <summary>In flow styles one line break reads as a space, and each further one as itself.</summary>
    private class Flow(string markers, int column) : Escaping(markers)
    {
        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
        {
            var space = raw[..raw.SkipWhitespace(0)];
            var breaks = Math.Min(Math.Max(space.Count((byte)'\n'), space.Count((byte)'\r')) - 1, MaxBytes);
            text[..breaks].Fill((byte)'\n');
            return breaks == 0 ? One(space.Length, ' ', text) : (space.Length, breaks);
        }

        public override ReadOnlySpan<byte> Spell(byte character) => character == '\n' ? LineBreaks(2, column) : [];

        public override bool CanRepeat(ReadOnlySpan<byte> escape) =>
            escape.Length > 1 && !Infra.IsWhitespace(escape[0]);

        public override Encoding? EncodingOf(ReadOnlySpan<byte> raw) => JsonEscaping.Instance.EncodingOf(raw);
    }

    private sealed class Plain(int column) : Flow("\r\n", column)
    {
        /// <summary>A plain scalar whose new text would read as something else gains quotes.</summary>
        public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
        {
            var text = Encoding.Latin1.GetString(Splice.ToArray(raw, edits));
            var isSafe = text is [var first, .., not ':']
                && (first == raw.Span[0] || first is '/' or '<' || char.IsAsciiLetter(first))
                && !((string[])[": ", ":\n", ":\t", " #", "\t#"]).Any(text.Contains);
            return isSafe ? edits : [new Edit(0, raw.Length, Encoding.Latin1.GetBytes($"'{text.Replace("'", "''")}'"))];
        }
    }

    private sealed class SingleQuoted(int column) : Flow("\r\n'", column)
    {
        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) =>
            raw[0] == '\'' ? One(Math.Min(raw.Length, 2), '\'', text) : base.ReadEscape(raw, text);

        public override ReadOnlySpan<byte> Spell(byte character) => character == '\'' ? "''"u8 : base.Spell(character);
    }

    private sealed class DoubleQuoted() : Flow("\r\n\\", column: 0)
    {
        private const string Letters = "0abtnvfreN_LP";
        private const string Characters = "\0\a\b\t\n\v\f\r\e\u0085\u00A0\u2028\u2029";

        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text) => (char)raw.At(
            1) switch
        {
            _ when raw[0] != '\\' => base.ReadEscape(raw, text),
            '\r' or '\n' => (raw.SkipWhitespace(1), 0),
            'u' or '\0' => JsonEscaping.Instance.ReadEscape(raw, text),
            'x' => ReadNumber(raw, 2, text),
            'U' => ReadNumber(raw, 8, text),
            var next when Letters.Contains(next) => (2, Wtf8.Write(Characters[Letters.IndexOf(next)], text)),
            var same => One(2, same, text),
        };

        public override ReadOnlySpan<byte> Spell(byte character) => JsonEscaping.Instance.Spell(character);

        /// <summary>An escaped space marks the start of a line, and is not how its writer spells spaces.</summary>
        public override bool CanRepeat(ReadOnlySpan<byte> escape) => base.CanRepeat(escape) && escape[1] != ' ';

        /// <summary>No escape grows by more than one byte.</summary>
        public override int MaxDecodedLength(ReadOnlySpan<byte> raw) => raw.Length + raw.Count((byte)'\\');

        private static (int Read, int Written) ReadNumber(ReadOnlySpan<byte> raw, int width, Span<byte> text)
        {
            var digits = raw[2..Math.Min(raw.Length, 2 + width)];
            var isNumber = int.TryParse(
                digits, System.Globalization.NumberStyles.AllowHexSpecifier, provider: null, out var codePoint);
            return isNumber && digits.Length == width ? (2 + width, Wtf8.Write(codePoint, text)) : One(1, '\\', text);
        }
    }

    /// <param name="indent">That of its first line.</param>
    /// <param name="unfolded">See <see cref="UnfoldedBreaks"/>; <see langword="null"/> for the literal style.</param>
    private sealed class Block(int indent, HashSet<int>? unfolded) : Flow("\r\n", indent)
    {
        private readonly int indent = indent;

        public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
        {
            var line = raw.StartsWith("\r\n"u8) ? 2 : 1;
            var read = line + Math.Min(raw.Length - line - raw[line..].TrimStart((byte)' ').Length, indent);
            var isFolded = unfolded is not null && !unfolded.Contains(raw.Length);
            return isFolded ? base.ReadEscape(raw, text) : One(read, '\n', text);
        }

        public override ReadOnlySpan<byte> Spell(byte character) =>
            character == '\n' ? LineBreaks(unfolded is null ? 1 : 2, indent) : [];

        /// <summary>The first line sets the indentation, so it must not gain any.</summary>
        public override IReadOnlyList<Edit> Finish(ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits) =>
            [.. edits.Select(edit =>
                edit.Start > 0 ? edit : edit with { Replacement = edit.Replacement.TrimStart(Infra.Whitespace) })];
    }
}
