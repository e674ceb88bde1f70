using Unembed.Fields;
using Unembed.Layers;
using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Rewriting;

/// <summary>The options, checked and made ready for any number of records.</summary>
internal sealed record RewriteRules(UnembedOptions Options, FieldPatterns Patterns, FileFilter Images)
{
    /// <summary>Picks the values that are worth opening.</summary>
    public PartFilter Filter { get; } = Options.Policy is null ? ValueFilter.MayEmbed : ValueFilter.MayEmbedOrMarkUp;

    /// <summary>
    /// Whether the policy applies to this text. A value with no tag, such as <c>A &amp; B</c>, is never escaped.
    /// </summary>
    public bool Filters(ReadOnlySpan<byte> text, Field field) =>
        Options.Policy is not null && field.IsForPolicy && (field.IsDocument || Sniffing.HasMarkup(text));
}
