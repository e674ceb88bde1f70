using System.Text;
using Unembed.Layers;

namespace Unembed.Fields;

/// <summary>What a value's place says of it. The values within it inherit this.</summary>
internal sealed record Field
{
    /// <summary>Unique in the record; empty for the record as a whole.</summary>
    public string Name { get; init; } = "";

    /// <summary>The keys that lead to it from the export's root.</summary>
    public IReadOnlyList<string> Path { get; init; } = [];

    public ValueKind Kind { get; init; }

    /// <summary>Whether <c>--field</c> names it, or something that holds it.</summary>
    public bool IsNamed { get; init; }

    /// <summary>False where <c>--field</c> names only other values, or values within this one.</summary>
    public bool IsSelected { get; init; } = true;

    /// <summary>Whether it is Drupal's text in the format <c>plain_text</c>, which shows its tags.</summary>
    public bool IsPlainText { get; init; }

    /// <summary>Whether a policy, if there is one, applies to the HTML in it.</summary>
    public bool IsForPolicy { get; init; }

    /// <summary>False for a value that is computed from another, as Drupal's <c>processed</c> is.</summary>
    public bool CountsAsUsage { get; init; } = true;

    /// <summary>
    /// Whether it lies in markup, as JSON in an attribute does. That markup has been selected as a whole.
    /// </summary>
    public bool IsInMarkup { get; init; }

    /// <summary>Whether it belongs to a WordPress block.</summary>
    public bool IsInBlock { get; init; }

    /// <summary>Whether it lies in a value for which it is not known how a new backslash is spelled.</summary>
    public bool HasNoBackslashToAdd { get; init; }

    /// <summary>Whether a new double quote in it would need such a backslash.</summary>
    public bool HasNoQuoteToAdd { get; init; }

    /// <summary>The values beside it that may sign or count it. The values within it do not inherit these.</summary>
    public IReadOnlyList<Claim> Claims { get; init; } = [];

    /// <summary>How many layers were opened on the way to it.</summary>
    public int Depth { get; init; }

    public Encoding Encoding { get; init; } = Encoding.UTF8;

    public bool IsDocument => Kind is ValueKind.HtmlDocument or ValueKind.CssDocument or ValueKind.MarkdownDocument;

    public bool IsKnownHtml => Kind is ValueKind.HtmlDocument or ValueKind.FormattedText;
}
