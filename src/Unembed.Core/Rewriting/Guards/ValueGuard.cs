using System.Globalization;
using System.Text;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting.Guards;

/// <summary>Tells a value that depends on its own bytes, in a wrapper that no layer knows, and so must stay.</summary>
/// <remarks>
/// It is asked once the edits are known. So it costs nothing for most values, and reads around the payloads of the
/// rest.
/// </remarks>
internal static class ValueGuard
{
    /// <param name="value">The value.</param>
    /// <param name="field">Its place.</param>
    /// <param name="contents">What a layer found in it, if one opened it.</param>
    public static Reason? Judge(EditedValue value, Field field, Contents? contents)
    {
        if (Beside(value, field) is { } reason)
        {
            return reason;
        }

        if (contents is not null && SignedWrappers.IsPair(value.Text, contents))
        {
            return Reason.DigestBeside;
        }

        var isAccountedFor = contents?.IsClosed ?? field.IsKnownHtml;
        return isAccountedFor ? null : Within(value);
    }

    /// <summary>Judges a value by what it holds.</summary>
    public static Reason? Within(EditedValue value)
    {
        if (BinaryValues.Includes(value))
        {
            return Reason.Binary;
        }

        if (JoinedDigests.Includes(value) || SignedWrappers.IsMessage(value))
        {
            return Reason.JoinedDigest;
        }

        if (NamedDigests.Includes(value))
        {
            return Reason.DigestBeside;
        }

        return WrittenLengths.Includes(value) ? Reason.Counted : null;
    }

    /// <summary>Judges a value by the short values beside it.</summary>
    private static Reason? Beside(EditedValue value, Field field)
    {
        foreach (var claim in field.Claims)
        {
            if (claim.Kind == ClaimKind.Length)
            {
                var isNumber = long.TryParse(claim.Value, CultureInfo.InvariantCulture, out var number);
                if (isNumber && value.HasLength(number, value.Text.Length))
                {
                    return Reason.CountedBeside;
                }
            }
            else if (claim.Kind == ClaimKind.Signature
                || Digests.IsHashOf(Encoding.ASCII.GetBytes(claim.Value), value.Text))
            {
                return Reason.DigestBeside;
            }
        }

        return null;
    }
}
