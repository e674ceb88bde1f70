namespace Unembed.Pipeline.Http;

/// <summary>Every route of the service. Tests hold both hosts and the OpenAPI document against this table.</summary>
internal static class Routes
{
    public const string Prefix = "/api/";

    public static readonly Route Sanitize = new(nameof(Sanitize), ["POST"], "sanitize", RouteAccess.Webhook);
    public static readonly Route SanitizeEntity = new(nameof(SanitizeEntity), ["POST"], "sanitize/entity", RouteAccess.Webhook);
    public static readonly Route IssueUploadToken = new(nameof(IssueUploadToken), ["POST"], "upload-tokens", RouteAccess.Webhook);
    public static readonly Route UploadFile = new(nameof(UploadFile), ["POST", "OPTIONS"], "files", RouteAccess.Upload);
    public static readonly Route GetFile = new(nameof(GetFile), ["GET", "HEAD"], "files/{filename}", RouteAccess.Files);
    public static readonly Route GetRecord = new(nameof(GetRecord), ["GET"], "records/{uuid}", RouteAccess.Webhook);
    public static readonly Route StartMigration = new(nameof(StartMigration), ["POST"], "migrations", RouteAccess.Operator);
    public static readonly Route ListMigrations = new(nameof(ListMigrations), ["GET"], "migrations", RouteAccess.Operator);
    public static readonly Route GetMigration = new(nameof(GetMigration), ["GET"], "migrations/{id}", RouteAccess.Operator);
    public static readonly Route GetMigrationReport = new(nameof(GetMigrationReport), ["GET"], "migrations/{id}/report", RouteAccess.Operator);
    public static readonly Route CancelMigration = new(nameof(CancelMigration), ["POST"], "migrations/{id}/cancel", RouteAccess.Operator);
    public static readonly Route ResumeMigration =
        new(nameof(ResumeMigration), ["POST"], "migrations/{id}/resume", RouteAccess.Operator);

    public static readonly Route DeleteMigration =
        new(nameof(DeleteMigration), ["DELETE"], "migrations/{id}", RouteAccess.Operator);

    public static readonly Route Health = new(nameof(Health), ["GET"], "health", RouteAccess.Open);
    public static readonly Route OpenApi = new(nameof(OpenApi), ["GET"], "openapi.json", RouteAccess.Open);

    public static IReadOnlyList<Route> All { get; } =
    [
        Sanitize, SanitizeEntity, IssueUploadToken, UploadFile, GetFile, GetRecord,
        StartMigration, ListMigrations, GetMigration, GetMigrationReport, CancelMigration, ResumeMigration,
        DeleteMigration, Health, OpenApi,
    ];
}
