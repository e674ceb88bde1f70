using Unembed.Policies;

namespace Unembed;

/// <summary>What an <see cref="Unembedder"/> does with a document.</summary>
public sealed record UnembedOptions
{
    /// <summary>What stands before a file's name in the rewritten document.</summary>
    public BaseUrl BaseUrl { get; init; } = BaseUrl.Default;

    /// <summary>Which images are extracted.</summary>
    public ImageSelection Selection { get; init; } = new();

    /// <summary>Whether an <c>img</c> gets Drupal's <c>data-entity-uuid</c> and <c>data-entity-type</c> with its URL.</summary>
    public bool EntityAttributes { get; init; } = true;

    /// <summary>Filters the markup after extraction. With none, nothing changes but the URLs and entity attributes of images.</summary>
    public Policy? Policy { get; init; }

    /// <summary>Bounds on what one document can cost.</summary>
    public Limits Limits { get; init; } = Limits.Default;

    /// <summary>Whether nothing says that a document is HTML, so that it may as well be a stored value.</summary>
    internal bool IsHtmlAGuess { get; init; }
}
