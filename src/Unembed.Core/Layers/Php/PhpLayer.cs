using Unembed.Text;

namespace Unembed.Layers.Php;

/// <summary>
/// The output of PHP's <c>serialize()</c>, alone or within plain text, as sessions and enclosures have it.
/// </summary>
/// <remarks>Where a tag comes first, the value is a page that quotes a serialization.</remarks>
internal sealed class PhpLayer : ILayer
{
    public static PhpLayer Instance { get; } = new();

    /// <summary>For a text that no layer opens: whether it begins and ends as a serialization, and is none.</summary>
    /// <remarks>After a word and a space it is part of a sentence.</remarks>
    public static bool IsBroken(ReadOnlySpan<byte> text) =>
        text.TrimEnd(" \t\r\n\0"u8) is [.., (byte)'}'] or [.., (byte)'"', (byte)';']
        && !text[..NextStart(text, 0)].TrimStart(Infra.Whitespace).EndsWith((byte)' ')
        && Read(text, static (_, _) => false, out var isSound) is null
        && !isSound;

    public Contents? TryOpen(ReadOnlySpan<byte> text, PartFilter filter) => Read(text, filter, out _);

    private static Contents? Read(ReadOnlySpan<byte> text, PartFilter filter, out bool isSound)
    {
        isSound = true;
        var start = NextStart(text, 0);
        if (start == text.Length)
        {
            return null;
        }

        var reader = new PhpReader(text, filter);
        var isAlone = true;
        while (reader.Position < text.Length)
        {
            var plain = text[reader.Position..start];
            isAlone &= plain.IsEmpty;
            if (Sniffing.IsBinary(plain.TrimEnd((byte)0)))
            {
                return null;
            }

            if (filter(plain, Escaping.None))
            {
                reader.Parts.Add(new Part([], reader.Position..start, Escaping.None));
            }

            reader.Position = start;
            isSound = start == text.Length || reader.ReadValue();
            if (!isSound)
            {
                return null;
            }

            start = NextStart(text, reader.Position);
        }

        var contents = reader.Parts.ToContents();
        var isProse = contents.Parts.Count > 0 && contents.Parts.All(part => part.Count is null);
        return isProse ? null : contents with { IsClosed = isAlone };
    }

    /// <summary>
    /// Where the next array, object or string begins, if no tag comes before it; else the text's length.
    /// </summary>
    private static int NextStart(ReadOnlySpan<byte> text, int position)
    {
        for (; (position = text.SkipUntil(position, (byte)':', (byte)'<')) < text.Length; position++)
        {
            if (text[position] == '<' && Sniffing.HasMarkup(text[position..Math.Min(position + 2, text.Length)]))
            {
                break;
            }

            if (position > 0 && Begins(text[(position - 1)..]))
            {
                return position - 1;
            }
        }

        return text.Length;
    }

    private static bool Begins(ReadOnlySpan<byte> text) =>
        text is [var type, (byte)':', >= (byte)'0' and <= (byte)'9', .. var rest]
        && rest.TrimStart("0123456789"u8) is [(byte)':', var opener, ..]
        && ((char)type, (char)opener) is ('a', '{') or ('O' or 'C' or 's', '"');
}
