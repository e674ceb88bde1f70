using System.Text;
using System.Text.Unicode;

namespace Unembed.Verification.Dumps;

/// <summary>The character sets that dumps name.</summary>
internal static class Charsets
{
    /// <summary>Text in a set that has no code page, such as <c>binary</c>, stays as it is.</summary>
    public static byte[] ToUtf8(byte[] text, string charset) =>
        CodePageOf(charset) is { } page && !Ascii.IsValid(text) ? Encoding.UTF8.GetBytes(page.GetString(text)) : text;

    /// <summary>
    /// mysqldump writes definitions in UTF-8, whatever the rows are in. Bytes that are in no known character set
    /// become private characters, so that they equal only themselves.
    /// </summary>
    public static string NameOf(byte[] name, string charset)
    {
        var text = Utf8.IsValid(name) ? name : ToUtf8(name, charset);
        return Utf8.IsValid(text)
            ? Encoding.UTF8.GetString(text)
            : string.Concat(name.Select(next => (char)(next < 0x80 ? next : 0xF700 + next)));
    }

    private static Encoding? CodePageOf(string charset) => charset switch
    {
        "" or "binary" or "utf8" or "utf8mb3" or "utf8mb4" => null,
        "latin1" or "ascii" => CodePagesEncodingProvider.Instance.GetEncoding(1252),
        ['c', 'p', '1', '2', '5', var digit] => CodePagesEncodingProvider.Instance.GetEncoding($"windows-125{digit}"),
        _ => CodePagesEncodingProvider.Instance.GetEncoding(charset),
    };
}
