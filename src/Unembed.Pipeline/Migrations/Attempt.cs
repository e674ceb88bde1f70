using Unembed.Migrations;

namespace Unembed.Pipeline.Migrations;

/// <summary>One orchestration of a migration. Resuming begins another, and so does a stall.</summary>
/// <remarks>
/// Attempts share the plan and the journals, so each does only what is left. The first is implied by the order, and the
/// defaults describe it: histories that older versions stored name no attempt.
/// </remarks>
internal sealed record Attempt
{
    /// <summary>The order's.</summary>
    public string? Token { get; init; }

    public int Number { get; init; }

    /// <summary>Null for the first, which starts with its order.</summary>
    public DateTimeOffset? Started { get; init; }

    /// <summary>How often an operator had resumed. A request to cancel holds until the next time.</summary>
    public int Resumes { get; init; }

    /// <summary>How many attempts in a row had stalled with no more than <see cref="BatchesDone"/> done.</summary>
    public int Stalls { get; init; }

    public int BatchesDone { get; init; }

    /// <summary>The plan, as far as earlier attempts had made it.</summary>
    public PlanTotals Plan { get; init; } = new();

    /// <summary>When the partial report that this attempt will replace was finished.</summary>
    public DateTimeOffset? StaleReport { get; init; }

    public string InstanceOf(string id) => Token is null && Number == 0 ? id : $"{id}~{Token}~{Number}";

    public string WatchOf(string id) => $"{InstanceOf(id)}~watch";
}
