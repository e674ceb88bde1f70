using Unembed.Layers;

namespace Unembed.Fields;

/// <summary>Says which of a record's signatures, hashes and lengths may be of a value.</summary>
/// <param name="labels">The record's short values.</param>
/// <param name="isTree">False for a row, in which a length is a statistic or a generated column.</param>
internal sealed class ClaimIndex(Labels labels, bool isTree)
{
    /// <summary>Each hash that is checked costs a pass over the value.</summary>
    private const int MostChecked = 16;

    private const int MostOfOneOwner = 256;

    private readonly ILookup<string, Claim> byOwner = labels.Claims
        .Where(claim => isTree || claim.Kind != ClaimKind.Length)
        .OrderBy(claim => claim.Kind)
        .ToLookup(claim => KeyOf(claim.Owner));

    /// <summary>A claim speaks for all within its owner, however deep.</summary>
    public List<Claim> On(string[] path)
    {
        List<Claim> claims = [];
        for (var depth = Math.Min(path.Length, Labels.MaxDepth); depth >= 0; depth--)
        {
            var key = depth < path.Length ? Labels.Fold(path[depth]) : null;
            foreach (var claim in byOwner[KeyOf(path.AsSpan(..depth))].Take(MostOfOneOwner))
            {
                if (IsSignatureOf(key, claim))
                {
                    return [claim with { Kind = ClaimKind.Signature }];
                }

                if (claims.Count < MostChecked)
                {
                    claims.Add(claim.Kind == ClaimKind.Signature ? claim with { Kind = ClaimKind.Hash } : claim);
                }
            }
        }

        return claims;
    }

    private static string KeyOf(ReadOnlySpan<string> path) => string.Join('\0', path);

    /// <summary><c>body_hash</c> is of <c>body</c>, and <c>title_checksum</c> is not if there is a title.</summary>
    private bool IsSignatureOf(string? key, Claim claim)
    {
        if (claim.Kind == ClaimKind.Length || claim.Subject.Length == 0)
        {
            return claim.Kind == ClaimKind.Signature;
        }

        var isOfAnother = labels.Find(string.Join('/', [.. claim.Owner, claim.Subject])) is not null;
        return claim.Subject == key || (claim.Kind == ClaimKind.Signature && !isOfAnother);
    }
}
