using System.Text.Json.Serialization;

namespace Unembed.Pipeline.Migrations;

/// <summary>The body of <c>POST /api/migrations</c>. An unknown member is refused: a misspelt <c>dryRun</c> must not start a real run.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record MigrationRequest
{
    public string? Id { get; init; }

    /// <summary>A prefix in the exports container.</summary>
    public string? Source { get; init; }

    /// <summary>The name of a built-in or deployed policy, or the name to give to <see cref="PolicyText"/>.</summary>
    public string? Policy { get; init; }

    /// <summary>The content of a policy file that is not deployed.</summary>
    public string? PolicyText { get; init; }

    public string? BaseUrl { get; init; }

    public bool? DryRun { get; init; }

    public bool? Patch { get; init; }

    public IReadOnlyList<string>? Fields { get; init; }

    /// <summary>The format of every export, whatever its extension.</summary>
    public string? Format { get; init; }
}
