using Unembed.Exports;
using Unembed.Fields;
using Unembed.Files;

namespace Unembed.Migrations;

/// <summary>All that decides a migration's result. It is fixed at the start, so a change of settings cannot alter a run midway.</summary>
internal sealed record MigrationOrder
{
    public int FormatVersion { get; init; } = StoredJson.FormatVersion;

    /// <summary>The service's name for it; null for a local run.</summary>
    public string? Id { get; init; }

    /// <summary>Tells it from a deleted migration that had the same id. Local and older orders have none.</summary>
    public string? Token { get; init; }

    /// <summary>The input's path, or its prefix in the exports container.</summary>
    public required string Source { get; init; }

    public required string BaseUrl { get; init; }

    public PolicyText? Policy { get; init; }

    public bool DryRun { get; init; }

    /// <summary>Whether each SQL dump also gets a patch and an undo file.</summary>
    public bool Patch { get; init; }

    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>The name of every export's format; null where names and bytes decide.</summary>
    public string? Format { get; init; }

    public bool EntityAttributes { get; init; } = true;

    public ImageSelection Selection { get; init; } = new();

    public Limits Limits { get; init; } = Limits.Default;

    public BatchSize BatchSize { get; init; } = new();

    public DateTimeOffset Created { get; init; } = DateTimeOffset.UtcNow;

    /// <summary>The order itself, if it can be carried out.</summary>
    /// <exception cref="FormatException">The base URL, the selection, the format or a field pattern is faulty.</exception>
    public MigrationOrder Checked()
    {
        _ = CreateRewriter(DiscardingFileStore.Instance);
        return this;
    }

    public ExportRewriter CreateRewriter(IFileStore files) => new(
        files,
        new UnembedOptions
        {
            BaseUrl = Unembed.BaseUrl.Parse(BaseUrl),
            Policy = Policy is null ? null : Policies.Policy.Parse(Policy.Source, Policy.Name),
            Selection = Selection,
            EntityAttributes = EntityAttributes,
            Limits = Limits,
        },
        FieldPatterns.Parse(Fields),
        GivenFormat());

    public Format? GivenFormat() => Format is null ? null : Formats.Named(Format);

    /// <summary>
    /// Whether an export's changes are kept for a patch. Where nothing names a format, it may be a dump.
    /// </summary>
    public bool MayPatch(string export) => Patch && NamedFormat(export) is null or { IsSql: true };

    /// <summary>The format that the order or an export's name gives.</summary>
    public Format? NamedFormat(string export) => GivenFormat() ?? Formats.Of(export);
}

internal sealed record PolicyText(string Name, string Source)
{
    public static PolicyText? Of(Policies.Policy? policy) => policy is null ? null : new(policy.Name, policy.Source);
}

/// <summary>A batch closes at whichever of these it reaches first. An export that can be cut is cut to <see cref="Bytes"/>.</summary>
internal sealed record BatchSize
{
    public long Bytes { get; init; } = 16 * 1024 * 1024;

    public int Exports { get; init; } = 200;
}
