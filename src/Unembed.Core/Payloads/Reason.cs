using Unembed.Media;

namespace Unembed.Payloads;

/// <summary>A finding of extraction, before it has a place. None quotes the document.</summary>
internal sealed record Reason(string Code, string Message)
{
    private const string InsertAgain = "Insert it again from its original.";

    private const string LeaveToOwner = "Do not edit it by hand. Replace the file in the program that wrote it.";

    /// <inheritdoc cref="Finding.Kind"/>
    public string? Kind { get; private init; }

    public static Reason SchemeRepaired { get; } = new(
        "repaired", "A filter had removed or renamed the data: scheme. The file was whole, and was extracted.");

    public static Reason PlusRepaired { get; } = new(
        "repaired",
        "A form post had turned the plus signs into spaces. They were put back, and the file was extracted.");

    public static Reason DocumentTruncated { get; } = new(
        "truncated",
        "The document ends inside this tag, probably at a size limit of its column. Restore it from an earlier revision.");

    public static Reason InvalidBase64 { get; } = new(
        "invalid-encoding",
        $"The payload is not valid base64: it has a foreign character, or characters are missing. {InsertAgain}");

    public static Reason InvalidUrl { get; } = new(
        "invalid-encoding",
        $"The data: URL lacks its comma, or has characters that cannot stand where they do. {InsertAgain}");

    public static Reason Doubtful { get; } = new(
        "invalid-encoding",
        "The payload's spaces could be line ends or lost plus signs, and a wrong guess would ruin the file. "
            + InsertAgain);

    public static Reason NotAnImage { get; } = new(
        "not-an-image", $"The bytes are no image of a supported type. {InsertAgain}");

    public static Reason SvgNotAsked { get; } = new(
        "svg-left-inline",
        "An SVG could run script as a file of its own, so it stays inline. "
            + "Turn on SVG extraction to extract safe ones.")
    {
        Kind = FileType.Svg.Extension,
    };

    public static Reason BrokenSvg { get; } = new(
        "svg-left-inline", "This SVG is cut short or is not well-formed XML, so it stays inline.");

    public static Reason SvgWithFragment { get; } = new(
        "svg-left-inline", "The URL picks a part of this SVG by a fragment, so it stays inline.");

    public static Reason NotAReference { get; } = new(
        "not-a-reference",
        "This stands in text, code, a comment or an attribute that is not known to hold a URL, so it stays. It may be in use.");

    public static Reason UnsupportedType { get; } = new(
        "unsupported-type", "The bytes are of no type that Unembed extracts, so they stay. They may be in use.");

    public static Reason Script { get; } = Active("script", "A script");

    public static Reason StyleSheet { get; } = Active("style", "A style sheet");

    public static Reason Html { get; } = Active("html", "HTML");

    public static Reason EscapedFragment { get; } = new(
        "invalid-encoding", "The URL's fragment could not be kept, so this stays inline. Write it with one plain #.");

    public static Reason NotSearched { get; } = new(
        "not-searched", "Base64 stands outside the values here, as in a key, a comment or a definition, so it stays.");

    public static Reason UnknownFormat { get; } = new(
        "not-searched",
        "Neither the file's name nor its first bytes show a known format, so it was only copied. "
            + "If it is in one, give it that extension, or migrate it alone with --format.")
    {
        Kind = "file",
    };

    public static Reason BinaryFile { get; } = new(
        "not-searched",
        "The file is binary, and an edit would corrupt it, so it was only copied. "
            + "Have the program that wrote it export the content as JSON, CSV or plain SQL.")
    {
        Kind = "binary",
    };

    public static Reason SvgFile { get; } = new(
        "not-searched", "An SVG that an img shows cannot load files, so what this one embeds stays.");

    public static Reason NotSelected { get; } =
        new("not-selected", "No --field names this value, so what it embeds stays.");

    public static Reason PlainText { get; } = new(
        "plain-text", "The text's format is plain_text, which shows markup as it is written, so what it embeds stays.");

    public static Reason Binary { get; } = new(
        "binary-value",
        "The value is binary data of no known format, which a change of length could ruin, so it stays.");

    public static Reason WrongLengths { get; } = new(
        "serialized-value",
        "The value is serialized PHP whose lengths do not match its bytes here, so it stays as it is. "
            + "If the site reads it, export it again in the character set that the site connects with.");

    public static Reason EscapedLengths { get; } = new(
        "counted-value",
        "The value is sound serialized PHP within a literal, such as var_export's or an array's, whose escapes its "
            + $"lengths do not count, so it stays. {LeaveToOwner}");

    public static Reason Counted { get; } = new(
        "counted-value",
        $"A number in the value counts the bytes or characters that would change, so it stays. {LeaveToOwner}");

    public static Reason CountedBeside { get; } = new(
        "counted-value", $"A number beside the value gives its length, so it stays. {LeaveToOwner}");

    public static Reason JoinedDigest { get; } = new(
        "signed-value",
        $"A digest is joined to the value, and may no longer match after a change, so it stays. {LeaveToOwner}");

    public static Reason DigestBeside { get; } = new(
        "signed-value",
        "A signature, checksum or hash stands beside the value, and may no longer match after a change, so it stays. "
            + LeaveToOwner);

    public static Reason NoBytes { get; } = new(
        "no-bytes",
        $"The URL points into its author's computer, browser or mail, so the picture never reached the CMS. {InsertAgain}");

    public static Reason Skipped { get; } = new(
        "skipped", "The skip selector matches this element or one around it, so what it embeds stays inline.");

    public static Reason NotListed { get; } = new(
        "findings-not-listed",
        "From here on, the payloads that stay are too many to list. The others were still extracted.");

    public static Reason NestedTooDeep(int most) => new(
        "nested-too-deep", $"The value lies more than {most} layers deep, so it stays as it is.");

    // An attachment that is cut short may have lost the part that tells its type from its relatives'.
    public static Reason Truncated(FileType type) => new(
        "truncated",
        $"The {(type.IsImage ? $"{type} image" : "attachment")} ends early, probably at a size limit of its field. "
            + InsertAgain);

    public static Reason Damaged(FileType type) => type.IsImage
        ? new("not-an-image", $"The bytes begin as a {type} image, but its structure is broken. {InsertAgain}")
        : new("damaged-attachment", $"The bytes begin as a {type} file, but its structure is broken. {InsertAgain}");

    public static Reason Mislabelled(FileType type) => new(
        "mislabelled", $"The label names another type than the bytes have. The file was extracted as {type}.");

    public static Reason UnsafeSvg(string hazard) => new(
        "svg-left-inline", $"This SVG stays inline because it {hazard}. Only one without that can become a file.");

    public static Reason TypeNotSelected(FileType type) => NotAmongTypes("type-not-selected", "", type);

    public static Reason AttachmentAsImage(FileType type) =>
        NotAmongTypes("not-an-image", "This is given as an image, but is an attachment. ", type);

    public static Reason TooSmall(int length, long minBytes) => new(
        "below-min-bytes", $"The file has {length} bytes, fewer than the minimum of {minBytes}, so it stays inline.");

    public Finding At(string? path, long line) => new(Code, Message, path, line) { Kind = Kind };

    private static Reason Active(string kind, string subject) =>
        new("code-left-inline", $"{subject} never becomes a file, so this stays. It may be in use.") { Kind = kind };

    private static Reason NotAmongTypes(string code, string opening, FileType type)
    {
        var name = type.IsImage ? type.Extension : type.GroupName;
        var message = $"{opening}The selected types do not include {type}. Add {name} to them to extract it.";
        return new(code, message) { Kind = type.Extension };
    }
}
