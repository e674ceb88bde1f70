using AngleSharp.Css.Dom;
using AngleSharp.Css.Parser;
using Unembed.Media;

namespace Unembed.Payloads;

/// <summary>
/// Decides whether bytes may become a file: they must be whole, harmless, and wanted by the selection.
/// </summary>
internal sealed class FileFilter
{
    private readonly HashSet<FileType> types;
    private readonly long minBytes;

    /// <exception cref="FormatException">A type is unknown, or the selector is not valid.</exception>
    public FileFilter(ImageSelection selection)
    {
        types = TypesOf(selection);
        minBytes = selection.MinBytes;
        Skip = string.IsNullOrWhiteSpace(selection.Skip) ? null : SelectorFor(selection.Skip);
    }

    public ISelector? Skip { get; }

    /// <param name="payload">The bytes.</param>
    /// <param name="isMeantAsImage">Whether their label or their place says that they are an image.</param>
    /// <returns><see langword="null"/> where they may be stored.</returns>
    /// <remarks>A fault comes before the selection, so that no reason names an option that would not help.</remarks>
    public Reason? Refusal(DecodedPayload payload, bool isMeantAsImage) => payload switch
    {
        { IsDoubtful: true } => Reason.Doubtful,
        { Status: Base64Status.Invalid } => Reason.InvalidBase64,
        { File: { } file } when IsUnwantedSvg(file.Type) => SvgRefusal(payload),
        { File: { Type.IsImage: false } file } when isMeantAsImage && !types.Contains(file.Type) =>
            payload.IsWhole ? Reason.AttachmentAsImage(file.Type) : Reason.NotAnImage,
        { File: { Integrity: Integrity.Truncated } file } => Reason.Truncated(file.Type),
        { Status: Base64Status.Cut } => Reason.InvalidBase64,
        { File: null } => isMeantAsImage ? Reason.NotAnImage : Reason.UnsupportedType,
        { File: { Integrity: Integrity.Malformed } file } => Reason.Damaged(file.Type),
        { File: { } file } => Unwanted(file.Type, payload.Content.Span),
    };

    private static HashSet<FileType> TypesOf(ImageSelection selection)
    {
        var names =
            (selection.Types ?? []).SelectMany(list => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries));
        HashSet<FileType> types = [.. names.DefaultIfEmpty("images").SelectMany(TypesNamed)];
        if (selection.Svg)
        {
            types.Add(FileType.Svg);
        }

        return types;
    }

    /// <remarks>No group holds SVG, which has to be asked for by itself.</remarks>
    private static List<FileType> TypesNamed(string name)
    {
        var group = FileType.All.Where(type => type != FileType.Svg && (Is("all") || Is(type.GroupName))).ToList();
        return group.Count > 0 ? group : [FileType.Find(name) ?? throw Unknown(name)];

        bool Is(string known) => name.Equals(known, StringComparison.OrdinalIgnoreCase);
    }

    private static FormatException Unknown(string name) => new(
        $"'{name}' is not an image type, an attachment type or a group. "
        + $"Choose from all, images, documents, media, fonts, {string.Join(", ", FileType.All)}.");

    private static ISelector SelectorFor(string text) =>
        new CssSelectorParser().ParseSelector(text)
            ?? throw new FormatException($"'{text}' is not a valid CSS selector.");

    private static Reason SvgRefusal(DecodedPayload payload) =>
        payload.IsWhole ? Hazard(payload.Content.Span) ?? Reason.SvgNotAsked : Reason.BrokenSvg;

    private static Reason? Hazard(ReadOnlySpan<byte> svg) =>
        Svg.FindHazard(svg) is { } hazard ? Reason.UnsafeSvg(hazard) : null;

    private bool IsUnwantedSvg(FileType type) => type == FileType.Svg && !types.Contains(type);

    private Reason? Unwanted(FileType type, ReadOnlySpan<byte> content)
    {
        if (!types.Contains(type))
        {
            return Reason.TypeNotSelected(type);
        }

        var hazard = type == FileType.Svg ? Hazard(content) : null;
        return hazard ?? (content.Length < minBytes ? Reason.TooSmall(content.Length, minBytes) : null);
    }
}
