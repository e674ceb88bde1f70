using Unembed.Media;
using Unembed.Media.Attachments;
using Unembed.Text;

namespace Unembed.Payloads;

/// <summary>What a payload decodes to.</summary>
/// <param name="Content">The bytes; for a payload that is not valid, those before the fault.</param>
/// <param name="Status">Whether the payload is valid.</param>
/// <param name="File">What the bytes are, if they are of a supported type.</param>
internal readonly record struct DecodedPayload(ReadOnlyMemory<byte> Content, Base64Status Status, MediaInfo? File)
{
    /// <summary>Whether spaces were read as plus signs.</summary>
    public bool IsRepaired { get; init; }

    /// <summary>Whether its spaces could as well be read another way, which gives other bytes.</summary>
    public bool IsDoubtful { get; init; }

    public bool IsWhole => Status == Base64Status.Valid && File?.Integrity == Integrity.Whole;

    public static DecodedPayload Of(ReadOnlyMemory<byte> content, Base64Status status = Base64Status.Valid) =>
        new(content, status, ImageReader.Read(content.Span) ?? AttachmentReader.Read(content.Span));

    public static DecodedPayload OfBase64(ReadOnlySpan<byte> text, Memory<byte> output)
    {
        var (length, status) = ForgivingBase64.Decode(text, output.Span);
        return Of(output[..length], status);
    }

    /// <summary>
    /// Decodes what follows the comma as a browser would, unless it is certain that its plus signs have become spaces.
    /// </summary>
    public static DecodedPayload Of(
        ReadOnlyMemory<byte> afterComma, bool isBase64, Buffers buffers, out ReadOnlyMemory<byte> fragment)
    {
        fragment = default;
        var output = isBase64 ? buffers.Rent(ForgivingBase64.MaxLength(afterComma.Length)) : default;
        if (isBase64 && ForgivingBase64.TryDecodePlain(afterComma.Span, output.Span, out var length))
        {
            return Of(output[..length]);
        }

        (var body, fragment) = DataUrl.SplitFragment(afterComma);
        if (!isBase64)
        {
            return Of(
                DataUrl.PercentDecode(body.Span, buffers),
                DataUrl.IsText(body.Span) ? Base64Status.Valid : Base64Status.Invalid);
        }

        var endsInSpace = afterComma.Span[body.Length..].StartsWith((byte)' ');
        var text =
            (body.Span.Contains((byte)'%') ? DataUrl.PercentDecode(body.Span, buffers) : body).Trim(Infra.Whitespace);
        return text.Span.Contains((byte)' ')
            ? new SpacedBase64(text, endsInSpace, output, buffers).Read()
            : OfBase64(text.Span, output);
    }
}
