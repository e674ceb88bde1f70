using System.Text;
using System.Text.RegularExpressions;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>Finds the wrappers whose shape says that they sign what they hold.</summary>
internal static partial class SignedWrappers
{
    /// <summary>Room for a digest, and the syntax around it.</summary>
    private const int LongestRest = 256;

    /// <summary>Whether a change lies in a message that PGP or S/MIME has signed in the clear.</summary>
    public static bool IsMessage(EditedValue value)
    {
        var headers = value.Head[..Sniffing.IndexOfMarkup(value.Head)];
        if (headers.IndexOf("Content-Type: multipart/signed"u8) >= 0)
        {
            return true;
        }

        var position = 0;
        foreach (var (start, end) in value.Changes)
        {
            var gap = value.Text[position..start];
            var opener = gap.LastIndexOf("-----BEGIN PGP SIGNED MESSAGE-----"u8);
            var closer = gap.LastIndexOf("-----BEGIN PGP SIGNATURE-----"u8);
            position = end;
            if (opener > closer)
            {
                return value.Text[end..].IndexOf("-----BEGIN PGP SIGNATURE-----"u8) >= 0;
            }
        }

        return false;
    }

    /// <summary>Whether a value is a list, in JSON or serialized, of one string and a digest.</summary>
    public static bool IsPair(ReadOnlySpan<byte> text, Contents contents)
    {
        if (contents.Parts is not [{ Path: ["0"] } part])
        {
            return false;
        }

        var rest = text[part.Range.End..];
        var match = rest.Length <= LongestRest ? SecondAndLast().Match(rest.ToName()) : Match.Empty;
        var digest = Encoding.ASCII.GetBytes(match.Groups["digest"].Value.Replace(@"\/", "/"));
        return match.Success && Digests.IsOne(digest);
    }

    [GeneratedRegex("""\A"(?:\s*,\s*"(?<digest>[^"]+)"\s*\]|;i:1;s:\d+:"(?<digest>[^"]+)";\})\s*\z""")]
    private static partial Regex SecondAndLast();
}
