using System.Text;
using Unembed.Layers;

namespace Unembed.Containers;

/// <summary>What a search of one record found. The default is a well-formed record with nothing of interest.</summary>
/// <param name="Contents">Its wanted values and its labels.</param>
/// <param name="Fault">Why it cannot be searched.</param>
internal readonly record struct RecordContent(Contents? Contents, Finding? Fault = null)
{
    /// <summary>Whether a <see cref="Fault"/> is only a reason to leave the record, and no failure.</summary>
    public bool IsLeftOnPurpose { get; init; }

    /// <summary>The path from the export's root to the record.</summary>
    public IReadOnlyList<string>? Path { get; init; }

    /// <summary>The list or table within which the record's id is unique, where the export may have several.</summary>
    public string? Scope { get; init; }

    /// <summary>The record's name, where the container knows its key and its labels need not be guessed at.</summary>
    public string? Name { get; init; }

    /// <inheritdoc cref="Escaping.EncodingOf"/>
    public Encoding? Encoding { get; init; }

    public static RecordContent Failed(Finding fault) => new(null, fault);
}
