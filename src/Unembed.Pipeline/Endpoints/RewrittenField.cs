using Unembed.Rewriting;

namespace Unembed.Pipeline.Endpoints;

/// <summary>One piece of HTML that the webhook was sent, after its rewrite.</summary>
/// <param name="Outcome">Its files and findings, and its name, which is empty where the request has only one piece of HTML.</param>
/// <param name="Output">The HTML to answer with; <see langword="null"/> where the request has null.</param>
/// <param name="Changed">Whether that differs from what was sent.</param>
internal sealed record RewrittenField(FieldOutcome Outcome, ReadOnlyMemory<byte>? Output, bool Changed)
{
    private static readonly Finding NotListed = new("findings-not-listed", "The request has too many findings to list those of this field.", null, 1);

    public static RewrittenField Null(string name) => new(new FieldOutcome(name, CountsAsUsage: true, [], []), null, Changed: false);

    public static RewrittenField Of(string name, ReadOnlyMemory<byte> output, DocumentResult result) =>
        new(new FieldOutcome(name, CountsAsUsage: true, result.Files, result.Findings), output, result.Changed);

    public RewrittenField WithFindingsUnlisted() => Outcome.Findings is [] ? this : this with { Outcome = Outcome with { Findings = [NotListed] } };
}
