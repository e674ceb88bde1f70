namespace Unembed.Pipeline.Migrations;

/// <summary>
/// The names under which both hosts register the orchestrators and activities. Stored histories refer to them.
/// </summary>
internal static class TaskNames
{
    public const string Migrate = nameof(Migrate);
    public const string PlanBatches = nameof(PlanBatches);
    public const string RunBatch = nameof(RunBatch);
    public const string FinishMigration = nameof(FinishMigration);
    public const string WatchMigration = nameof(WatchMigration);
    public const string CheckMigration = nameof(CheckMigration);
}
