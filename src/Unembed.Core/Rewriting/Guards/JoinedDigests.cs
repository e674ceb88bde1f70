using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Layers;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>
/// Finds a digest that is joined to either end of a value, as Rails, Django, Yii and TYPO3 sign theirs.
/// </summary>
/// <remarks>
/// A hash that is set apart, by a space, a line break or a comment, is mostly of something else. So is one in an
/// address or under a name such as <c>commit</c>. Those count where they are the hash of the rest, or where one that
/// people do not paste stands a single space from whole markup.
/// </remarks>
internal static partial class JoinedDigests
{
    /// <summary>Room for a digest, with a version, a time and a name beside it.</summary>
    private const int LongestSeal = 256;

    private static readonly SearchValues<byte> Joiners = SearchValues.Create(":|;,.$#~&=-\t\r\n"u8);

    private static readonly SearchValues<byte> BeforeWord = SearchValues.Create(" \t\r\n>)"u8);

    private static readonly SearchValues<byte> InPrefix = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789:|;,.$#~&=-_{}"u8);

    private static ReadOnlySpan<byte> TightJoiners => "|:.-"u8;

    public static bool Includes(EditedValue value) =>
        BeginsWithOne(value) || EndsWithOne(value) || HasTruncatedOne(value);

    /// <summary>Any id may have such a length, so nothing but a joiner may stand between it and the content.</summary>
    private static bool HasTruncatedOne(EditedValue value)
    {
        var head = value.Head;
        var first = head[..head.SkipAll(0, Digests.HexDigits)];
        var content = head[first.Length..].TrimStart(TightJoiners);
        if (Digests.IsTruncated(first) && first.Length + content.Length < head.Length)
        {
            return Sniffing.BeginsContent(content);
        }

        var last = Digests.LastRun(value.Tail, Digests.HexDigits);
        var joined = value.Tail[..^last.Length];
        content = joined.TrimEnd(TightJoiners);
        return Digests.IsTruncated(last) && content.Length < joined.Length && EndsContent(content);
    }

    /// <summary>Whether a text ends as JSON or a block of markup does, and not within a line of prose.</summary>
    private static bool EndsContent(ReadOnlySpan<byte> text) =>
        text is [.., (byte)'}' or (byte)'>'] && !InlineEnd().IsMatch(text[Math.Max(text.Length - 16, 0)..].ToName());

