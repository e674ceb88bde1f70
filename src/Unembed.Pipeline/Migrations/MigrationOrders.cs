using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Unembed.Folders;
using Unembed.Layers;
using Unembed.Migrations;
using Unembed.Pipeline.Http;
using Unembed.Policies;

namespace Unembed.Pipeline.Migrations;

/// <summary>Turns requests into stored orders, and finds them again. Every refusal is a <see cref="ProblemException"/>.</summary>
internal sealed class MigrationOrders(IMigrationStorage storage, RequestBodies bodies, RequestOptions options, MigrationSettings settings)
{
    private const int MaxSourceLength = 900;

    /// <summary>Stores the order that a request asks for, or finds it stored by an earlier request that asked the same.</summary>
    public async Task<StoredMigration> PlaceAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        RefuseBodyMembersIn(request.Query);
        var body = await bodies.ReadJsonAsync<MigrationRequest>(request);
        var id = body.Id ?? MigrationIds.New();
        var asked = MigrationIds.IsValid(id) ? Read(id, body, request) : throw ProblemException.BadRequest(MigrationIds.Rule);

        var name = MigrationIds.OrderName(id);
        var order = await storage.Orders.TryReadJsonAsync<MigrationOrder>(name, cancellation)
            ?? await storage.Orders.SettleAsync(name, asked with { Source = await FindPrefixAsync(asked.Source, cancellation) }, cancellation);
        return Essence(order) == Essence(asked)
            ? new StoredMigration(id, order, storage)
            : throw new ProblemException(
                StatusCodes.Status409Conflict, $"The migration '{id}' exists, with another source or other options. Choose another id.");
    }

    public async Task<StoredMigration> FindAsync(string id, CancellationToken cancellation) =>
        await StoredMigration.FindAsync(id, storage, cancellation)
        ?? throw ProblemException.NotFound("There is no migration with that id.");

    public IAsyncEnumerable<string> ListIdsAsync(CancellationToken cancellation) =>
        storage.Orders.ListAllAsync(cancellation).Select(entry => Path.GetFileNameWithoutExtension(entry.Name));

    /// <summary>Other routes take such options in the query, and an ignored <c>?dryRun=true</c> would start a real run.</summary>
    private static void RefuseBodyMembersIn(IQueryCollection query)
    {
        string[] members = ["id", "source", "policy", "policytext", "baseurl", "dryrun", "patch", "field", "fields", "format"];
        if (query.Keys.FirstOrDefault(key => members.Contains(Labels.Fold(key))) is { } name)
        {
            throw ProblemException.BadRequest($"Give {name} in the JSON body. The query takes only types, minBytes, skip, svg and entityAttributes.");
        }
    }

    /// <summary>What the caller chose, without what came from the clock and the settings.</summary>
    private static string Essence(MigrationOrder order) => JsonSerializer.Serialize(
        order with
        {
            Source = order.Source.TrimEnd('/'),
            Token = null,
            Created = default,
            Limits = Limits.Default,
            BatchSize = new(),
        },
        StoredJson.Compact);

    private static string CheckSource(string? source) => source switch
    {
        null or "" => throw ProblemException.BadRequest("Give a source: a prefix in the exports container, such as site/."),
        { Length: > MaxSourceLength } => throw ProblemException.BadRequest($"The source can have {MaxSourceLength} characters at most."),
        _ when PortableName.IsValid(source.EndsWith('/') ? source[..^1] : source) => source,
        _ => throw ProblemException.BadRequest($"The source must be a prefix inside the exports container, such as site/. {PortableName.Rule}"),
    };

    private MigrationOrder Read(string id, MigrationRequest body, HttpRequest request)
    {
        var chosen = options.Read(request, body.PolicyText is null ? body.Policy : null, body.BaseUrl);
        try
        {
            return new MigrationOrder
            {
                Id = id,
                Token = MigrationIds.NewToken(),
                Source = CheckSource(body.Source),
                BaseUrl = chosen.BaseUrl.ToString(),
                Policy = PolicyText.Of(body.PolicyText is null ? chosen.Policy : Policy.Parse(body.PolicyText, body.Policy ?? "custom")),
                DryRun = body.DryRun ?? false,
                Patch = body.Patch ?? false,
                Fields = body.Fields ?? [],
                Format = body.Format,
                EntityAttributes = chosen.EntityAttributes,
                Selection = chosen.Selection,
                Limits = chosen.Limits,
                BatchSize = settings.BatchSize,
            }.Checked();
        }
        catch (Exception error) when (error is FormatException or PolicyException)
        {
            throw ProblemException.BadRequest(error.Message);
        }
    }

    /// <summary>Where <c>site</c> names a folder it means that, and not <c>site-old</c> as well.</summary>
    private async Task<string> FindPrefixAsync(string source, CancellationToken cancellation)
    {
        foreach (var prefix in new[] { source.TrimEnd('/') + '/', source }.Distinct())
        {
            if (await storage.Exports(prefix).ListAllAsync(cancellation).AnyAsync(cancellation))
            {
                return prefix;
            }
        }

        throw ProblemException.NotFound($"The exports container has no blob whose name begins with '{source}'. Upload the exports first.");
    }
}
