using Unembed.Exports;
using Unembed.Folders;
using Unembed.Rewriting;

namespace Unembed.Migrations;

/// <summary>The ways in which an export can fail as a whole.</summary>
internal static class ExportFailures
{
    public static DocumentOutcome Changed(string export) => Of(
        export,
        "export-changed",
        "The export was added, changed or removed while the migration ran, so its output is missing or out of date. Migrate it again once it is at rest.");

    public static DocumentOutcome Unreadable(string export, UnreadableEntryException error) => error.HasChanged
        ? Changed(export)
        : Of(export, "export-unreadable", $"The export could not be read, and has no output. {error.Message}");

    public static DocumentOutcome NotMigrated(string export) => Of(
        export,
        "not-migrated",
        "The migration failed before this export was done, so it has no output. "
            + "Mend the cause that the log gives, and resume it.");

    public static DocumentOutcome Unexpected(string export, Exception error) => Of(
        export,
        "internal-error",
        $"Unembed met a fault of its own here ({error.GetType().Name}), and copied the content unchanged. Please report it.");

    public static DocumentOutcome Of(string export, Finding finding) =>
        new(export, export, 0, 0, DocumentStatus.Failed, [new FieldOutcome("", CountsAsUsage: false, [], [finding])]);

    private static DocumentOutcome Of(string export, string code, string message) => Of(export, new Finding(code, message, Path: null, Line: 1));
}
