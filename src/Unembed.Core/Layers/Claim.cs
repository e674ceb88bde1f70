using System.Text;
using System.Text.RegularExpressions;
using Unembed.Text;

namespace Unembed.Layers;

internal enum ClaimKind
{
    /// <summary>
    /// Its name says that it vouches for what stands beside it. Without its key, nothing can check it.
    /// </summary>
    Signature,

    /// <summary>A hash that may be of anything, and so has to be checked.</summary>
    Hash,

    /// <summary>A length that may be of anything.</summary>
    Length,
}

/// <summary>A short value that may depend on the bytes of its neighbours.</summary>
/// <param name="Kind">What its name and its look make of it.</param>
/// <param name="Owner">The path of the object, element or row that it speaks for.</param>
/// <param name="Subject">The words of its name that say what it is of, as <c>body</c> does in <c>body_md5</c>.</param>
/// <param name="Value">Its text.</param>
internal sealed partial record Claim(ClaimKind Kind, string[] Owner, string Subject, string Value)
{
    /// <summary>Room for the signature of a 4,096-bit key, in hex.</summary>
    public const int MaxBytes = 1100;

    /// <summary>A signature in armour may bring its certificates.</summary>
    private const int MaxArmourBytes = 16 * 1024;

    private const int LongestName = 64;

    /// <summary>No picture is shorter, so no smaller number counts one.</summary>
    private const int FewestDigits = 2;

    /// <summary>Whether a value has the look of a claim under some name. It allocates nothing.</summary>
    public static bool MayBe(ReadOnlySpan<byte> raw) =>
        raw.Length is >= FewestDigits and <= MaxArmourBytes && (IsOneWord(raw) || Digests.IsArmoured(raw));

    /// <summary>Whether a key says that its value is a signature.</summary>
    public static bool NamesSignature(string key) => NameOf(key).Groups["signature"].Success;

    /// <inheritdoc cref="NamesSignature(string)"/>
    public static bool NamesSignature(ReadOnlySpan<byte> key)
    {
        Span<char> name = stackalloc char[LongestName];
        return Encoding.Latin1.TryGetChars(key, name, out var length)
            && Hint().IsMatch(name[..length])
            && NamesSignature(name[..length].ToString());
    }

    public static Claim? Of(string[] path, string value)
    {
        var isNumber = value.Length >= FewestDigits && !value.AsSpan().ContainsAnyExceptInRange('0', '9');
        if (!isNumber && value.Length < 8)
        {
            return null;
        }

        // As in "signature": {"value": …} and <Signature><SignatureValue>.
        var end = path.Length;
        while (end > 1 && Detail().IsMatch(path[end - 1]))
        {
            end--;
        }

        if (end == 0 || !Hint().IsMatch(path[end - 1]) || NameOf(path[end - 1]) is not { Success: true } name)
        {
            return null;
        }

        var owner = path[..(end - 1)];
        while (CountEnvelopeKeys(owner) is > 0 and var keys)
        {
            owner = owner[..^keys];
        }

        var subject = Labels.Fold(name.Groups["subject"].Value);
        return KindOf(name, subject, value, isNumber) is { } kind ? new Claim(kind, owner, subject, value) : null;
    }

    private static bool IsOneWord(ReadOnlySpan<byte> raw) =>
        raw.Length <= MaxBytes
        && (!raw.ContainsAnyExcept(Digests.HexDigits) || (raw.Length >= Digests.Shortest && !raw.ContainsAny(" <"u8)));

    /// <summary>An envelope may be a list, as in <c>"signatures": [{"sig": …}]</c>.</summary>
    private static int CountEnvelopeKeys(string[] owner) => owner switch
    {
        [.., var key] when Envelope().IsMatch(key) => 1,
        [.., var key, [>= '0' and <= '9']] when Envelope().IsMatch(key) => 2,
        _ => 0,
    };

    private static ClaimKind? KindOf(Match name, string subject, string value, bool isNumber)
    {
        if (name.Groups["length"].Success)
        {
            return isNumber ? ClaimKind.Length : null;
        }

        var bytes = Encoding.ASCII.GetBytes(value.ReplaceLineEndings(""));
        var isShortSum = name.Groups["sum"].Success
            && bytes.Length is >= 6 and <= 20
            && !bytes.ContainsAnyExcept(Digests.HexDigits);
        var isSpelledOtherwise = Digests.IsArmoured(bytes) || Digests.IsTruncated(bytes) || Bytes().IsMatch(value);
        if (!isShortSum && !Digests.Ends(bytes) && !(name.Groups["signature"].Success && isSpelledOtherwise))
        {
            return null;
        }

        var vouches = name.Groups["signature"].Success
            ? !OtherSubject().IsMatch(subject)
            : name.Groups["digest"].Success && WholeSubject().IsMatch(subject);
        return vouches ? ClaimKind.Signature : ClaimKind.Hash;
    }

    private static Match NameOf(string key) =>
        Name().Match(WordBreak().Replace(key[Math.Max(key.Length - LongestName, 0)..], " ").Trim().ToLowerInvariant());

    [GeneratedRegex(
        "sig|mac|sum|crc|digest|md5|sha|hash|etag|finger|len|size|byte|char|integrity", RegexOptions.IgnoreCase)]
    private static partial Regex Hint();

    [GeneratedRegex("[^A-Za-z0-9]+|(?<=[a-z0-9])(?=[A-Z])")]
    private static partial Regex WordBreak();

    [GeneratedRegex("""
        \A(?<subject>.*?)(
            (?<signature>signatures?|hmac|(?<sum>check\ ?sum|\bcrc(32c?|64)?)|\b(sig|sign|mac|integrity))
            |(?<digest>digest|md5(sum)?|sha\ ?(1|224|256|384|512)(sum)?)
            |hash|etag|fingerprint
            |(?<length>length|size|bytes|\blen|chars|(byte|char|character)\ count)
        )(\ ?(value|hex|b64|base64|hash|md5|sha|v?[0-9]+))*\z
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Name();

    [GeneratedRegex(@"\A(value|data|hex|base64|v?[0-9]+)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Detail();

    /// <summary>An array of bytes, which Java writes with signs.</summary>
    [GeneratedRegex(@"\A\[(\s*-?[0-9]{1,3}\s*,){15,}\s*-?[0-9]{1,3}\s*\]\z")]
    private static partial Regex Bytes();

    /// <summary>Keys under which a record keeps what it says of itself.</summary>
    [GeneratedRegex(
        @"\A_?(headers?|meta|metadata|auth|(\w+:)?signatures?|checksums?|hashes)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Envelope();

    [GeneratedRegex(@"\A(x|content|body|data|payload|value|text|html|message|record|row|)\z")]
    private static partial Regex WholeSubject();

    [GeneratedRegex(
        "file|image|avatar|photo|thumb|logo|attachment|download|password|token|commit|git|package|import")]
    private static partial Regex OtherSubject();
}
