using Azure.Storage.Blobs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;
using Unembed.Azure;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Migrations;

namespace Unembed.Functions;

/// <summary>The routes of operators.</summary>
internal sealed class MigrationFunctions(RequestGate gate, MigrationEndpoints migrations, StorageAccount storage)
{
    /// <summary>Only the master key opens this level. At <c>Function</c>, the host key of a CMS would open these routes too.</summary>
    private const AuthorizationLevel Operator = AuthorizationLevel.Admin;

    [Function(nameof(StartMigration))]
    public Task StartMigration(
        [HttpTrigger(Operator, "post", Route = "migrations")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        gate.RunAsync(Routes.StartMigration, request, () => migrations.StartAsync(request, SchedulerOn(client)));

    [Function(nameof(ListMigrations))]
    public Task ListMigrations(
        [HttpTrigger(Operator, "get", Route = "migrations")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        gate.RunAsync(Routes.ListMigrations, request, () => migrations.ListAsync(request, SchedulerOn(client)));

    [Function(nameof(GetMigration))]
    public Task GetMigration(
        [HttpTrigger(Operator, "get", Route = "migrations/{id}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        gate.RunAsync(Routes.GetMigration, request, () => migrations.StatusAsync(request, request.RouteValue("id"), SchedulerOn(client)));

    [Function(nameof(GetMigrationReport))]
    public Task GetMigrationReport(
        [HttpTrigger(Operator, "get", Route = "migrations/{id}/report")] HttpRequest request,
        [BlobInput(StorageNames.Migrations, Connection = HostStorage.Connection)] BlobContainerClient container) =>
        gate.RunAsync(
            Routes.GetMigrationReport,
            request,
            () => migrations.ReportAsync(request, request.RouteValue("id"), new AzureMigrationStorage(storage, container)));

    [Function(nameof(CancelMigration))]
    public Task CancelMigration(
        [HttpTrigger(Operator, "post", Route = "migrations/{id}/cancel")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        gate.RunAsync(
            Routes.CancelMigration, request, () => migrations.CancelAsync(request, request.RouteValue("id"), SchedulerOn(client)));

    [Function(nameof(ResumeMigration))]
    public Task ResumeMigration(
        [HttpTrigger(Operator, "post", Route = "migrations/{id}/resume")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        gate.RunAsync(
            Routes.ResumeMigration,
            request,
            () => migrations.ResumeAsync(request, request.RouteValue("id"), SchedulerOn(client)));

    [Function(nameof(DeleteMigration))]
    public Task DeleteMigration(
        [HttpTrigger(Operator, "delete", Route = "migrations/{id}")] HttpRequest request,
        [DurableClient] DurableTaskClient client) =>
        gate.RunAsync(
            Routes.DeleteMigration,
            request,
            () => migrations.DeleteAsync(request, request.RouteValue("id"), SchedulerOn(client)));

    private DurableClientScheduler SchedulerOn(DurableTaskClient client) => new(client, storage.Settings.Timeout);
}
