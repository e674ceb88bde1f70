using Unembed.Media;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>
/// Reads base64 with spaces in it. They can be line ends that were flattened, plus signs that a form post turned, or
/// both.
/// </summary>
/// <remarks>
/// The standard ignores spaces, so a damaged payload can still decode. An image's structure settles little: a PNG's
/// checksums prove a reading, and the lengths in most formats expose lost bytes, but a JPEG stays whole whatever
/// happens to its scan in multiples of four characters. So the text itself is weighed too. A form post turns every
/// plus, and wrapping keeps one distance. Where the text leaves room for a loss, a JPEG's blocks are counted.
/// </remarks>
/// <param name="text">With no white space at its ends.</param>
/// <param name="endsInSpace">Whether a space followed it, which could be one more plus.</param>
/// <param name="output">Every reading is decoded into this, so only the latest one's content is valid.</param>
/// <param name="buffers">For the repaired text.</param>
internal sealed class SpacedBase64(ReadOnlyMemory<byte> text, bool endsInSpace, Memory<byte> output, Buffers buffers)
{
    /// <summary>Among this many plus signs, two nearly always stand together.</summary>
    private const int SpacesWithAPair = 256;

    private Memory<byte> repaired;

    public DecodedPayload Read()
    {
        var standard = Standard();
        if (text.Span.Contains((byte)'+'))
        {
            return standard.IsWhole ? standard : Proven() ?? Standard();
        }

        var wrapping = LineWrapping.Find(text.Span);
        var reading = wrapping is { } lines ? ReadWrapped(lines) : ReadIrregular(standard);
        var isGuess = wrapping is null || reading.IsRepaired;
        return isGuess && CouldHideLoss(reading) ? InDoubt(reading) : reading;
    }

    /// <summary>Most attachments stay whole when bytes are added to their data, and some when bytes are lost.</summary>
    private static bool CouldHideLoss(DecodedPayload reading) =>
        reading is { IsWhole: true, File: { Type.IsImage: false, HasExactOffsets: false } };

    private static bool IsJpeg(DecodedPayload reading) => reading.File?.Type == FileType.Jpeg;

    private static DecodedPayload InDoubt(DecodedPayload reading) => reading with { IsDoubtful = true };

    private DecodedPayload ReadWrapped(LineWrapping wrapping)
    {
        var hasNewlines = text.Span.ContainsAny("\r\n"u8);
        var hasRival = !wrapping.IsCertain && !hasNewlines && Repaired().IsWhole;
        var unwrapped = Repaired(wrapping);
        if (!unwrapped.IsWhole)
        {
            return Proven() ?? Repaired(wrapping);
        }

        return hasRival && unwrapped.File?.Type != FileType.Png ? InDoubt(unwrapped) : unwrapped;
    }

    private DecodedPayload ReadIrregular(DecodedPayload standard)
    {
        var repair = Repaired();
        if (repair.IsWhole)
        {
            var isCertain = IsJpeg(repair) ? LooksPosted() : !standard.IsWhole;
            return isCertain ? repair : InDoubt(repair);
        }

        if (!standard.IsWhole)
        {
            // The likelier reading gives the better account of what is wrong.
            return repair.File?.Integrity == Integrity.Truncated ? repair : Standard();
        }

        // Base64 of compressed data has a plus every 64 characters or so. Where there is none, some of the spaces were.
        standard = Standard();
        return IsJpeg(standard)
            && (text.Span.CountAny(Infra.WhitespaceValues) >= 4 || !Jpeg.HasExactScans(standard.Content.Span))
            ? InDoubt(standard)
            : standard;
    }

    /// <summary>Whether a form post alone explains the white space.</summary>
    private bool LooksPosted()
    {
        var digits = text.Span;
        var spaces = digits.Count((byte)' ');

        // Wrapping at spaces puts line ends in place of some, and tidying makes one of two. Neither can be undone.
        var wasRewrapped = digits.ContainsAny("\t\n\f\r"u8);
        var mayBeTidied = digits.IndexOf("  "u8) < 0;
        var isTooShortToTell = digits.Length < 512 && Standard().IsWhole;
        return !wasRewrapped
            && !isTooShortToTell
            && Repaired() is { IsWhole: true } repair
            && (!mayBeTidied || (spaces < SpacesWithAPair && Jpeg.HasExactScans(repair.Content.Span)));
    }

    private DecodedPayload? Proven() =>
        Repaired() is { IsWhole: true } repair && repair.File?.Type == FileType.Png ? repair : null;

    private DecodedPayload Standard() => DecodedPayload.OfBase64(text.Span, output);

    /// <summary>The reading in which every space is a plus, but for those that belong to the wrapping.</summary>
    private DecodedPayload Repaired(LineWrapping? wrapping = null)
    {
        repaired = repaired.IsEmpty ? buffers.Rent(text.Length + 1) : repaired;
        var length = (wrapping ?? new LineWrapping(First: text.Length, Period: 1, Width: 0, Count: 0)).Unwrap(
            text.Span, repaired.Span);
        var digits = repaired.Span[..length];
        if (!digits.Contains((byte)' '))
        {
            return DecodedPayload.OfBase64(digits, output);
        }

        digits.Replace((byte)' ', (byte)'+');
        var reading = DecodedPayload.OfBase64(digits, output) with { IsRepaired = true };
        if (!endsInSpace || length % 4 != 3)
        {
            return reading;
        }

        repaired.Span[length] = (byte)'+';
        var longer = DecodedPayload.OfBase64(repaired.Span[..(length + 1)], output);
        return longer with { IsRepaired = true, IsDoubtful = reading.IsWhole };
    }
}
