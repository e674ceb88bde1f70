using System.Buffers;
using Unembed.Text;

namespace Unembed.Layers;

/// <summary>A value with its escapes resolved, and the map from its positions back to those of its source.</summary>
/// <remarks>
/// The map is a cursor that reads the escapes again, so it takes no memory, and positions must be asked for in rising
/// order. Text without escapes is not copied.
/// </remarks>
internal sealed class DecodedText
{
    private readonly ReadOnlyMemory<byte> source;
    private readonly Escaping escaping;
    private int sourceOffset;
    private int offset;

    /// <summary>For each ASCII character, how it was last written before the cursor.</summary>
    private Precedent[]? precedents;

    private DecodedText(ReadOnlyMemory<byte> source, Escaping escaping, ReadOnlyMemory<byte> bytes) =>
        (this.source, this.escaping, Bytes) = (source, escaping, bytes);

    public ReadOnlyMemory<byte> Bytes { get; }

    public bool IsCopy => !Bytes.Equals(source);

    private Precedent[] Precedents => precedents ??= new Precedent[128];

    public static DecodedText Of(ReadOnlyMemory<byte> source, Escaping escaping, Buffers buffers)
    {
        if (escaping.IndexOfEscape(source.Span) < 0)
        {
            return new DecodedText(source, escaping, source);
        }

        var text = buffers.Rent(escaping.MaxDecodedLength(source.Span));
        return new DecodedText(source, escaping, text[..escaping.Decode(source.Span, text.Span)]);
    }

    /// <summary>The offset in the source for one in <see cref="Bytes"/>.</summary>
    public int SourceOffset(int target)
    {
        if (!IsCopy || escaping is HexEscaping)
        {
            return IsCopy ? 2 * target : target;
        }

        var raw = source.Span;
        Span<byte> character = stackalloc byte[Escaping.MaxBytes];
        while (offset < target)
        {
            var wanted = Math.Min(target - offset, raw.Length - sourceOffset);
            var skipped = escaping.SkipToEscape(raw.Slice(sourceOffset, wanted));
            if (skipped.Read == wanted)
            {
                (sourceOffset, offset) = (sourceOffset + wanted, target);
                break;
            }

            var start = sourceOffset + skipped.Read;
            var (read, written) = escaping.ReadEscape(raw[start..], character);
            (sourceOffset, offset) = (start + read, offset + skipped.Written + written);
            if (written == 1 && character[0] < 0x80)
            {
                Precedents[character[0]] = new Precedent(start, read, offset);
            }
        }

        return sourceOffset;
    }

    /// <summary>Turns edits of the text into edits of the source, which leave every other escape as it is.</summary>
    /// <remarks>
    /// A new character is spelled as its latest occurrence is, so an added quote looks like that of its src.
    /// </remarks>
    public IReadOnlyList<Edit> Lift(IReadOnlyList<Edit> edits)
    {
        List<Edit> lifted = new(edits.Count);
        foreach (var edit in edits)
        {
            var start = SourceOffset(edit.Start);
            var length = SourceOffset(edit.End) - start;
            lifted.Add(new Edit(start, length, Spell(edit.Replacement.Span, edit.End)));
        }

        return lifted.Count == 0 ? lifted : escaping.Finish(source, lifted);
    }

    private ReadOnlyMemory<byte> Spell(ReadOnlySpan<byte> text, int position)
    {
        var raw = new ArrayBufferWriter<byte>(text.Length + 32);
        for (var i = 0; i < text.Length; i++)
        {
            var isPlain = text[i] >= 0x80 || char.IsAsciiLetterOrDigit((char)text[i]);
            var escape = isPlain ? [] : EscapeFor(text[i], position);
            raw.Write(escape.IsEmpty ? text.Slice(i, 1) : escape);
        }

        return raw.WrittenMemory;
    }

    /// <returns>Nothing where the character is written as itself.</returns>
    private ReadOnlySpan<byte> EscapeFor(byte character, int position)
    {
        var usual = escaping.Spell(character);
        if (usual.IsEmpty && precedents?[character] is null or { Length: <= 0 })
        {
            return [];
        }

        ref var latest = ref Precedents[character];
        var isPlainSince = Bytes.Span[Math.Min(latest.SearchedTo, position)..position].LastIndexOf(character) >= 0;
        latest = latest with { Length = isPlainSince ? Precedent.Plain : latest.Length, SearchedTo = position };
        if (latest.Length == Precedent.Plain)
        {
            return [];
        }

        var escape = source.Span.Slice(latest.Start, latest.Length);
        return !escape.IsEmpty && escaping.CanRepeat(escape) ? escape : usual;
    }

    /// <param name="Start">Where the escape is in the source.</param>
    /// <param name="Length">Its length; 0 where the character has not occurred, or <see cref="Plain"/>.</param>
    /// <param name="SearchedTo">The offset in the text up to which there is no later occurrence.</param>
    private readonly record struct Precedent(int Start, int Length, int SearchedTo)
    {
        public const int Plain = -1;
    }
}
