using Unembed.Media;

namespace Unembed.Payloads;

/// <summary>What the media type of a <c>data:</c> URL claims, in lower case and without parameters.</summary>
internal static class MediaLabels
{
    /// <summary>The reason for a script, a style sheet or HTML; <see langword="null"/> for any other label.</summary>
    /// <remarks>
    /// A browser goes by these labels, so the payload is code even where its bytes could pass for a file.
    /// </remarks>
    public static Reason? CodeIn(string label) => label switch
    {
        "text/css" => Reason.StyleSheet,
        "text/html" or "application/xhtml+xml" => Reason.Html,
        _ when label.Contains("javascript", StringComparison.Ordinal) => Reason.Script,
        _ when label.EndsWith("ecmascript", StringComparison.Ordinal) => Reason.Script,
        _ => null,
    };

    public static bool Contradicts(string label, FileType type)
    {
        var claimed = FileType.Find(label);
        if (claimed == type)
        {
            return false;
        }

        // Fonts and recordings go by many labels, and by their relatives'. Most documents are ZIP archives too.
        var isRelative = claimed == FileType.Zip || (claimed?.Group == type.Group && type.Group != TypeGroup.Documents);
        return type.IsImage ? !IsVague(label) : claimed is not null && !isRelative;
    }

    private static bool IsVague(string label) =>
        label is "" or "image" or "image/" or "image/*" or "base64"
        || label.StartsWith("charset=", StringComparison.Ordinal)
        || label.EndsWith("octet-stream", StringComparison.Ordinal);
}
