using System.Text;
using System.Text.RegularExpressions;

namespace Unembed.Text;

/// <summary>Finds a document's character encoding, by its label or by its first bytes.</summary>
internal static partial class TextEncodings
{
    private const int PrescanLength = 1024;

    private static readonly Encoding Utf32BigEndian = new UTF32Encoding(bigEndian: true, byteOrderMark: true);

    /// <summary>UTF-8 that writes no byte order mark.</summary>
    public static Encoding Utf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    public static Encoding Windows1252 => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>How long a code page's text can be in UTF-8, where a character takes up to three bytes.</summary>
    public static long MostBytesInUtf8(ReadOnlySpan<byte> text)
    {
        long bytes = text.Length;
        foreach (var next in text)
        {
            bytes += next >= 0x80 ? 2 : 0;
        }

        return bytes;
    }

    /// <summary>The encoding that a <c>charset</c> label names; <see langword="null"/> for an unknown one.</summary>
    /// <remarks>As in browsers, <c>iso-8859-1</c> and <c>us-ascii</c> mean Windows-1252. No process-wide provider is needed.</remarks>
    public static Encoding? ByLabel(string label)
    {
        var name = label.Trim().Trim('"', '\'').ToLowerInvariant();
        name = name switch
        {
            "utf8" => "utf-8",
            "ms932" or "windows-31j" or "cp932" => "shift_jis",
            "windows-949" or "cp949" or "euc-kr" => "ks_c_5601-1987",
            ['c', 'p', '1', '2', '5', var digit] => "windows-125" + digit,
            _ => name,
        };

        try
        {
            var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
            return encoding.CodePage switch
            {
                65001 => Utf8,
                20127 or 28591 => Windows1252,
                _ => encoding,
            };
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The encoding that a byte order mark at the start names, and the mark's length.</summary>
    public static (Encoding Encoding, int Length)? FromBom(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Utf8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (Utf32BigEndian, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ => null,
    };

    /// <summary>
    /// The encoding of HTML: its byte order mark, else the one declared outside it, else its own <c>meta</c>, else UTF-8.
    /// </summary>
    public static Encoding OfHtml(ReadOnlySpan<byte> html, Encoding? declared = null) =>
        FromBom(html)?.Encoding ?? declared ?? FromZeroBytes(html) ?? FromMeta(html) ?? Utf8;

    /// <summary>UTF-16 with no byte order mark shows in text that begins with ASCII characters.</summary>
    public static Encoding? FromZeroBytes(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static Encoding? FromMeta(ReadOnlySpan<byte> html)
    {
        Span<char> start = stackalloc char[Math.Min(html.Length, PrescanLength)];
        Encoding.Latin1.GetChars(html[..start.Length], start);
        if (!start.Contains("charset", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        // Text pasted from Word keeps its meta tag when a CMS stores it as UTF-8. Other encodings are almost never valid UTF-8.
        if (!Ascii.IsValid(html) && System.Text.Unicode.Utf8.IsValid(html))
        {
            return null;
        }

        // A label that could be read as ASCII is wrong if it names an encoding in which it could not.
        return CommentOrMetaCharset().Matches(start.ToString())
            .Where(match => match.Groups["label"].Success)
            .Select(match => ByLabel(match.Groups["label"].Value))
            .FirstOrDefault(encoding => encoding?.GetString("<meta"u8) == "<meta");
    }

    [GeneratedRegex(
        """<!--.*?(-->|\z)|<meta[\s/][^>]*?charset\s*=\s*["']?(?<label>[\w.:-]+)(?=[^\w.:-])""", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex CommentOrMetaCharset();
}
