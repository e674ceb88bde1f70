using System.Globalization;
using System.Text;

namespace Unembed.Files;

/// <summary>
/// The name that an attachment is saved under. It comes from the content, so it is made a plain file name.
/// </summary>
internal static class DownloadName
{
    /// <summary>With an extension added, this still fits the 255 bytes of most file systems.</summary>
    private const int LongestInUtf8 = 240;

    /// <returns><see langword="null"/> where nothing is left of it.</returns>
    public static string? From(string? given)
    {
        var name = new StringBuilder();
        var length = 0;
        foreach (var character in given.AsSpan().Trim().EnumerateRunes())
        {
            length += character.Utf8SequenceLength;
            if (length > LongestInUtf8)
            {
                break;
            }

            name.Append(IsUnsafe(character) ? "_" : character.ToString());
        }

        var trimmed = name.ToString().Trim('.', ' ');
        return trimmed.Length == 0 ? null : trimmed;
    }

    /// <summary>
    /// Of two names for one file, the one that its record keeps. The order in which they come does not matter.
    /// </summary>
    public static string? Preferred(string? one, string? other) =>
        one is null || (other is not null && string.CompareOrdinal(other, one) < 0) ? other : one;

    /// <summary>
    /// The name with the extension that the bytes call for, so that no document is saved as a program or a page.
    /// </summary>
    public static string WithExtension(string name, string extension) =>
        name.EndsWith('.' + extension, StringComparison.OrdinalIgnoreCase) ? name : $"{name}.{extension}";

    /// <summary>
    /// What makes a path, breaks a line, or turns the text around so that an extension shows elsewhere.
    /// </summary>
    private static bool IsUnsafe(Rune character) =>
        character.Value is '/' or '\\' or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069)
        || Rune.GetUnicodeCategory(character)
            is UnicodeCategory.Control or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
