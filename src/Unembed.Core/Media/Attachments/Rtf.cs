using System.Buffers.Text;

namespace Unembed.Media.Attachments;

/// <summary>Rich Text Format: one group in braces.</summary>
internal static class Rtf
{
    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(@"{\rtf"u8))
        {
            return null;
        }

        var text = ByteCursor.BigEndian(bytes[1..]);
        var depth = 1;
        while (depth > 0 && !text.Overran)
        {
            text.Skip(text.Rest.IndexOfAny(@"{}\"u8));
            switch (text.Byte())
            {
                case '{':
                    depth++;
                    break;
                case '}':
                    depth--;
                    break;
                default:
                    text.Skip(LengthOfControl(text.Rest));
                    break;
            }
        }

        return depth == 0 ? MediaInfo.Of(FileType.Rtf).Whole() : MediaInfo.Of(FileType.Rtf).Truncated();
    }

    /// <summary>
    /// How much after a backslash can look like a brace: one character, or the raw bytes of <c>\binN</c>.
    /// </summary>
    private static long LengthOfControl(ReadOnlySpan<byte> control)
    {
        if (!control.StartsWith("bin"u8) || !Utf8Parser.TryParse(control[3..], out uint count, out var digits))
        {
            return 1;
        }

        var word = "bin".Length + digits;
        return word + (control[word..].StartsWith((byte)' ') ? 1L : 0) + count;
    }
}
