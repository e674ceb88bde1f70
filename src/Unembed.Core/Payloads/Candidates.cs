using System.Buffers;
using Unembed.Layers;
using Unembed.Media;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>
/// Searches bytes for candidates, however they are spelled. Most documents have none, and are never parsed.
/// </summary>
/// <remarks>It may find too much, never too little. No byte is read more than a few times.</remarks>
internal static class Candidates
{
    private const int LongestLabel = 64;
    private const int ShortestUnlabelled = 32;

    private static readonly Escaping Json = JsonEscaping.Instance;
    private static readonly Escaping Css = CssEscaping.Instance;

    // These end a payload because another candidate or some markup may follow. An escape ends it unless it stands for
    // base64.
    private static readonly SearchValues<byte> PayloadEnds = SearchValues.Create("<>\"'=:;,()&\\"u8);
    private static readonly SearchValues<byte> WordEnds = SearchValues.Create("<>\"'=:;,()&\\ \t\n\f\r"u8);
    private static readonly SearchValues<byte> BeforeLabel = SearchValues.Create("\"'(<>,"u8);

    /// <exception cref="LimitExceededException">
    /// There are too many. That is known before anything is parsed or decoded.
    /// </exception>
    public static IReadOnlyList<Candidate> In(ReadOnlySpan<byte> text, Limits limits)
    {
        List<Candidate>? found = null;
        var images = 0;
        for (var position = 0; Next(text, position) is { } candidate; position = candidate.Payload.End)
        {
            (found ??= []).Add(candidate);
            limits.CheckImages(images += candidate.HoldsImage ? 1 : 0);
            if (found.Count > limits.MaxElements)
            {
                throw LimitExceededException.Past(
                    nameof(Limits.MaxElements), $"The document has more than {limits.MaxElements} URLs to examine");
            }
        }

        return found ?? (IReadOnlyList<Candidate>)[];
    }

    /// <summary>The candidate that shows at a clue, if there is one.</summary>
    public static Candidate? At(ReadOnlySpan<byte> text, int clue) => text[clue] switch
    {
        (byte)'4' => WithoutScheme(text, clue),
        (byte)':' => WithScheme(text, clue) ?? WithoutBytes(text, clue),
        (byte)'&' when !MaySpellScheme(text[clue..]) => null,
        _ => WithScheme(text, clue),
    };

    private static Candidate? Next(ReadOnlySpan<byte> text, int position)
    {
        for (; (position = Clues.Next(text, position)) < text.Length; position++)
        {
            if (At(text, position) is { } candidate)
            {
                return candidate;
            }
        }

        return null;
    }

    private static bool MaySpellScheme(ReadOnlySpan<byte> reference) =>
        reference is [_, (byte)'#', ..]
        || reference.StartsWith("&colon;"u8) || reference.StartsWith("&Tab;"u8) || reference.StartsWith("&NewLine;"u8);

    private static Candidate? WithScheme(ReadOnlySpan<byte> text, int clue)
    {
        var start = StartOfScheme(text, clue);
        var position = EndOfScheme(text, start, Json) ?? (text[clue] == ':' ? null : EndOfScheme(text, start, Css));
        if (position is not { } header || header <= clue)
        {
            return null;
        }

        var isImage = Spells(text, header, "image/"u8, Json, ignored: " \t\n\r/"u8) is not null;
        var body = EndOfHeader(text, header);
        var payload = body is null ? new Payload(header, header, header) : PayloadAt(text, body.Value);
        var isBase64 = body is not null && HasBase64(text[header..body.Value]);
        isImage = isImage || HasSignature(text, payload);
        return isImage || isBase64 || MayStartUrl(text, start) || payload.WordEnd - payload.Start >= ShortestUnlabelled
            ? new Candidate(start, isImage, payload, isBase64)
            : null;
    }

    private static bool HasBase64(ReadOnlySpan<byte> header) =>
        header.IndexOf("ase64"u8) >= 0 || header.IndexOf("ASE64"u8) >= 0;

    private static Candidate? WithoutScheme(ReadOnlySpan<byte> text, int clue)
    {
        var position = clue + 1;
        if (!text[..position].EndsWithIgnoreCase("base64"u8) || Read(text, ref position, Json) != ',')
        {
            return null;
        }

        var payload = PayloadAt(text, position);
        var header = text[Math.Max(0, clue - LongestLabel)..clue];
        var label = header[(header.LastIndexOfAny(BeforeLabel) + 1)..];
        var isImage = label.IndexOf("image"u8) >= 0 || label.IndexOf("IMAGE"u8) >= 0 || HasSignature(text, payload);
        return isImage || label.EndsWithIgnoreCase(";base6"u8) || payload.WordEnd - payload.Start >= ShortestUnlabelled
            ? new Candidate(clue, isImage, payload, IsBase64: true)
            : null;
    }

    private static Candidate? WithoutBytes(ReadOnlySpan<byte> text, int colon) =>
        LostPictures.StartBefore(text, colon) is { } start && MayStartUrl(text, start)
            ? new Candidate(start, IsImage: false, new Payload(colon + 1, colon + 1, colon + 1))
            : null;

