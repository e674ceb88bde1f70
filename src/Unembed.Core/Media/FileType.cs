namespace Unembed.Media;

/// <summary>The groups that a selection can name. All but <see cref="Images"/> are attachments.</summary>
internal enum TypeGroup
{
    Images,
    Documents,
    Media,
    Fonts,
}

/// <summary>A kind of file that is recognised by its bytes. No script, HTML or style sheet is one.</summary>
internal sealed class FileType
{
    public static readonly FileType Png = Image("png", "image/png", "apng", "vnd.mozilla.apng", "citrix-png");
    public static readonly FileType Jpeg = Image("jpg", "image/jpeg", "jpeg", "jpe", "jfif", "pjpeg", "citrix-jpeg");
    public static readonly FileType Gif = Image("gif", "image/gif");
    public static readonly FileType WebP = Image("webp", "image/webp");
    public static readonly FileType Avif = Image("avif", "image/avif", "avif-sequence");
    public static readonly FileType Bmp = Image("bmp", "image/bmp", "ms-bmp", "windows-bmp", "bitmap", "dib");
    public static readonly FileType Ico = Image("ico", "image/x-icon", "icon", "vnd.microsoft.icon", "cur");
    public static readonly FileType Tiff = Image("tiff", "image/tiff", "tif");
    public static readonly FileType Heic = Image("heic", "image/heic", "heif", "heic-sequence", "heif-sequence");
    public static readonly FileType Svg = Image("svg", "image/svg+xml", "svg+xml");

    public static readonly FileType Pdf = Document("pdf", "application/pdf");
    public static readonly FileType Rtf = Document("rtf", "application/rtf");
    public static readonly FileType Doc = Document("doc", "application/msword");
    public static readonly FileType Xls = Document("xls", "application/vnd.ms-excel");
    public static readonly FileType Ppt = Document("ppt", "application/vnd.ms-powerpoint");
    public static readonly FileType Docx = Document("docx", OpenXml + "wordprocessingml.document");
    public static readonly FileType Dotx = Document("dotx", OpenXml + "wordprocessingml.template");
    public static readonly FileType Docm = Document("docm", "application/vnd.ms-word.document.macroEnabled.12");
    public static readonly FileType Xlsx = Document("xlsx", OpenXml + "spreadsheetml.sheet");
    public static readonly FileType Xltx = Document("xltx", OpenXml + "spreadsheetml.template");
    public static readonly FileType Xlsm = Document("xlsm", "application/vnd.ms-excel.sheet.macroEnabled.12");
    public static readonly FileType Pptx = Document("pptx", OpenXml + "presentationml.presentation");
    public static readonly FileType Ppsx = Document("ppsx", OpenXml + "presentationml.slideshow");
    public static readonly FileType Potx = Document("potx", OpenXml + "presentationml.template");
    public static readonly FileType Pptm =
        Document("pptm", "application/vnd.ms-powerpoint.presentation.macroEnabled.12");
    public static readonly FileType Odt = Document("odt", OpenDocument + "text");
    public static readonly FileType Ods = Document("ods", OpenDocument + "spreadsheet");
    public static readonly FileType Odp = Document("odp", OpenDocument + "presentation");
    public static readonly FileType Odg = Document("odg", OpenDocument + "graphics");
    public static readonly FileType Epub = Document("epub", "application/epub+zip");
    public static readonly FileType Zip = Document("zip", "application/zip", "zip-compressed");

    // Drawings, but no browser shows them, so they are not among the images.
    public static readonly FileType Wmf = Document("wmf", "image/wmf");
    public static readonly FileType Emf = Document("emf", "image/emf");

    public static readonly FileType Mp3 = Media("mp3", "audio/mpeg");
    public static readonly FileType Aac = Media("aac", "audio/aac");
    public static readonly FileType M4a = Media("m4a", "audio/mp4");
    public static readonly FileType Wav = Media("wav", "audio/wav", "wave", "vnd.wave");
    public static readonly FileType Flac = Media("flac", "audio/flac");
    public static readonly FileType Ogg = Media("ogg", "audio/ogg", "oga", "opus");
    public static readonly FileType Ogv = Media("ogv", "video/ogg");
    public static readonly FileType Mp4 = Media("mp4", "video/mp4", "m4v");
    public static readonly FileType Mov = Media("mov", "video/quicktime");
    public static readonly FileType WebM = Media("webm", "video/webm");
    public static readonly FileType Mkv = Media("mkv", "video/matroska", "matroska");
    public static readonly FileType Avi = Media("avi", "video/x-msvideo");

