using Microsoft.Extensions.Configuration;
using Unembed.Payloads;
using Unembed.Settings;

namespace Unembed.Pipeline.Settings;

/// <summary>The settings under <c>Unembed</c>, which both hosts read and check at start. docs/settings.md describes each.</summary>
internal sealed record ServiceSettings
{
    public const string Section = "Unembed";

    private const int ShortestKey = 16;

    /// <summary>Without one, URLs point at the file route of the address that was called.</summary>
    public BaseUrl? BaseUrl { get; init; }

    public required ServiceKeys Keys { get; init; }

    /// <summary>Whether the file route needs a key.</summary>
    public bool PrivateFiles { get; init; }

    public string? PolicyFolder { get; init; }

    /// <summary>The origins whose pages may upload, as browsers write them.</summary>
    public required IReadOnlyList<string> AllowedOrigins { get; init; }

    public required TimeSpan TokenLifetime { get; init; }

    public required ImageSelection Selection { get; init; }

    public required Limits Limits { get; init; }

    public required RequestLimits RequestLimits { get; init; }

    /// <exception cref="SettingsException">A setting is wrong or unknown.</exception>
    public static ServiceSettings Read(IConfiguration configuration)
    {
        var section = new SettingsSection(Section, configuration.GetSection(Section).AsEnumerable(makePathsRelative: true));
        var settings = new ServiceSettings
        {
            BaseUrl = section.Parse("BaseUrl", BaseUrl.Parse),
            Keys = new ServiceKeys(ReadKey(section, "Keys:Webhook"), ReadKey(section, "Keys:Operator")),
            PrivateFiles = section.Flag("PrivateFiles"),
            PolicyFolder = section.Text("PolicyFolder"),
            AllowedOrigins = ReadOrigins(section, "Uploads:AllowedOrigins"),
            TokenLifetime = section.Duration("Uploads:TokenLifetime", max: TimeSpan.FromHours(12)) ?? TimeSpan.FromMinutes(15),
            Selection = ReadSelection(section),
            Limits = ReadLimits(section),
            RequestLimits = RequestLimits.Read(section),
        };
        section.RefuseUnread("Storage", "Migrations");

        return settings switch
        {
            { PrivateFiles: true, Keys.Any: false } => throw section.Fault("PrivateFiles", "needs Keys:Webhook or Keys:Operator."),
            { Keys: { Webhook: { } webhook, Operator: var other } } when webhook == other =>
                throw section.Fault("Keys:Webhook", "must differ from Keys:Operator, or a CMS could run migrations."),
            _ => settings,
        };
    }

    private static string? ReadKey(SettingsSection section, string key) => section.Text(key) switch
    {
        { Length: < ShortestKey } => throw section.Fault(key, $"must have at least {ShortestKey} characters."),
        { } text when text.AsSpan().ContainsAnyExceptInRange('!', '~') => throw section.Fault(key, "must be ASCII with no spaces, to fit in a header."),
        var text => text,
    };

    private static string[] ReadOrigins(SettingsSection section, string key) =>
    [
        .. section.List(key).Select(text =>
            Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
                ? url.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped).Replace(url.DnsSafeHost, url.IdnHost, StringComparison.Ordinal)
                : throw section.Fault(key, $"has '{text}', which is not an origin such as https://www.example.com.")),
    ];

    private static ImageSelection ReadSelection(SettingsSection section) => new()
    {
        Types = section.List("Selection:Types") is [_, ..] types ? section.Check("Selection:Types", () => Usable(new() { Types = types }).Types) : null,
        MinBytes = section.Number("Selection:MinBytes", 0, int.MaxValue) ?? 0,
        Skip = section.Parse("Selection:Skip", skip => Usable(new() { Skip = skip }).Skip),
        Svg = section.Flag("Selection:Svg"),
    };

    private static ImageSelection Usable(ImageSelection selection)
    {
        _ = new FileFilter(selection);
        return selection;
    }

    private static Limits ReadLimits(SettingsSection section) => new()
    {
        MaxRecordBytes = (int?)section.Number("Limits:MaxRecordBytes", 1, RequestLimits.LargestBuffer) ?? Limits.Default.MaxRecordBytes,
        MaxNesting = (int?)section.Number("Limits:MaxNesting", 1, int.MaxValue) ?? Limits.Default.MaxNesting,
        MaxElements = (int?)section.Number("Limits:MaxElements", 1, int.MaxValue) ?? Limits.Default.MaxElements,
        MaxImages = (int?)section.Number("Limits:MaxImages", 1, int.MaxValue) ?? Limits.Default.MaxImages,
    };
}
