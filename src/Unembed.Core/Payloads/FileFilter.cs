using AngleSharp.Css.Dom;
using AngleSharp.Css.Parser;
using Unembed.Media;

namespace Unembed.Payloads;

/// <summary>Decides whether bytes may become a file: they must be a whole, harmless image that the selection wants.</summary>
internal sealed class FileFilter
{
    private readonly HashSet<FileType>? types;
    private readonly long minBytes;
    private readonly bool wantsSvg;

    /// <exception cref="FormatException">A type is unknown, or the selector is not valid.</exception>
    public FileFilter(ImageSelection selection)
    {
        var names = selection.Types?.SelectMany(list => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)).ToList();
        types = names is [_, ..] ? [.. names.Select(TypeNamed)] : null;
        minBytes = selection.MinBytes;
        wantsSvg = selection.Svg || types?.Contains(FileType.Svg) == true;
        Skip = string.IsNullOrWhiteSpace(selection.Skip) ? null : SelectorFor(selection.Skip);
    }

    public ISelector? Skip { get; }

    /// <returns><see langword="null"/> where the image may be stored.</returns>
    public Reason? Refusal(DecodedPayload reading) => reading switch
    {
        { IsDoubtful: true } => Reason.Doubtful,
        { Status: Base64Status.Invalid } => Reason.InvalidBase64,
        { Image: { } image } when image.Type == FileType.Svg && !wantsSvg => Reason.SvgNotAsked,
        { Image: { Integrity: Integrity.Truncated } image } => Reason.Truncated(image.Type),
        { Status: Base64Status.Cut } => Reason.InvalidBase64,
        { Image: null } => Reason.NotAnImage,
        { Image: { Integrity: Integrity.Malformed } image } => Reason.Damaged(image.Type),
        { Image: { } image } => Unwanted(image.Type, reading.Content.Span),
    };

    private static FileType TypeNamed(string name) =>
        FileType.Find(name) is { IsImage: true } type ? type : throw new FormatException($"'{name}' is not an image type.");

    private static ISelector SelectorFor(string text) =>
        new CssSelectorParser().ParseSelector(text) ?? throw new FormatException($"'{text}' is not a valid CSS selector.");

    private Reason? Unwanted(FileType type, ReadOnlySpan<byte> content)
    {
        if (type != FileType.Svg && types?.Contains(type) == false)
        {
            return Reason.TypeNotSelected(type);
        }

        if (content.Length < minBytes)
        {
            return Reason.TooSmall(content.Length, minBytes);
        }

        return type == FileType.Svg && Svg.FindHazard(content) is { } hazard ? Reason.UnsafeSvg(hazard) : null;
    }
}