    /// <summary>
    /// Up to the first clue a scheme is written plainly, so it starts at the last d before it, or else at the clue.
    /// </summary>
    private static int StartOfScheme(ReadOnlySpan<byte> text, int clue)
    {
        var letters = 0;
        for (var position = clue - 1; position >= 0 && letters < 4; position--)
        {
            switch (text[position] | 0x20)
            {
                case 'd':
                    return position;
                case 'a' or 't':
                    letters++;
                    break;
                case var _ when !Infra.IsTabOrNewline(text[position]):
                    return clue;
            }
        }

        return clue;
    }

    private static int? EndOfScheme(ReadOnlySpan<byte> text, int position, Escaping backslash) =>
        (Read(text, ref position, backslash) | 0x20) == 'd'
            ? Spells(text, position, "ata:"u8, backslash, Infra.TabOrNewline)
            : null;

    /// <returns>The position after the word, or <see langword="null"/> where something else stands.</returns>
    private static int? Spells(
        ReadOnlySpan<byte> text, int position, ReadOnlySpan<byte> word, Escaping backslash, ReadOnlySpan<byte> ignored)
    {
        while (!word.IsEmpty && position < text.Length)
        {
            var character = Read(text, ref position, backslash);
            if (char.ToLowerInvariant((char)character) == word[0])
            {
                word = word[1..];
            }
            else if (!ignored.Contains(character))
            {
                return null;
            }
        }

        return word.IsEmpty ? position : null;
    }

    /// <returns>
    /// The position after the comma. A header with a quote or colon is given up: its "base64," is a clue of its own.
    /// </returns>
    private static int? EndOfHeader(ReadOnlySpan<byte> text, int position)
    {
        while (position < text.Length)
        {
            switch ((char)Read(text, ref position, text[position..] is [_, (byte)'u', ..] ? Json : Css))
            {
                case ',':
                    return position;
                case ':' or '<' or '>' or '"' or '\'':
                    return null;
            }
        }

        return null;
    }

    private static Payload PayloadAt(ReadOnlySpan<byte> text, int afterComma)
    {
        var start = text.SkipWhitespace(afterComma);
        var hasEscapes = false;
        var wordEnd = EndOfRun(text, start, WordEnds, ref hasEscapes);
        var end = wordEnd + text[wordEnd..EndOfRun(text, wordEnd, PayloadEnds, ref hasEscapes)].TrimEnd(
            Infra.Whitespace).Length;
        return new Payload(start, wordEnd, end, hasEscapes);
    }

    private static int EndOfRun(ReadOnlySpan<byte> text, int position, SearchValues<byte> ends, ref bool hasEscapes)
    {
        while ((position = text.SkipUntil(position, ends)) < text.Length && text[position] is (byte)'&' or (byte)'\\')
        {
            var next = position;
            var character =
                Read(text, ref next, text[position..] is [_, >= (byte)'g' and <= (byte)'z', ..] ? Json : Css);
            if (!Infra.Base64Digits.Contains(character) && !Infra.IsWhitespace(character))
            {
                break;
            }

            (position, hasEscapes) = (next, true);
        }

        return position;
    }

    private static bool HasSignature(ReadOnlySpan<byte> text, Payload payload)
    {
        Span<byte> bytes = stackalloc byte[48];
        var (length, _) =
            ForgivingBase64.Decode(text[payload.Start..Math.Min(payload.WordEnd, payload.Start + 60)], bytes);
        return ImageReader.Read(bytes[..length]) is not null;
    }

    /// <summary>Tells a URL from prose, such as "the data: 3, 4", by what stands before it.</summary>
    private static bool MayStartUrl(ReadOnlySpan<byte> text, int start)
    {
        var before = text[..(text[..start].LastIndexOfAnyExceptInRange((byte)0, (byte)' ') + 1)];
        return "\"'=(,;"u8.Contains(before.At(before.Length - 1))
            || before.EndsWith("u0022"u8)
            || before.EndsWith("u0027"u8);
    }

    /// <summary>
    /// Reads a byte, or the first byte of an escape. An escape that stands for nothing reads as a newline, the end as
    /// 0.
    /// </summary>
    private static byte Read(ReadOnlySpan<byte> text, ref int position, Escaping backslash)
    {
        if (position == text.Length)
        {
            return 0;
        }

        return text[position] is (byte)'&' or (byte)'\\' ? ReadEscape(text, ref position, backslash) : text[position++];
    }

    private static byte ReadEscape(ReadOnlySpan<byte> text, ref int position, Escaping backslash)
    {
        Span<byte> utf8 = stackalloc byte[Escaping.MaxBytes];
        var (read, written) =
            (text[position] == '&' ? CharacterReferences.Instance : backslash).ReadEscape(text[position..], utf8);
        position += read;
        return written == 0 ? (byte)'\n' : utf8[0];
    }
}
