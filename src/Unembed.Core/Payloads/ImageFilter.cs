using AngleSharp.Css.Dom;
using AngleSharp.Css.Parser;
using Unembed.Images;
using Unembed.Media;

namespace Unembed.Payloads;

/// <summary>Decides whether bytes may become a file: they must be a whole, harmless image that the selection wants.</summary>
internal sealed class ImageFilter
{
    private readonly HashSet<ImageType>? types;
    private readonly long minBytes;
    private readonly bool wantsSvg;

    /// <exception cref="FormatException">A type is unknown, or the selector is not valid.</exception>
    public ImageFilter(ImageSelection selection)
    {
        var names = selection.Types?.SelectMany(list => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)).ToList();
        types = names is [_, ..] ? [.. names.Select(TypeNamed)] : null;
        minBytes = selection.MinBytes;
        wantsSvg = selection.Svg || types?.Contains(ImageType.Svg) == true;
        Skip = string.IsNullOrWhiteSpace(selection.Skip) ? null : SelectorFor(selection.Skip);
    }

    public ISelector? Skip { get; }

    /// <returns><see langword="null"/> where the image may be stored.</returns>
    public Remark? Refusal(Reading reading) => reading switch
    {
        { IsDoubtful: true } => Remark.Doubtful,
        { Status: Base64Status.Invalid } => Remark.InvalidBase64,
        { Image: { } image } when image.Type == ImageType.Svg && !wantsSvg => Remark.SvgNotAsked,
        { Image: { Condition: ImageCondition.Truncated } image } => Remark.Truncated(image.Type),
        { Status: Base64Status.Cut } => Remark.InvalidBase64,
        { Image: null } => Remark.NotAnImage,
        { Image: { Condition: ImageCondition.Malformed } image } => Remark.Damaged(image.Type),
        { Image: { } image } => Unwanted(image.Type, reading.Content.Span),
    };

    private static ImageType TypeNamed(string name) =>
        ImageType.Find(name)
            ?? throw new FormatException($"'{name}' is not an image type. The types are {string.Join(", ", ImageType.All)}.");

    private static ISelector SelectorFor(string text) =>
        new CssSelectorParser().ParseSelector(text) ?? throw new FormatException($"'{text}' is not a valid CSS selector.");

    private Remark? Unwanted(ImageType type, ReadOnlySpan<byte> content)
    {
        if (type != ImageType.Svg && types?.Contains(type) == false)
        {
            return Remark.TypeNotSelected(type);
        }

        if (content.Length < minBytes)
        {
            return Remark.TooSmall(content.Length, minBytes);
        }

        return type == ImageType.Svg && Svg.FindHazard(content) is { } hazard ? Remark.UnsafeSvg(hazard) : null;
    }
}
