using Unembed.Media;

namespace Unembed.Payloads;

/// <summary>A finding of extraction, before it has a place. None quotes the document.</summary>
internal sealed record Reason(string Code, string Message)
{
    private const string InsertAgain = "Insert the picture again from its original.";

    public static Reason SchemeRepaired { get; } = new(
        "repaired", "A filter had removed or renamed this image's data: scheme. The image was whole, and was extracted.");

    public static Reason PlusRepaired { get; } = new(
        "repaired", "A form post had turned this image's plus signs into spaces. They were put back, and the image was extracted.");

    public static Reason DocumentTruncated { get; } = new(
        "truncated", "The document ends inside this tag, probably at a size limit of its column. Restore it from an earlier revision.");

    public static Reason InvalidBase64 { get; } = new(
        "invalid-encoding", $"The payload is not valid base64: it has a foreign character, or characters are missing. {InsertAgain}");

    public static Reason InvalidUrl { get; } = new(
        "invalid-encoding", $"The data: URL lacks its comma, or has characters that cannot stand where they do. {InsertAgain}");

    public static Reason Doubtful { get; } = new(
        "invalid-encoding",
        $"The payload's spaces could be line ends or lost plus signs, and a wrong guess would ruin the image. {InsertAgain}");

    public static Reason NotAnImage { get; } = new(
        "not-an-image", $"The bytes are no image of a supported type. {InsertAgain}");

    public static Reason SvgNotAsked { get; } = new(
        "svg-left-inline",
        "An SVG could run script as a file of its own, so it stays inline. Turn on SVG extraction to extract safe ones.");

    public static Reason SvgWithFragment { get; } = new(
        "svg-left-inline", "The URL picks a part of this SVG by a fragment, so it stays inline.");

    public static Reason NotAReference { get; } = new(
        "not-a-reference",
        "This stands in text, code, a comment or an attribute that is not known to hold a URL, so it stays. It may be in use.");

    public static Reason OtherType { get; } = new("type-not-selected", "This is no image, so it stays inline.");

    public static Reason NotSearched { get; } = new(
        "not-searched", "Base64 stands outside the values here, as in a key, a comment or a definition, so it stays.");

    public static Reason UnknownFormat { get; } = new(
        "not-searched", "The file's extension names no known format, so it was only copied. Name one with --format.");

    public static Reason NotSelected { get; } = new("not-selected", "No --field names this value, so what it embeds stays.");

    public static Reason PlainText { get; } = new(
        "plain-text", "The text's format is plain_text, which shows markup as it is written, so what it embeds stays.");

    public static Reason Binary { get; } = new(
        "binary-value", "The value is binary data of no known format, which a change of length could ruin, so it stays.");

    public static Reason WrongLengths { get; } = new(
        "serialized-value",
        "The value is serialized PHP whose lengths do not match its bytes here, so it stays as it is. "
            + "If the site reads it, export it again in the character set that the site connects with.");

    public static Reason NoBytes { get; } = new(
        "no-bytes", $"The URL points into its author's computer, browser or mail, so the picture never reached the CMS. {InsertAgain}");

    public static Reason Skipped { get; } = new(
        "skipped", "The skip selector matches this element or one around it, so the image stays inline.");

    public static Reason NotListed { get; } = new(
        "findings-not-listed", "From here on, the images that stay are too many to list. The others were still extracted.");

    public static Reason NestedTooDeep(int most) => new(
        "nested-too-deep", $"The value lies more than {most} layers deep, so it stays as it is.");

    public static Reason Truncated(FileType? type) => new(
        "truncated", $"The {(type is null ? "" : type + " ")}image ends early, probably at a size limit of its field. {InsertAgain}");

    public static Reason Damaged(FileType type) => new(
        "not-an-image", $"The bytes begin as a {type} image, but its structure is broken. {InsertAgain}");

    public static Reason Mislabelled(FileType type) => new(
        "mislabelled", $"The label names another type than the bytes have. The image was extracted as {type}.");

    public static Reason UnsafeSvg(string hazard) => new(
        "svg-left-inline", $"This SVG stays inline because it {hazard}. Remove that, or replace the image.");

    public static Reason TypeNotSelected(FileType type) => new(
        "type-not-selected", $"The selected types do not include {type}, so the image stays inline.");

    public static Reason TooSmall(int length, long minBytes) => new(
        "below-min-bytes", $"The image has {length} bytes, fewer than the minimum of {minBytes}, so it stays inline.");

    public Finding At(string? path, long line) => new(Code, Message, path, line);
}