    public static readonly FileType Woff = Font("woff", "font/woff", "font-woff");
    public static readonly FileType Woff2 = Font("woff2", "font/woff2", "font-woff2");
    public static readonly FileType Ttf = Font("ttf", "font/ttf", "font-ttf", "truetype");
    public static readonly FileType Otf = Font("otf", "font/otf", "font-otf", "opentype");
    public static readonly FileType Ttc = Font("ttc", "font/collection");
    public static readonly FileType Eot = Font("eot", "application/vnd.ms-fontobject");

    private const string OpenXml = "application/vnd.openxmlformats-officedocument.";
    private const string OpenDocument = "application/vnd.oasis.opendocument.";

    private readonly string[] aliases;

    private FileType(TypeGroup group, string extension, string mediaType, string[] aliases) =>
        (Group, Extension, MediaType, this.aliases) = (group, extension, mediaType, aliases);

    public static IReadOnlyList<FileType> All { get; } =
    [
        Png, Jpeg, Gif, WebP, Avif, Bmp, Ico, Tiff, Heic, Svg,
        Pdf, Rtf, Doc, Xls, Ppt, Docx, Dotx, Docm, Xlsx, Xltx, Xlsm, Pptx, Ppsx, Potx, Pptm,
        Odt, Ods, Odp, Odg, Epub, Zip, Wmf, Emf,
        Mp3, Aac, M4a, Wav, Flac, Ogg, Ogv, Mp4, Mov, WebM, Mkv, Avi,
        Woff, Woff2, Ttf, Otf, Ttc, Eot,
    ];

    public TypeGroup Group { get; }

    /// <summary>The file name extension, without a dot.</summary>
    public string Extension { get; }

    /// <summary>The media type that files are stored and served with.</summary>
    public string MediaType { get; }

    public bool IsImage => Group == TypeGroup.Images;

    /// <summary>The group as a selection names it.</summary>
    public string GroupName => Group.ToString().ToLowerInvariant();

    /// <summary>The type for a name or label, in any case: <c>jpeg</c>, <c>.jpg</c>, <c>image/x-png</c>.</summary>
    /// <returns><see langword="null"/> where it names no supported type.</returns>
    public static FileType? Find(ReadOnlySpan<char> label)
    {
        var parameters = label.IndexOf(';');
        label = (parameters < 0 ? label : label[..parameters]).Trim().TrimStart('.');
        var slash = label.IndexOf('/');
        var mayBeImage = slash < 0 || label.StartsWith("image/", StringComparison.OrdinalIgnoreCase);
        var name = label[(slash + 1)..];
        name = name.StartsWith("x-", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;

        // The whole label comes first: audio/mp4 is not the type whose name is mp4.
        FileType? named = null;
        for (var index = 0; index < All.Count; index++)
        {
            var type = All[index];
            if (label.Equals(type.MediaType, StringComparison.OrdinalIgnoreCase))
            {
                return type;
            }

            named ??= (mayBeImage || !type.IsImage) && type.IsNamed(name) ? type : null;
        }

        return named;
    }

    public override string ToString() => Extension;

    private static FileType Image(string extension, string mediaType, params string[] aliases) =>
        new(TypeGroup.Images, extension, mediaType, aliases);

    private static FileType Document(string extension, string mediaType, params string[] aliases) =>
        new(TypeGroup.Documents, extension, mediaType, aliases);

    private static FileType Media(string extension, string mediaType, params string[] aliases) =>
        new(TypeGroup.Media, extension, mediaType, aliases);

    private static FileType Font(string extension, string mediaType, params string[] aliases) =>
        new(TypeGroup.Fonts, extension, mediaType, aliases);

    private bool IsNamed(ReadOnlySpan<char> name)
    {
        foreach (var alias in aliases)
        {
            if (name.Equals(alias, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return name.Equals(Extension, StringComparison.OrdinalIgnoreCase);
    }
}
