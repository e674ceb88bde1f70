using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;
using Unembed.Payloads;
using Unembed.Pipeline.Settings;

namespace Unembed.Pipeline.Http;

/// <summary>Works out a request's options from the settings and its query.</summary>
internal sealed partial class RequestOptions(
    ServiceSettings settings, PolicyCatalog policies, ILogger<RequestOptions> log)
{
    private const string OwnAddressWarning =
        "No base URL is set, so this service's own address is written into content, and pictures will break if it "
        + "moves or is removed. Set Unembed__BaseUrl, or give baseUrl.";

    private bool hasWarned;

    /// <summary>The options for a request. Its <c>types</c>, <c>minBytes</c>, <c>skip</c> and <c>svg</c> parameters override the settings.</summary>
    /// <param name="request">The request.</param>
    /// <param name="policy">A policy's name; <see langword="null"/> for none.</param>
    /// <param name="baseUrl">The caller's base URL; <see langword="null"/> for the default.</param>
    /// <exception cref="ProblemException">One of them is wrong.</exception>
    public UnembedOptions Read(HttpRequest request, string? policy, string? baseUrl) => new()
    {
        BaseUrl = baseUrl is null ? DefaultBaseUrl(request) : ProblemException.BadRequestIfFaulty(() => BaseUrl.Parse(baseUrl)),
        Policy = policies.Get(policy ?? PolicyCatalog.None),
        Selection = ReadSelection(request),
        EntityAttributes = Flag(request, "entityAttributes") ?? true,
        Limits = settings.Limits,
    };

    /// <summary>The options for content that is rewritten while the caller waits, whose trees count towards the bytes in flight.</summary>
    /// <exception cref="ProblemException">A parameter is wrong.</exception>
    public UnembedOptions ForWebhook(HttpRequest request, string defaultPolicy) =>
        Read(request, request.Parameter("policy") ?? defaultPolicy, request.Parameter("baseUrl")) with
        {
            Limits = settings.Limits with { OnTreeGrowth = request.HttpContext.Features.GetRequiredFeature<Admission.Share>().HoldTree },
        };

    /// <summary>The options for an upload.</summary>
    /// <remarks>The query has no say, as a browser sends it; and with nothing to leave inline, size is no reason to refuse.</remarks>
    public UnembedOptions ForUpload(HttpRequest request) => new()
    {
        BaseUrl = DefaultBaseUrl(request),
        Selection = settings.Selection with { MinBytes = 0, Skip = null },
        Limits = settings.Limits,
    };

    private static bool? Flag(HttpRequest request, string name) => request.Parameter(name)?.ToUpperInvariant() switch
    {
        null => null,
        "TRUE" or "1" => true,
        "FALSE" or "0" => false,
        _ => throw ProblemException.BadRequest($"The parameter {name} must be true or false."),
    };

    /// <summary>What to tell a caller whose content gets this base URL; null if it was chosen.</summary>
    public string? WarningAbout(string baseUrl, HttpRequest request) =>
        settings.BaseUrl is null && baseUrl == $"{request.Origin()}{Routes.UploadFile.Path}/"
            ? OwnAddressWarning
            : null;

    [LoggerMessage(LogLevel.Warning, OwnAddressWarning)]
    private partial void LogOwnAddress();

    private BaseUrl DefaultBaseUrl(HttpRequest request)
    {
        if (settings.BaseUrl is null && !Interlocked.Exchange(ref hasWarned, true))
        {
            LogOwnAddress();
        }

        var path = Routes.UploadFile.Path;
        try
        {
            return settings.BaseUrl ?? BaseUrl.Parse(request.Origin() + path);
        }
        catch (FormatException)
        {
            // An IPv6 address has brackets, which are not safe in all the places that a URL goes.
            return BaseUrl.Parse(path);
        }
    }

    private ImageSelection ReadSelection(HttpRequest request)
    {
        var defaults = settings.Selection;
        var selection = new ImageSelection
        {
            Types = request.ListParameter("types") is [_, ..] types ? types : defaults.Types,
            Skip = request.Parameter("skip") ?? defaults.Skip,
            MinBytes = request.Parameter("minBytes") switch
            {
                null => defaults.MinBytes,
                var text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var bytes) => bytes,
                _ => throw ProblemException.BadRequest("The parameter minBytes must be a whole number of bytes."),
            },
            Svg = Flag(request, "svg") ?? defaults.Svg,
        };
        ProblemException.BadRequestIfFaulty(() => new FileFilter(selection));
        return selection;
    }
}
