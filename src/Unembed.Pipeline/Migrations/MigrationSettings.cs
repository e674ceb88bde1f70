using Microsoft.Extensions.Configuration;
using Unembed.Migrations;
using Unembed.Settings;

namespace Unembed.Pipeline.Migrations;

/// <summary>The settings under <c>Unembed:Migrations</c>. docs/settings.md describes each.</summary>
internal sealed record MigrationSettings
{
    public const string Section = "Unembed:Migrations";

    /// <summary>The width of one migration's fan-out, over all workers.</summary>
    public int BatchesAtOnce { get; init; } = 32;

    /// <summary>Not a setting: a larger history makes each replay slower, and a smaller one drains the fan-out more often.</summary>
    public int ActivitiesPerGeneration { get; init; } = 200;

    public BatchSize BatchSize { get; init; } = new();

    /// <summary>The input that one worker's batches may hold at once. Rewriting a record takes about three times its size.</summary>
    public long MaxBytesInFlight { get; init; } = 320 * 1024 * 1024;

    /// <summary>How many activities one <c>serve</c> process runs at once. On Azure, host.json says that.</summary>
    public int ActivitiesAtOnce { get; init; } = Math.Min(4 * Environment.ProcessorCount, 32);

    /// <summary>
    /// How long the work of a <c>serve</c> process that died waits for another to take it; host.json has the same
    /// minute for Azure. On both hosts, the times below follow from it.
    /// </summary>
    public TimeSpan RecoveryTime { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>How often a running step gives a sign of life.</summary>
    public TimeSpan BeatEvery => RecoveryTime / 4;

    public TimeSpan CheckEvery => RecoveryTime / 2;

    /// <summary>
    /// With no sign of life for this long, a migration has stalled: the engine has missed its chance.
    /// </summary>
    public TimeSpan StallTime => RecoveryTime * 1.5;

    /// <summary>With no sign of life for this long, a cancelled migration counts as ended, report or not.</summary>
    public TimeSpan CancelTime => RecoveryTime * 3;

    /// <exception cref="SettingsException">A setting is wrong or unknown.</exception>
    public static MigrationSettings Read(IConfiguration configuration)
    {
        var section = new SettingsSection(Section, configuration.GetSection(Section).AsEnumerable(makePathsRelative: true));
        var defaults = new MigrationSettings();
        var settings = new MigrationSettings
        {
            BatchesAtOnce = (int?)section.Number(nameof(BatchesAtOnce), 1, defaults.ActivitiesPerGeneration) ?? defaults.BatchesAtOnce,
            BatchSize = new BatchSize
            {
                Bytes = section.Number("BatchBytes", 1024, int.MaxValue) ?? defaults.BatchSize.Bytes,
                Exports = (int?)section.Number("BatchExports", 1, 1000) ?? defaults.BatchSize.Exports,
            },
            MaxBytesInFlight = section.Number(nameof(MaxBytesInFlight), 1024 * 1024, 1L << 40) ?? defaults.MaxBytesInFlight,
            ActivitiesAtOnce = (int?)section.Number(nameof(ActivitiesAtOnce), 1, 1000) ?? defaults.ActivitiesAtOnce,
            RecoveryTime = section.Duration(nameof(RecoveryTime), max: TimeSpan.FromHours(1)) ?? defaults.RecoveryTime,
        };
        section.RefuseUnread();
        return settings;
    }
}
