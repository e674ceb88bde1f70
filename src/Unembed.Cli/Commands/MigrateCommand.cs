using System.CommandLine;
using Unembed.Azure;
using Unembed.Cli.Migrating;
using Unembed.Exports;
using Unembed.Folders;
using Unembed.Migrations;
using Unembed.Pipeline.Migrations;
using Unembed.Reports;
using Unembed.Text;

namespace Unembed.Cli.Commands;

internal sealed class MigrateCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A folder of exports, or one export. It is never written to." };
    private readonly Option<string> output = new("--out")
    {
        Description = "The folder for content, files and the report. Only a dry run can do without.",
        HelpName = "OUT",
    };

    private readonly Option<string> policy = PolicyArgument.Option(PolicyArgument.None);
    private readonly Option<bool> noSync = new("--no-sync") { Description = "Do not wait for the disk at the end." };
    private readonly Option<bool> dryRun =
        new("--dry-run") { Description = "Print the summary. With --out, write the report and nothing else." };
    private readonly Option<bool> patch = new("--patch")
    {
        Description = "For each SQL dump, also write a patch for the live database, and its undo file.",
    };

    private readonly ExportOptions exports = new();
    private readonly ExtractionOptions extraction = new();
    private readonly ServerOptions server = new(byDefault: null);
    private readonly Option<string> id = new("--id") { Description = "With --server: names the migration, or goes on with one that exists.", HelpName = "ID" };
    private readonly Option<string> storage = new("--storage")
    {
        Description = "With --server: its storage account, as a connection string or a blob URL. Azurite by default.",
        HelpName = "CONNECTION",
    };

    public static Command Create() => new MigrateCommand().Build();

    private Command Build()
    {
        var command = new Command("migrate", "Turn the images embedded in a site's exports into files, and report on it.") { input };
        command.AddOptions([output, policy, dryRun, patch, noSync, exports.Fields, exports.Format, .. extraction.All, server.Server, server.Key, storage, id]);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        var isRemote = call.Gives(server.Server);
        RefuseMisplacedOptions(call, isRemote);
        var order = ReadOrder(call, isRemote ? PolicyArgument.TryLoad : PolicyArgument.Resolve);
        using var service = isRemote ? server.Connect(call) : null;
        var remote = service is null ? null : Remote(call, service);

        var root = call.GetValue(output);
        using var folder = root is null
            ? OutputFolder.Temporary(order.Source)
            : OutputFolder.Open(root, order.Source, order.DryRun, flushes: !call.GetValue(noSync), order.Patch);
        try
        {
            var report = remote is null
                ? await LocalMigration.RunAsync(order, folder, cancellation)
                : await remote.RunAsync(
                    order.Source, RequestFor(order, call), extraction.SelectionQuery(call), folder, cancellation);
            folder.End();

            Summary.Print(report, root);
            folder.CountContent(report);
            DumpSummary.Print(report, order, root);
            WarnOfUnfilteredFields(report.Run, order.Source);
            return report is { Run.State: RunState.Complete, Totals.Failed: 0 } ? ExitStatus.Done : ExitStatus.Failed;
        }
        finally
        {
            // A run that fails may have moved the earlier undo files too.
            UndoOrder.Print(folder.Root);
        }
    }

    private static void WarnOfUnfilteredFields(MigrationRun run, string source)
    {
        var paths = File.Exists(source)
            ? [source]
            : DiskPaths.FilesUnder(source).Select(name => Path.Combine(source, name));
        if (run is { Policy: not null, Fields: [] } && paths.Any(path => HasFields(path, run.Format)))
        {
            Console.Error.WriteLine(
                "unembed: Outside HTML files, the policy filtered only Drupal's values and summaries. Name any other field that holds HTML with --field.");
        }
    }

    private static bool HasFields(string path, string? format)
    {
        if ((format is null ? Formats.Of(path) : Formats.Named(format)) is { } named)
        {
            return named != Formats.Html;
        }

        try
        {
            return DiskPaths.TargetOf(path)?.Length > 0 && FileHead.Read(File.OpenRead(path)).Format is not null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The report has it as unreadable.
            return false;
        }
    }

    private void RefuseMisplacedOptions(ParseResult call, bool isRemote)
    {
        if (!call.Gives(output) && !call.GetValue(dryRun))
        {
            throw CommandException.WrongCall("Option '--out' is required, except with --dry-run.");
        }

        if ((isRemote ? extraction.LimitOptions : [server.Key, storage, id]).FirstOrDefault(call.Gives) is { } option)
        {
            throw CommandException.WrongCall($"{option.Name} {(isRemote ? "cannot go with --server, whose settings give the limits" : "needs --server")}.");
        }
    }

    private MigrationOrder ReadOrder(ParseResult call, Func<string, Policies.Policy?> findPolicy)
    {
        var source = Input.Checked(call.GetRequiredValue(input));
        var options = extraction.Read(call);
        return CommandException.WrongCallIfFaulty(new MigrationOrder
        {
            Source = source,
            BaseUrl = options.BaseUrl.ToString(),
            Policy = PolicyText.Of(findPolicy(call.GetRequiredValue(policy))),
            DryRun = call.GetValue(dryRun),
            Patch = call.GetValue(patch),
            Fields = call.GetValue(exports.Fields) ?? [],
            Format = call.GetValue(exports.Format),
            EntityAttributes = options.EntityAttributes,
            Selection = options.Selection,
            Limits = options.Limits,
        }.Checked);
    }

    private RemoteMigration Remote(ParseResult call, MigrationClient service)
    {
        var account = CommandException.WrongCallIfFaulty(
            () => new StorageAccount(StorageSettings.Parse(call.GetValue(storage) ?? StorageSettings.LocalAzurite)));
        return new RemoteMigration(call.GetValue(id) ?? MigrationIds.New(), service, account);
    }

    /// <summary>A policy file travels as text. A name is for the service to look up, since it may have policies of its own.</summary>
    private MigrationRequest RequestFor(MigrationOrder order, ParseResult call) => new()
    {
        Policy = order.Policy?.Name ?? call.GetRequiredValue(policy),
        PolicyText = order.Policy?.Source,
        BaseUrl = order.BaseUrl,
        DryRun = order.DryRun,
        Patch = order.Patch ? true : null,
        Fields = order.Fields,
        Format = order.Format,
    };
}
