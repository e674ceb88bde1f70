using System.Text;
using Unembed.Text;

namespace Unembed.Rows.Scripts;

/// <summary>Converts text from the character set that it was read in, by MySQL's name for that.</summary>
internal static class MySqlCharsets
{
    public static bool IsKnown(string charset) => NeedsNoConversion(charset) || CodePageOf(charset) is not null;

    public static byte[] ToUtf8(byte[] text, string charset) =>
        NeedsNoConversion(charset) ? text : Encoding.Convert(CodePageOf(charset)!, Encoding.UTF8, text);

    public static long MostBytesInUtf8(byte[] text, string charset) =>
        NeedsNoConversion(charset) ? text.Length : TextEncodings.MostBytesInUtf8(text);

    private static bool NeedsNoConversion(string charset) =>
        charset is "" or "binary" || charset.StartsWith("utf8", StringComparison.Ordinal);

    private static Encoding? CodePageOf(string charset) => CodePagesEncodingProvider.Instance.GetEncoding(charset switch
    {
        "latin1" or "ascii" => "windows-1252",
        "cp1250" or "cp1251" or "cp1256" or "cp1257" => $"windows-{charset[2..]}",
        _ => charset,
    });
}
