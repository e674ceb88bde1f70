using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Unembed.Cli.Migrating;
using Unembed.Pipeline.Migrations;
using static Unembed.Reports.Wording;

namespace Unembed.Cli.Commands;

/// <summary>An operator's view of the migrations that a service has run.</summary>
internal sealed class MigrationsCommand
{
    private readonly ServerOptions server = new(byDefault: "http://127.0.0.1:7071");
    private readonly Argument<string> id = new("ID") { Description = "The migration." };
    private readonly Option<bool> json = new("--json") { Description = "Print the service's answer." };
    private readonly Option<string> format = new Option<string>("--format")
    {
        Description = "The report as JSON or as a page, or every finding as CSV.",
        DefaultValueFactory = _ => "json",
    }.AcceptOnlyFromAmong("json", "html", "csv");

    public static Command Create() => new MigrationsCommand().Build();

    private Command Build() => new("migrations", "Show and control the migrations of a service.")
    {
        server.Server,
        server.Key,
        Calling(new("list", "List them, the newest first.") { json }, async (call, service, stop) => Print(call, await service.ListAsync(stop), PrintList)),
        Calling(new("status", "Show how far one is.") { id, json }, async (call, service, stop) =>
            Print(call, await service.StatusAsync(call.GetRequiredValue(id), stop), PrintStatus)),
        Calling(new("cancel", "Stop one. It leaves a partial report.") { id, json }, async (call, service, stop) =>
            Print(call, await service.CancelAsync(call.GetRequiredValue(id), stop), PrintStatus)),
        Calling(
            new("resume", "Go on with one that failed or was cancelled.") { id, json },
            async (call, service, stop) =>
                Print(call, await service.ResumeAsync(call.GetRequiredValue(id), stop), PrintStatus)),
        Calling(
            new("delete", "Remove one that has ended, with its upload and output. Files and records stay.") { id },
            async (call, service, stop) =>
            {
                await service.DeleteAsync(call.GetRequiredValue(id), stop);
                Console.WriteLine($"Migration {call.GetRequiredValue(id)} is deleted. Its files and records stay.");
            }),
        Calling(new("report", "Print the report of one that has ended.") { id, format }, async (call, service, stop) =>
        {
            await using var output = Console.OpenStandardOutput();
            await service.CopyReportAsync(call.GetRequiredValue(id), call.GetRequiredValue(format), output, stop);
        }),
    };

    private Command Calling(Command command, Func<ParseResult, MigrationClient, CancellationToken, Task> act)
    {
        command.SetAction(async (call, cancellation) =>
        {
            using var service = server.Connect(call);
            await act(call, service, cancellation);
        });
        return command;
    }

    private void Print<T>(ParseResult call, T answer, Action<T> printForPeople)
    {
        if (call.GetValue(json))
        {
            Console.WriteLine(JsonSerializer.Serialize(answer, StoredJson.Indented));
        }
        else
        {
            printForPeople(answer);
        }
    }

    private static void PrintList(MigrationList list) => Table.Print(
    [
        ["ID", "STATE", "CREATED", "DOCUMENTS", "IMAGES", "FAILED", "SOURCE"],
        .. list.Migrations.Select(status => new[]
        {
            status.Id, StateOf(status), Time(status.Created),
            Number(status.Counts.Documents), Number(status.Counts.Images), Number(status.Counts.Failed), status.Source,
        }),
    ]);

    private static void PrintStatus(MigrationStatus status) => Table.Print(
    [
        ["Migration", status.Id],
        ["State", $"{StateOf(status)}{(status.Error is null ? "" : $": {status.Error}")}"],
        ["Source", status.Source],
        ["Policy", status.Policy],
        ["Created", Time(status.Created)],
        ["Read", $"{Bytes(status.Counts.BytesBefore)} of {Bytes(Math.Max(status.Size.Bytes, status.Counts.BytesBefore))}"],
        ["Documents", $"{Number(status.Counts.Documents)} ({Number(status.Counts.Changed)} changed, {Number(status.Counts.Failed)} failed)"],
        ["Images", Number(status.Counts.Images)],
        ["Findings", Number(status.Counts.Findings)],
    ]);

    private static string StateOf(MigrationStatus status) => status.State.ToString().ToLowerInvariant()
        + (status.DryRun ? " (dry run)" : "")
        + (status.StalledSince is { } since ? $" (stalled since {Time(since)})" : "");

    private static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);
}