    private static bool BeginsWithOne(EditedValue value)
    {
        var text = value.Text;
        var head = value.Head[..Math.Min(value.Head.Length, LongestSeal)];
        var origin = head.Length - head.TrimStart("{\"'"u8).Length;
        if (head.Length - origin < Digests.Shortest || head[origin] == '<')
        {
            return false;
        }

        var last = Math.Max(head.SkipAll(origin, InPrefix), AfterSigningName(head));
        for (var start = origin; start <= last; start++)
        {
            var previous = head.At(start - 1);
            var isWordStart = start == origin || Joiners.Contains(previous) || previous is (byte)'}' or (byte)' ';
            foreach (var length in isWordStart ? Digests.Lengths : [])
            {
                if (start + length <= head.Length
                    && Digests.IsOne(head.Slice(start, length))
                    && Precedes(head[..start], head.Slice(start, length), text[(start + length)..]))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The offset after a header's name such as <c>X-Signature: </c>, or 0.</summary>
    private static int AfterSigningName(ReadOnlySpan<byte> head)
    {
        var colon = head.IndexOf(": "u8);
        var isName = colon > 0 && head.SkipAll(0, InPrefix) > colon && Claim.NamesSignature(head[..colon].ToName());
        return isName ? head.SkipAll(colon + 2, InPrefix) : 0;
    }

    private static bool Precedes(ReadOnlySpan<byte> before, ReadOnlySpan<byte> digest, ReadOnlySpan<byte> rest)
    {
        var content = rest[rest.SkipAll(0, Joiners)..];
        var joiner = rest[..^content.Length];
        var name = NameBefore(before);
        if (rest is [(byte)' ', .. var spaced] && before.IsEmpty && Digests.IsUncommon(digest)
            && Sniffing.BeginsContent(spaced))
        {
            return true;
        }

        var isParagraph = joiner.Count((byte)'\n') > 1 && !Digests.IsUncommon(digest);
        if (content.StartsWith((byte)' ') || isParagraph || OtherName().IsMatch(name))
        {
            content = content.TrimStart((byte)' ');
            return Claim.NamesSignature(name) || IsStructure(content) || Digests.IsHashOf(digest, content);
        }

        if (joiner.IsEmpty)
        {
            // Hex may run into the value's first letters. Base64 shows its end only by its padding.
            var isLetter = Digests.Digits.Contains(content.At(0));
            var runsOn = content.At(0) is (byte)'/' or (byte)'_' || content.SkipAll(0, Digests.HexDigits) > 7;
            return !isLetter || digest[^1] == '=' || (Digests.IsHex(digest) && !runsOn) || IsStructure(content);
        }

        // A dot or a hyphen before letters makes the name of a file.
        return joiner is not [(byte)'.' or (byte)'-']
            || !char.IsAsciiLetterOrDigit((char)content.At(0))
            || !FileName().IsMatch(content[..Math.Min(content.Length, 16)].ToName());
    }

    private static bool IsStructure(ReadOnlySpan<byte> text) =>
        text is [(byte)'{', (byte)'"', ..]
            or [(byte)'a' or (byte)'O' or (byte)'s', (byte)':', >= (byte)'0' and <= (byte)'9', ..];

    private static bool EndsWithOne(EditedValue value)
    {
        var tail = value.Tail;
        var start = value.Text.Length - tail.Length;
        tail = tail.TrimEnd(Infra.Whitespace).TrimEnd("\"'}"u8);
        if (tail.EndsWith("-->"u8))
        {
            tail = tail[..^3].TrimEnd((byte)' ');
        }

        if (tail.Length < Digests.Shortest || tail[^1] == '>')
        {
            return false;
        }

        // A time or a version may follow the digest.
        var digits = tail.Length - tail.TrimEnd("0123456789"u8).Length;
        var hasNumber = digits is > 0 and < 16 && Joiners.Contains(tail.At(tail.Length - digits - 1));
        return EndsWithOne(value.Text[..(start + tail.Length)], start)
            || (hasNumber && EndsWithOne(value.Text[..(start + tail.Length - digits - 1)], start));
    }

    private static bool EndsWithOne(ReadOnlySpan<byte> text, int earliest)
    {
        foreach (var length in Digests.Lengths)
        {
            if (text.Length - length >= earliest
                && Digests.IsOne(text[^length..])
                && Follows(text[..^length], text[^length..], earliest))
            {
                return true;
            }
        }

        return false;
    }

    private static bool Follows(ReadOnlySpan<byte> before, ReadOnlySpan<byte> digest, int earliest)
    {
        var near = before[Math.Max(earliest, before.Length - LongestSeal)..];
        var word = near[(near.LastIndexOfAny(BeforeWord) + 1)..];
        var name = NameBefore(near);
        var last = before[^1];
        if (Address().IsMatch(word.ToName() + digest.ToName()))
        {
            return false;
        }

        if (IsSetApart(near) || OtherName().IsMatch(name))
        {
            return IsAnnounced(near, name) || IsOneSpaceAway(near, digest) || IsHashOfRest(before, digest, name);
        }

        if (last is (byte)'>' or (byte)'}' or (byte)')' or (byte)']' or (byte)'!' or (byte)'?' or >= 0x80)
        {
            return true;
        }

        // One hyphen is a digit of base64, and joins the words of a slug.
        var isJoined = Joiners.Contains(last) && (last != '-' || before.EndsWith("--"u8));
        var runsInto = Digests.IsHex(digest)
            && char.IsAsciiLetter((char)last)
            && Digests.LastRun(near, Digests.HexDigits).Length < 8
            && !near.EndsWith("0x"u8);
        return isJoined || runsInto || (digest[^1] == '=' && char.IsAsciiLetter((char)last));
    }

    /// <summary>Whether what follows is a word of its own, a hashtag, or all of a comment.</summary>
    private static bool IsSetApart(ReadOnlySpan<byte> before) =>
        before.TrimEnd((byte)'#') is [.., (byte)' ' or (byte)'\n' or (byte)'\r']
        || before.EndsWith("<!--"u8)
        || before.EndsWith("<br>"u8)
        || before.EndsWith("<br/>"u8)
        || before.EndsWith("<br />"u8);

    /// <summary>
    /// Whether a line or a comment calls it a signature. A checksum in a paragraph of its own is that of a download.
    /// </summary>
    private static bool IsAnnounced(ReadOnlySpan<byte> before, string name)
    {
        var above = WithoutName(before, name);
        var isParagraph = above[above.TrimEnd(Infra.Whitespace).Length..].Count((byte)'\n') > 1;
        return above is [] or [.., (byte)'\n' or (byte)'>' or (byte)'-']
            && Claim.NamesSignature(name)
            && !(isParagraph && name.EndsWith("sum", StringComparison.OrdinalIgnoreCase));
    }

    private static bool IsOneSpaceAway(ReadOnlySpan<byte> before, ReadOnlySpan<byte> digest)
    {
        var space = before.EndsWith("\r\n"u8) ? 2 : 1;
        return Digests.IsUncommon(digest) && before is [.., <= (byte)' '] && EndsContent(before[..^space]);
    }

    /// <summary>The hashed text may or may not include the space that follows it.</summary>
    private static bool IsHashOfRest(ReadOnlySpan<byte> before, ReadOnlySpan<byte> digest, string name)
    {
        var unnamed = WithoutName(before, name);
        unnamed = unnamed.EndsWith("<!--"u8) ? unnamed[..^4] : unnamed;
        return Digests.IsHashOf(digest, before.TrimEnd(Infra.Whitespace))
            || Digests.IsHashOf(digest, unnamed)
            || Digests.IsHashOf(digest, unnamed.TrimEnd(Infra.Whitespace));
    }

    private static ReadOnlySpan<byte> WithoutName(ReadOnlySpan<byte> before, string name)
    {
        var line = before.TrimEnd(name.Length > 0 ? " :=#\r\n"u8 : " "u8);
        return line[..^name.Length].TrimEnd((byte)' ');
    }

    /// <summary>
    /// The word that names what follows, as in <c>commit:</c> and <c>&amp;sig=</c>; empty where there is none.
    /// </summary>
    private static string NameBefore(ReadOnlySpan<byte> text)
    {
        var name = text.TrimEnd(" :=#\r\n"u8);
        var word = Digests.LastRun(name, Digests.Digits).TrimStart((byte)'-');
        return name.Length == text.Length ? "" : Encoding.ASCII.GetString(word);
    }

    [GeneratedRegex(
        @"(\A|[-_])(commit|git|rev|revision|etag|id|uuid|guid|ref|version|build|order|ticket|key|token|v"
            + @"|tracking|invoice|serial|sku|code|coupon|track|album|playlist|video)\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherName();

    [GeneratedRegex(@"://|\Awww\.|\A[a-z0-9.-]+\.(com|org|net|io|be|ly|me|gl|co)/")]
    private static partial Regex Address();

    [GeneratedRegex(@"<(/(a|b|i|u|em|strong|span|code)|br ?/?)>\z", RegexOptions.IgnoreCase)]
    private static partial Regex InlineEnd();

    [GeneratedRegex(@"\A([0-9x]+\.)?(png|jpe?g|gif|webp|svg|pdf|html?|txt|zip|css|js)\b", RegexOptions.IgnoreCase)]
    private static partial Regex FileName();
}
